"""The value of one expression, and the values that have no place on the calendar."""

from dataclasses import dataclass
from datetime import datetime

from . import notation
from .expressions import (
    Amount,
    Expression,
    Moment,
    Recurrence,
)
from .periods import Period
from .units import DAY, YEAR
from .words import PORTION_MODS

# The start and end in the parsed text, the type, the value, the modifier and any frequency.
RawTimex = tuple[int, int, str, str, str | None] | tuple[int, int, str, str, str | None, str]


@dataclass(slots=True)
class Reading:
    """The value of one expression. The fields are those of `values.Time`."""

    kind: str
    start: datetime | None
    end: datetime | None
    value: str
    is_approximate: bool
    timexes: list[RawTimex]
    # The characters in the parsed text that this is the value of.
    extent: tuple[int, int]


def undated(
    expression: Expression,
    kind: str,
    type_: str,
    value: str,
    is_approximate: bool = False,
    mod: str | None = None,
) -> Reading:
    """A value with no interval, and with one timex over the whole expression."""
    extent = expression.start, expression.end
    return Reading(kind, None, None, value, is_approximate, [(*extent, type_, value, mod)], extent)


def of_duration(expression: Expression, amount: Amount, kind: str = "duration") -> Reading:
    """The value of a duration or an age."""
    value = notation.duration(amount)
    is_approximate = amount.mod is not None or "X" in value
    reading = undated(expression, kind, "DURATION", value, is_approximate, amount.mod)
    if kind == "age":  # TimeML does not mark ages.
        reading.timexes = []
    return reading


def of_recurrence(recurrence: Recurrence) -> Reading:
    """The value of a recurrence: its pattern if it has one, or else its period."""
    if not recurrence.parts and recurrence.period:
        reading = undated(recurrence, "recurrence", "SET", notation.duration(recurrence.period))
        if recurrence.frequency:
            reading.timexes = [(*reading.timexes[0][:5], recurrence.frequency)]
        reading.timexes = reading.timexes if recurrence.is_timex else []
        return reading
    reading = undated(recurrence, "recurrence", "SET", notation.pattern(recurrence.parts, True))
    reading.value = notation.pattern(recurrence.parts)
    return reading


def aware(time: datetime, period: Period) -> datetime | None:
    """A time in its period's zone, or None before the year 1."""
    if period.is_bc:
        return None
    return time.replace(tzinfo=period.zone) if period.zone else time


def of_unanchored(moment: Moment, within: Period | None = None) -> Reading:
    """The value of a moment whose reference is unknown, or known only to lie `within` a period."""
    kind = "time" if moment.parts[-1].unit < DAY else "date"
    value = notation.pattern(moment.parts, is_timeml=True)
    year = (
        f"{within.start.year:04}" if within and within.unit <= YEAR and not within.is_bc else "XXXX"
    )
    value = year + value[4:]
    mod = PORTION_MODS[moment.portion] if moment.portion else None
    reading = undated(moment, kind, kind.upper(), value, moment.is_approximate or bool(mod), mod)
    reading.value = year + notation.pattern(moment.parts)[4:]
    return reading
