"""Keeping a document's table on its `Doc`, and reading it back.

No one place survives everything, so the same table is in three: the `attrs` of both span groups,
which `DocBin` always keeps, and `user_data`, which outlives a filtered group. There it has the
key of a token extension at offset 0, which `Doc.from_docs` moves along with the text.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import Any

from spacy.tokens import Doc, Span

from ..labels import SPANS_KEY
from .phrase import PHRASE_LABELS, Part, Phrase
from .recovery import PHRASES_V1, SPANS_V1, bare_phrase, members, recover
from .table import TABLE, Table, find_row, read_phrases, read_spans


class Tagged:
    """What `st_tagger` found in one `Doc`, as plain objects in character offsets."""

    def __init__(self, doc: Doc, spans_key: str, table: Table) -> None:
        self.doc, self.spans_key, self.table = doc, spans_key, table

    @classmethod
    def of(cls, doc: Doc, spans_key: str = SPANS_KEY) -> "Tagged | None":
        """Read the results under `spans_key`. None if no tagger has written any."""
        table = table_of(doc, spans_key)
        return None if table is None else cls(doc, spans_key, table)

    @cached_property
    def text(self) -> str:
        """The document's text."""
        return self.doc.text

    @cached_property
    def spans(self) -> list[Part]:
        """Every span in order, P, O and W too, with the model's own labels."""
        return read_spans(self.table)

    @property
    def confident_spans(self) -> list[Part]:
        """Those of `spans` that reach the tagger's `threshold`."""
        if not (threshold := self.table["threshold"]):
            return self.spans
        return [span for span in self.spans if span.score is None or span.score >= threshold]

    @property
    def written_spans(self) -> list[Part]:
        """The spans as `doc.ents` was offered them: after `label_map` and `threshold`."""
        if not (names := self.table["label_map"]):
            return self.confident_spans
        return [
            Part(start, end, name, score)
            for start, end, label, score in self.confident_spans
            if (name := names.get(label, label))
        ]

    @cached_property
    def phrases(self) -> list[Phrase]:
        """The phrases in their span group, which the user may have filtered or added to."""
        phrases = read_phrases(self.table, self.spans)
        group = self.doc.spans.get(f"{self.spans_key}_phrases")
        if group is None or ("scores" in group.attrs and len(group) == len(phrases)):
            return phrases
        known = {phrase[:3]: phrase for phrase in phrases}
        extents = members(group)
        text = "" if all(extent[:3] in known for extent in extents) else self.text
        return [known.get(e[:3]) or bare_phrase(e, self.spans, text) for e in extents]

    def store(self, name: str, rows: Iterable[tuple[int, int, Any]]) -> None:
        """Keep a later component's results, until the tagger runs again.

        `name` carries the version of their layout. A row is a start, an end and a value of plain
        data, in which a list may come back as a tuple or the reverse. `Doc.from_docs` moves only
        the start and the end, so offsets inside a value must count from the start.
        """
        values = {**self.table.get("values", {}), name: sorted(rows, key=itemgetter(0, 1))}
        self.table = {**self.table, "values": values}
        put_table(self.doc, self.spans_key, self.table)

    def stored(self, name: str) -> list[tuple[int, int, Any]] | None:
        """The rows that `store` was given under this name, or None if it was given none."""
        return self.table.get("values", {}).get(name)


def stored_value(span: Span, name: str) -> Any:
    """The value that `Tagged.store` was given for this span's extent, or None."""
    for _, table in tables(span.doc):
        rows = table.get("values", {}).get(name)
        if rows and (row := find_row(rows, span.start_char, span.end_char)):
            return row[2]
    return None


def tables(doc: Doc) -> Iterator[tuple[str, Table]]:
    """The table of each `spans_key` that has one."""
    groups = doc.spans.data
    for name, group in list(groups.items()):
        key = name.removesuffix("_phrases")
        if key != name and key in groups:
            continue
        is_ours = not group.attrs.keys().isdisjoint((TABLE, SPANS_V1, PHRASES_V1))
        if (is_ours or _looks_tagged(doc, key)) and (table := table_of(doc, key)) is not None:
            yield key, table


def table_of(doc: Doc, spans_key: str) -> Table | None:
    """The table for `spans_key`, made again and kept if spaCy has dropped it."""
    groups = doc.spans.data
    ours = [groups[name] for name in (spans_key, f"{spans_key}_phrases") if name in groups]
    for group in ours:
        if TABLE in group.attrs:
            return group.attrs[TABLE]
    if not ours:
        return None
    pieces = sorted((key[2], doc.user_data[key]) for key in _user_data_keys(doc, spans_key))
    table = recover(doc, spans_key, pieces)
    put_table(doc, spans_key, table)
    return table


def put_table(doc: Doc, spans_key: str, table: Table) -> None:
    """Replace the table for `spans_key`, in each place that keeps it."""
    groups = doc.spans.data
    for name in (spans_key, f"{spans_key}_phrases"):
        if name in groups:
            groups[name].attrs[TABLE] = table
    forget_tables(doc, spans_key)
    doc.user_data[user_data_key(spans_key)] = table


def forget_tables(doc: Doc, spans_key: str) -> None:
    """Drop the copies in `user_data`, of which a joined `Doc` has one for each of its texts."""
    for key in _user_data_keys(doc, spans_key):
        del doc.user_data[key]


def user_data_key(spans_key: str) -> Any:
    return "._.", f"{TABLE}:{spans_key}", 0, None


def _user_data_keys(doc: Doc, spans_key: str) -> list[Any]:
    prefix = user_data_key(spans_key)[:2]
    return [key for key in doc.user_data if isinstance(key, tuple) and key[:2] == prefix]


def _looks_tagged(doc: Doc, spans_key: str) -> bool:
    """Whether groups with no table are ours, and not the user's own."""
    phrases = doc.spans.get(f"{spans_key}_phrases")
    if phrases is not None and not phrases.attrs.keys().isdisjoint((TABLE, PHRASES_V1)):
        return True
    if _user_data_keys(doc, spans_key):
        return True
    return bool(phrases) and all(p.label in PHRASE_LABELS for p in members(phrases))
