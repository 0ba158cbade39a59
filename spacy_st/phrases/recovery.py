"""Making a table again, from what spaCy has kept and from the tables of the first release."""

import re
import struct
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from operator import itemgetter

import srsly
from spacy.tokens import Doc, SpanGroup

from ..labels import FROM_ONTONOTES, TERMS
from .phrase import Part, Phrase
from .table import Table, make_table, read_phrases, read_spans

# Lists of columns: start, end, label and score, and for phrases the relation's end and the
# anchor's start. The labels are those after `label_map`, and the spans that it drops are missing.
SPANS_V1, PHRASES_V1 = "st_spans_v1", "st_phrases_v1"

_START = itemgetter(0)
_GROUP_MEMBER = struct.Struct(">QQQllll")  # id, kb_id, label, start, end, start_char, end_char
_JOINERS = re.compile(r"(?:\W|\b(?:the|an?|of|s)\b)*", re.IGNORECASE)
_OF = re.compile(r"\s+of\b", re.IGNORECASE)
_NAMED, _UNNAMED = ("L", "ST", "B"), ("UL", "US", "UB")


def recover(doc: Doc, key: str, pieces: list[tuple[int, Table]]) -> Table:
    """One table for the groups of `key`. `pieces` are tables with the offsets of their texts."""
    recovery = _Recovery(doc)
    for shift, table in pieces:
        recovery.add_table(table, shift)
    spans, phrases = doc.spans.get(key), doc.spans.get(f"{key}_phrases")
    if spans is not None and SPANS_V1 in spans.attrs:
        recovery.add_spans(map(Part._make, zip(*spans.attrs[SPANS_V1], strict=True)))
    if phrases is not None and PHRASES_V1 in phrases.attrs:
        recovery.add_v1_phrases(zip(*phrases.attrs[PHRASES_V1], strict=True))
    unknown = [phrase for phrase in members(phrases) if phrase[:2] not in recovery.phrases]
    lost_any = recovery.add_spans(members(spans))
    if lost_any or unknown or not recovery.spans:
        recovery.add_spans(Part(e.start_char, e.end_char, e.label_, None) for e in doc.ents)
    recovery.add_bare_phrases(unknown)
    return recovery.table()


def members(group: SpanGroup | None) -> list[Part]:
    """A group's spans, as they were made. Iterating over it goes wrong after retokenizing."""
    if not group:
        return []
    strings = group.doc.vocab.strings
    rows = map(_GROUP_MEMBER.unpack, srsly.msgpack_loads(group.to_bytes())["spans"])
    return [Part(start, end, strings[label], None) for _, _, label, _, _, start, end in rows]


def bare_phrase(extent: Part, spans: list[Part], text: str) -> Phrase:
    """The phrase with this extent and label, whose parts are those of `spans` that lie in it."""
    parts = _within(spans, extent.start, extent.end)
    count = next((n for n, part in enumerate(parts) if part.label not in TERMS), len(parts))
    relation_end = parts[count - 1].end if count else extent.start
    if count + 1 < len(parts) and parts[count].label in _UNNAMED:
        of = _OF.match(text, parts[count].end)
        name = of and next((part for part in parts if part.start >= of.end()), None)
        if of and name and name.label in _NAMED:
            relation_end = of.end()
    return Phrase(*extent, tuple(parts), relation_end)


def _within(spans: list[Part], start: int, end: int) -> list[Part]:
    inside = spans[bisect_left(spans, start, key=_START) : bisect_left(spans, end, key=_START)]
    return [span for span in inside if span.end <= end]


class _Recovery:
    """Gathers spans and phrases from several sources. Of two that overlap, the first stays."""

    def __init__(self, doc: Doc) -> None:
        self.text = doc.text
        self.spans: list[Part] = []
        self.phrases: dict[tuple[int, ...], Phrase] = {}
        self.taken = bytearray(len(self.text))
        self.label_map: dict[str, str | None] = {}
        self.threshold = 0.0
        self.taggers: dict[str, None] = {}
        self.values: dict[str, list[tuple]] = {}

    def table(self) -> Table:
        settings = self.label_map, self.threshold, self.taggers
        return make_table(self.spans, self.phrases.values(), *settings) | {"values": self.values}

    def add_table(self, table: Table, shift: int) -> None:
        def fits(row: tuple) -> bool:
            return row[0] + shift >= 0 and row[1] + shift <= len(self.text)

        spans = [Part(s.start + shift, s.end + shift, *s[2:]) for s in read_spans(table)]
        for span in spans:
            if span.start >= 0 and span.end <= len(self.text):
                self._take(span)
        for phrase in filter(fits, read_phrases(table, spans)):
            extent = phrase.start + shift, phrase.end + shift
            self.phrases[extent] = phrase._replace(
                start=extent[0], end=extent[1], relation_end=phrase.relation_end + shift
            )
        for name, rows in table.get("values", {}).items():
            moved = (
                (start + shift, end + shift, value) for start, end, value in filter(fits, rows)
            )
            self.values.setdefault(name, []).extend(moved)
        self.label_map |= table["label_map"]
        self.threshold = table["threshold"]
        self.taggers |= dict.fromkeys(table["taggers"])

    def add_spans(self, spans: Iterable[Part]) -> bool:
        """Add spans that have the labels they were written with. Says whether any was new."""
        before = len(self.spans)
        for span in spans:
            if 1 not in self.taken[span.start : span.end]:
                label = FROM_ONTONOTES.get(span.label, span.label)
                if (
                    label != span.label
                    and self.label_map.setdefault(label, span.label) != span.label
                ):
                    label = span.label
                self._take(span._replace(label=label))
        self.spans.sort(key=_START)
        return len(self.spans) > before

    def add_v1_phrases(self, rows: Iterable[tuple]) -> None:
        """The stored relation and anchor stand, though today's rule may cut elsewhere."""
        rows = list(rows)
        for start, end, label, _, relation_end, anchor_start in rows:
            self._fill(start, relation_end, "G" if label == "PLACE" else "T", whole=True)
            self._fill(anchor_start, end, "UL" if label == "PLACE" else "D", whole=True)
        self.spans.sort(key=_START)
        for start, end, label, score, relation_end, _ in rows:
            parts = tuple(_within(self.spans, start, end))
            self.phrases[start, end] = Phrase(start, end, label, score, parts, relation_end)

    def add_bare_phrases(self, extents: list[Part]) -> None:
        for start, end, label, _ in extents:
            self._fill(start, end, "G" if label == "PLACE" else "T")
        self.spans.sort(key=_START)
        for extent in extents:
            self.phrases[extent[:2]] = bare_phrase(extent, self.spans, self.text)

    def _fill(self, start: int, end: int, label: str, whole: bool = False) -> None:
        """Stand in for the parts that `label_map` dropped. With `whole`, both ends were parts."""
        for first, last in list(self._gaps(start, end)):
            words = self.text[first:last]
            at_edge = whole and (first == start or last == end)
            if words.strip() and (at_edge or not _JOINERS.fullmatch(words)):
                first += len(words) - len(words.lstrip())
                if last < end:
                    words = re.sub(r"(?i)\s(?:the|an?)\s*$", "", words)
                self._take(Part(first, first + len(words.strip()), label, None))

    def _gaps(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        for gap in re.finditer(b"\0+", self.taken[start:end]):
            yield start + gap.start(), start + gap.end()

    def _take(self, span: Part) -> None:
        self.spans.append(span)
        self.taken[span.start : span.end] = b"\1" * (span.end - span.start)
