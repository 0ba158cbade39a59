"""A record on its way in, and on its way out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..component.extensions import PHRASE_TABLE, SPAN_TABLE


@dataclass
class Record:
    """A text to tag, with the other fields that came with it.

    `doc` holds its tokens, if it came with any. `size` is the bytes of input that it stands for.
    """

    text: str
    fields: dict[str, Any] = field(default_factory=dict)
    doc: Doc | None = None
    size: int = 0


class Piece(NamedTuple):
    """The tagged `Doc` of `text[start:end]`. Most records are one piece."""

    start: int
    end: int
    doc: Doc


class Annotations(NamedTuple):
    """Reads what a pipeline wrote. `only_ours` says that no other component adds entities."""

    spans_key: str
    only_ours: bool

    def of(self, text: str, pieces: Iterable[Piece]) -> dict[str, Any]:
        """The `text`, `spans` and `phrases` of a tagged record, as plain data.

        This reads the tables behind `span._`, because the getters would take longer than tagging.
        """
        spans, phrases = [], []
        for shift, _, doc in pieces:
            for start, end, label, score in self._span_rows(doc):
                spans.append(_describe(text, shift + start, shift + end, label, score))
            for row in _rows(doc, f"{self.spans_key}_phrases", PHRASE_TABLE):
                start, end, label, score, relation_end, anchor_start = row
                phrase = _describe(text, shift + start, shift + end, label, score)
                phrase["relation"] = text[shift + start : shift + relation_end] or None
                phrase["anchor"] = text[shift + anchor_start : shift + end] or None
                phrases.append(phrase)
        return {"text": text, "spans": spans, "phrases": phrases}

    def _span_rows(self, doc: Doc) -> Iterable[tuple[Any, ...]]:
        rows = _rows(doc, self.spans_key, SPAN_TABLE)
        if self.only_ours:
            return rows
        # The entities of other components have no score.
        scores = {row[:3]: row[3] for row in rows}
        entities = ((span.start_char, span.end_char, span.label_) for span in doc.ents)
        return ((*entity, scores.get(entity)) for entity in entities)


def _rows(doc: Doc, key: str, table: str) -> Iterable[tuple[Any, ...]]:
    return zip(*doc.spans[key].attrs[table], strict=True)


def _describe(text: str, start: int, end: int, label: str, score: float | None) -> dict[str, Any]:
    # The same four decimals as round(score, 4), several times as fast.
    score = None if score is None else round(score * 10_000) / 10_000
    return {"start": start, "end": end, "text": text[start:end], "label": label, "score": score}


def merge_fields(fields: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Both sets of fields. A user's field that has one of our names gets `input_` before it."""
    merged = {}
    for name, value in fields.items():
        free = name
        while free in ours or (free != name and (free in fields or free in merged)):
            free = f"input_{free}"
        merged[free] = value
    return merged | ours
