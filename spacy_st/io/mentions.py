"""Each phrase with its sentence, and as a row of plain values."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from ..phrases.phrase import PHRASE_FIELDS
from .records import Annotations, Piece
from .sentences import sentence_around, sentence_bounds

_TIME_COLUMNS = {"value": "value", "start_time": "start", "end_time": "end"}
_PLACE_COLUMNS = ("lat", "lon", "radius_km", "name", "country")


class Mention(NamedTuple):
    """A phrase's record, with its sentence and the offset at which that starts.

    `when` is a time phrase's own record, or for a place that of the nearest dated time phrase in
    the sentence.
    """

    phrase: dict[str, Any]
    sentence: str
    sentence_start: int
    when: dict[str, Any] | None

    def row(self, resolved: bool) -> dict[str, Any]:
        """The values of `row_columns`."""
        row = {"sentence": self.sentence} | {name: self.phrase[name] for name in PHRASE_FIELDS}
        if resolved:
            time = (self.when or {}).get("time") or {}
            place = self.phrase.get("place") or {}
            row["kind"] = (time if self.when is self.phrase else place).get("kind")
            row |= {column: time.get(name) for column, name in _TIME_COLUMNS.items()}
            row |= {name: place.get(name) for name in _PLACE_COLUMNS}
        return row


def row_columns(resolved: bool) -> list[str]:
    """Our columns in a table of phrases."""
    values = ["kind", *_TIME_COLUMNS, *_PLACE_COLUMNS] if resolved else []
    return ["sentence", *PHRASE_FIELDS, *values]


def mentions(annotations: Annotations, text: str, pieces: Iterable[Piece]) -> Iterator[Mention]:
    """Yield a record's phrases in order."""
    for shift, end, doc in pieces:
        tagged = annotations.tagged(doc)
        if not (phrases := annotations.phrases(tagged, text, shift)):
            continue
        bounds = [shift + bound for bound in sentence_bounds(tagged, text[shift:end])]
        sentences = defaultdict(list)
        for phrase in phrases:
            sentences[bisect_right(bounds, phrase["start"])].append(phrase)
        for together in sentences.values():
            dated = [phrase for phrase in together if is_dated(phrase)]
            for phrase in together:
                first, last = sentence_around(text, bounds, phrase["start"], phrase["end"])
                when = phrase if phrase["label"] == "TIME" else _nearest(dated, phrase, first, last)
                yield Mention(phrase, text[first:last], first, when)


def is_dated(phrase: dict[str, Any]) -> bool:
    """Whether it is a time that lies somewhere on the calendar, unlike "for two hours"."""
    time = phrase.get("time")
    return bool(time and (time["start"] or time["end"]))


def _nearest(
    times: list[dict[str, Any]], place: dict[str, Any], first: int, last: int
) -> dict[str, Any] | None:
    after = bisect_left(times, place["start"], key=lambda time: time["start"])
    near = [
        t for t in times[max(after - 1, 0) : after + 1] if first <= t["start"] < t["end"] <= last
    ]
    return min(
        near,
        key=lambda time: max(time["start"] - place["end"], place["start"] - time["end"]),
        default=None,
    )
