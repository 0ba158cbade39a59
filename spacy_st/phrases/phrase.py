"""The typed phrase, and the fields that records, tables and schemas take from it."""

from bisect import bisect_left
from typing import Any, NamedTuple

from ..labels import TERMS

PHRASE_LABELS = ("PLACE", "TIME")

# The fields of a record, in order. A score, a relation and an anchor may be None.
SPAN_FIELDS: dict[str, type] = {"start": int, "end": int, "text": str, "label": str, "score": float}
PHRASE_FIELDS: dict[str, type] = {**SPAN_FIELDS, "relation": str, "anchor": str}

Extent = tuple[int, int]


class Part(NamedTuple):
    """A labelled span, in character offsets. `score` is None where spaCy has lost it."""

    start: int
    end: int
    label: str
    score: float | None

    def record(self, text: str, shift: int = 0) -> dict[str, Any]:
        """The values of `SPAN_FIELDS`, for a document that starts at `shift` in `text`."""
        return dict(zip(SPAN_FIELDS, _span_values(self, text, shift), strict=True))


class Phrase(NamedTuple):
    """A whole expression of place or time, in character offsets.

    `parts` are its spans, with the model's own labels whatever `label_map` says. The relation
    reaches from `start` to `relation_end`.
    """

    start: int
    end: int
    label: str
    score: float | None
    parts: tuple[Part, ...]
    relation_end: int

    @property
    def relation(self) -> Extent | None:
        """The words before the first anchor: terms, and perhaps the likes of "the village of"."""
        return (self.start, self.relation_end) if self.relation_end > self.start else None

    @property
    def relation_parts(self) -> int:
        """How many of the parts are the relation."""
        return bisect_left(self.parts, (self.relation_end,))

    @property
    def anchor_parts(self) -> list[list[Part]]:
        """Each run of parts that are not terms."""
        runs: list[list[Part]] = [[]]
        for part in self.parts[self.relation_parts :]:
            if part.label in TERMS:
                runs.append([])
            else:
                runs[-1].append(part)
        return [run for run in runs if run]

    @property
    def anchors(self) -> list[Extent]:
        """The extent of each run of `anchor_parts`."""
        return [(run[0].start, run[-1].end) for run in self.anchor_parts]

    @property
    def anchor(self) -> Extent | None:
        """From the start of the first anchor to the end of the last."""
        anchors = [p for p in self.parts if p.start >= self.relation_end and p.label not in TERMS]
        return (anchors[0].start, anchors[-1].end) if anchors else None

    def record(self, text: str, shift: int = 0) -> dict[str, Any]:
        """The values of `PHRASE_FIELDS`, for a document that starts at `shift` in `text`."""
        extents = self.relation, self.anchor
        words = [extent and text[shift + extent[0] : shift + extent[1]] for extent in extents]
        return dict(zip(PHRASE_FIELDS, (*_span_values(self, text, shift), *words), strict=True))


def _span_values(span: Part | Phrase, text: str, shift: int) -> tuple[Any, ...]:
    start, end = shift + span.start, shift + span.end
    # The same four decimals as round(score, 4), several times as fast.
    score = None if span.score is None else round(span.score * 10_000) / 10_000
    return start, end, text[start:end], span.label, score
