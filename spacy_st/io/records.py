"""A record on its way in, and on its way out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..phrases.phrase import Part
from ..phrases.storage import Tagged


@dataclass
class Record:
    """A text to tag, with the other fields that came with it.

    `doc` holds its tokens, if it came with any. `size` is the bytes of input that it
    stands for, and `source` names its file and line.
    """

    text: str
    fields: dict[str, Any] = field(default_factory=dict)
    doc: Doc | None = None
    size: int = 0
    source: str = ""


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
            tagged = Tagged.of(doc, self.spans_key)
            assert tagged is not None
            spans += [span.record(text, shift) for span in self._spans(tagged)]
            phrases += [phrase.record(text, shift) for phrase in tagged.phrases]
        return {"text": text, "spans": spans, "phrases": phrases}

    def _spans(self, tagged: Tagged) -> Iterable[Part]:
        if self.only_ours:
            return tagged.written_spans
        # The entities of other components have no score.
        scores = {span[:3]: span.score for span in tagged.written_spans}
        entities = ((span.start_char, span.end_char, span.label_) for span in tagged.doc.ents)
        return (Part(*entity, scores.get(entity)) for entity in entities)


def merge_fields(fields: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Both sets of fields. A user's field that has one of our names gets `input_` before it."""
    merged = {}
    for name, value in fields.items():
        free = name
        while free in ours or (free != name and (free in fields or free in merged)):
            free = f"input_{free}"
        merged[free] = value
    return merged | ours
