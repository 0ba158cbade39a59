"""The stored form of one document's spans and phrases.

A table is a dict of plain data, in character offsets so that it survives retokenizing. Users
store it, so a new layout needs a new `TABLE` name.

- `spans`: rows of start, end, the model's label and score. They are in order, without overlaps.
- `phrases`: rows of start, end, label, score, the row of the first part, the number of parts,
  and the relation's end.
- `label_map` and `threshold`: the settings that say which spans were written, and as what.
- `taggers`: the names of the components that wrote it.
- `values`: for each name, rows of start, end and a value, which later components add.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import Any

from .phrase import Part, Phrase

TABLE = "st_table_v2"

Table = dict[str, Any]
Row = Sequence[Any]

_START = itemgetter(0)


def make_table(
    spans: Iterable[Part],
    phrases: Iterable[Phrase],
    label_map: dict[str, str | None] | None = None,
    threshold: float = 0.0,
    taggers: Iterable[str] = (),
) -> Table:
    """A table of these spans and phrases. The phrases' parts must be among the spans."""
    rows = sorted(map(tuple, spans), key=_START)
    phrase_rows = [
        (*p[:4], bisect_left(rows, p.start, key=_START), len(p.parts), p.relation_end)
        for p in sorted(phrases, key=_START)
    ]
    settings = {"label_map": label_map or {}, "threshold": threshold, "taggers": list(taggers)}
    return {"spans": rows, "phrases": phrase_rows, **settings}


def read_spans(table: Table) -> list[Part]:
    return [tuple.__new__(Part, row) for row in table["spans"]]


def read_phrases(table: Table, spans: list[Part]) -> list[Phrase]:
    """The table's phrases, which share their parts with `spans`, its `read_spans`."""
    return [
        tuple.__new__(Phrase, (start, end, label, score, tuple(spans[at : at + size]), relation))
        for start, end, label, score, at, size, relation in table["phrases"]
    ]


def read_phrase(table: Table, row: Row) -> Phrase:
    start, end, label, score, first, size, relation_end = row
    parts = tuple(map(Part._make, table["spans"][first : first + size]))
    return Phrase(start, end, label, score, parts, relation_end)


def find_row(rows: Sequence[Row], start: int, end: int) -> Row | None:
    """The row with this extent, among rows in order of their starts."""
    for index in range(bisect_left(rows, start, key=_START), len(rows)):
        if rows[index][0] != start:
            break
        if rows[index][1] == end:
            return rows[index]
    return None
