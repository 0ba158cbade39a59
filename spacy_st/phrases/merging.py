"""The results of two taggers that share a `spans_key`, as one table."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from operator import itemgetter
from typing import TypeVar

from spacy.tokens import Doc, SpanGroup

from ..labels import NOT_SPATIOTEMPORAL
from .phrase import Part, Phrase
from .storage import Tagged, put_table
from .table import Table, make_table, read_phrases

Extents = Sequence[Part | Phrase]
Item = TypeVar("Item", Part, Phrase)


def merge_results(doc: Doc, spans_key: str, earlier: Table, later: Table, overwrite: bool) -> None:
    """Write both on the `Doc`. Where they overlap the earlier stays, unless `overwrite` is set."""
    first, second = (Tagged(doc, spans_key, table) for table in (earlier, later))
    kept, offered = (second, first) if overwrite else (first, second)
    spans, phrases = _in_use(kept)
    more_spans, more_phrases = _in_use(offered)
    # A table has one label map, so the spans that it would misname go under their written names.
    names = dict(kept.table["label_map"])
    for label, name in offered.table["label_map"].items():
        if all(span.label != label for span in spans):
            names[label] = name

    def renamed(span: Part) -> Part:
        name = offered.table["label_map"].get(span.label, span.label)
        is_right = names.get(span.label, span.label) == name
        return span if is_right or not name else span._replace(label=name)

    more_phrases = [
        phrase._replace(parts=tuple(map(renamed, phrase.parts)))
        for phrase in _apart(_apart(more_phrases, spans), phrases)
    ]
    more_spans = [renamed(span) for span in _apart(_apart(more_spans, spans), phrases)]
    threshold = min(earlier["threshold"], later["threshold"])
    taggers = dict.fromkeys([*earlier["taggers"], *later["taggers"]])
    table = make_table(spans + more_spans, phrases + more_phrases, names, threshold, taggers)
    grouped = [
        (start, end, name, score)
        for start, end, label, score in table["spans"]
        if label not in NOT_SPATIOTEMPORAL and (name := names.get(label, label))
    ]
    _write_group(doc, spans_key, grouped)
    _write_group(doc, f"{spans_key}_phrases", table["phrases"])
    put_table(doc, spans_key, table)


def _in_use(tagged: Tagged) -> tuple[list[Part], list[Phrase]]:
    phrases = read_phrases(tagged.table, tagged.spans)
    parts = {part for phrase in phrases for part in phrase.parts}
    return sorted(parts.union(tagged.confident_spans), key=itemgetter(0)), phrases


def _apart(items: list[Item], others: Extents) -> list[Item]:
    """The items that overlap none of the others, which are in order."""
    return [
        item
        for item in items
        if bisect_right(others, item.start, key=itemgetter(1))
        == bisect_left(others, item.end, key=itemgetter(0))
    ]


def _write_group(doc: Doc, key: str, rows: Sequence[Sequence]) -> None:
    spans = [doc.char_span(row[0], row[1], row[2], alignment_mode="expand") for row in rows]
    attrs = {"scores": [row[3] for row in rows]}
    doc.spans[key] = SpanGroup(doc, name=key, attrs=attrs, spans=list(filter(None, spans)))
