"""What a time phrase resolves to."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any


@dataclass(frozen=True)
class Timex:
    """One TIMEX3 of TimeML 1.2.1.

    start_char, end_char: Its extent in the document's text.
    type: DATE, TIME, DURATION or SET.
    value: TimeML's value, such as `2027-Q1`, `2027-01-22TNI` or `PAST_REF`.
    mod: TimeML's modifier, such as START or APPROX, or None.
    freq: How often a SET comes round in its period, such as `2X` for "twice a week", or None.
    """

    start_char: int
    end_char: int
    type: str
    value: str
    mod: str | None = None
    freq: str | None = None


@dataclass(frozen=True)
class Time:
    """The value of a time phrase.

    kind: date, time, range, duration, age, recurrence or vague.
    start, end: The half-open interval. None for an open or unknown end, for durations, ages
        and recurrences, and before the year 1.
    value: ISO 8601 at the precision of the text, with X for an unknown digit.
    approximate: Whether the text hedges, as with "about", "early" or "a few".
    timexes: The phrase in TimeML.
    """

    kind: str
    start: datetime | None
    end: datetime | None
    value: str
    approximate: bool = False
    timexes: tuple[Timex, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The fields as plain JSON values, with `start` and `end` as ISO 8601 strings."""
        return {
            "kind": self.kind,
            "start": self.start and self.start.isoformat(),
            "end": self.end and self.end.isoformat(),
            "value": self.value,
            "approximate": self.approximate,
            "timexes": [dict(vars(timex)) for timex in self.timexes],
        }
