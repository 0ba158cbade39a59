"""A record on its way in, and on its way out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from spacy.tokens import Doc

from ..phrases.phrase import Part, Phrase
from ..phrases.storage import Tagged

VALUE_FIELDS = {"TIME": "time", "PLACE": "place"}
"""The field that a resolved phrase gains, by its label."""

_DECIMALS = {"lat": 6, "lon": 6, "radius_km": 4, "score": 4}  # To a tenth of a metre.


@dataclass
class Record:
    """A text to tag, with the other fields that came with it.

    `doc` holds its tokens, if it came with any. `size` is the bytes of input that it stands for,
    and `source` names its file and line. Tagging fills in `written`, the date that its times
    count from.
    """

    text: str
    fields: dict[str, Any] = field(default_factory=dict)
    doc: Doc | None = None
    size: int = 0
    source: str = ""
    written: date | None = None


class Piece(NamedTuple):
    """The tagged `Doc` of `text[start:end]`. Most records are one piece."""

    start: int
    end: int
    doc: Doc


class Annotations(NamedTuple):
    """Reads what a pipeline wrote, from the tables behind `span._`: the getters are slower.

    `only_ours` says that no other component adds entities, and `resolved` that phrases are to
    have their values. `labels` are the model's.
    """

    spans_key: str
    only_ours: bool
    resolved: bool = False
    labels: tuple[str, ...] = ()

    def of(self, text: str, pieces: Iterable[Piece]) -> dict[str, Any]:
        """The `text`, `spans` and `phrases` of a tagged record, as plain data."""
        spans, phrases = [], []
        for shift, _, doc in pieces:
            tagged = self.tagged(doc)
            spans += [span.record(text, shift) for span in self._spans(tagged)]
            phrases += self.phrases(tagged, text, shift)
        return {"text": text, "spans": spans, "phrases": phrases}

    def tagged(self, doc: Doc) -> Tagged:
        tagged = Tagged.of(doc, self.spans_key)
        assert tagged is not None
        return tagged

    def phrases(self, tagged: Tagged, text: str, shift: int) -> list[dict[str, Any]]:
        """The phrases of a `Doc` that starts at `shift` in `text`."""
        records = [phrase.record(text, shift) for phrase in tagged.phrases]
        if self.resolved and records:
            values = {"TIME": _times(tagged) or {}, "PLACE": _places(tagged) or {}}
            for phrase, record in zip(tagged.phrases, records, strict=True):
                if name := VALUE_FIELDS.get(phrase.label):
                    record[name] = _plain(phrase, values[phrase.label].get(phrase[:2]), shift)
        return records

    def _spans(self, tagged: Tagged) -> Iterable[Part]:
        if self.only_ours:
            return tagged.written_spans
        # The entities of other components have no score.
        scores = {span[:3]: span.score for span in tagged.written_spans}
        entities = ((span.start_char, span.end_char, span.label_) for span in tagged.doc.ents)
        return (Part(*entity, scores.get(entity)) for entity in entities)


def is_resolved(tagged: Tagged) -> bool:
    """Whether `st_dates` or `st_geocoder` has run."""
    return _times(tagged) is not None or _places(tagged) is not None


def _times(tagged: Tagged) -> dict[tuple[int, int], Any] | None:
    from ..dates.storage import TIMES, from_row  # Late, so that tagging alone does not pay for it.

    rows = tagged.stored(TIMES)
    return (
        None if rows is None else {(start, end): from_row(row, start) for start, end, row in rows}
    )


def _places(tagged: Tagged) -> dict[tuple[int, int], Any] | None:
    from ..component.geocoder import places_of

    return places_of(tagged)


def _plain(phrase: Phrase, value: Any, shift: int) -> dict[str, Any] | None:
    if value is None:
        return None
    if phrase.label == "PLACE":
        return {
            name: round(v, _DECIMALS[name]) if name in _DECIMALS else v
            for name, v in vars(value).items()
        }
    time = value.to_json()
    for timex in time["timexes"]:
        timex["start_char"] += shift
        timex["end_char"] += shift
    return time


def merge_fields(fields: dict[str, Any], ours: dict[str, Any]) -> dict[str, Any]:
    """Both sets of fields. A user's field that has one of our names gets `input_` before it."""
    if fields.keys().isdisjoint(ours):
        return fields | ours
    merged = {}
    for name, value in fields.items():
        free = name
        while free in ours or (free != name and (free in fields or free in merged)):
            free = f"input_{free}"
        merged[free] = value
    return merged | ours
