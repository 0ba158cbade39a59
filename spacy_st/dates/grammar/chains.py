"""Sorting the parts of a moment into a chain, from coarse to fine."""

from dataclasses import replace
from itertools import pairwise

from ..expressions import (
    Bare,
    Clock,
    DayPart,
    Holiday,
    Nth,
    Numbered,
    Part,
    Relative,
    Shift,
    clock,
    day_of_month,
    day_part,
)
from ..units import DAY, DAYPART, HOUR, MINUTE, MONTH, WEEK, WEEKEND


def join(parts: list[Part], more: list[Part]) -> list[Part] | None:
    """Both lists of parts from coarse to fine, or None if two of them say the same thing."""
    if any(part.cycle == WEEK for part in parts + more):  # "Friday, two weeks ago"
        parts, more = ([_as_week(part) for part in each] for each in (parts, more))
    if more == [day_part("morning")] and getattr(parts[-1], "name", "") in ("small hours", "dawn"):
        return parts  # "The early hours of Sunday morning"
    for new in more:
        for old in parts:
            if _rank(old) == _rank(new) and not _may_repeat(old, new):
                return None
    joined = sorted(parts + more, key=_rank, reverse=True)
    # In "tomorrow, 5 May" and "tomorrow, Friday", the surer name of the day is enough.
    days = [part for part in joined if part.unit == DAY]
    if len(days) > 1:
        if any(part.cycle == MONTH for part in days):
            spare = [part for part in days if type(part) in (Relative, Holiday)]
        else:
            spare = [part for part in days if part.cycle == WEEK]
        joined = [part for part in joined if part not in spare]
    return joined


def _as_week(part: Part) -> Part:
    if type(part) is Shift and part.origin == "now" and part.amount.terms[-1][1] == WEEK:
        return replace(part, unit=WEEK)
    return part


def _rank(part: Part) -> float:
    """The place of a part in a chain: by its unit, with a weekday after a day of the month."""
    if part.unit < HOUR:
        return MINUTE
    return part.unit - 0.5 * (part.unit == DAY and part.cycle == WEEK)


def _may_repeat(old: Part, new: Part) -> bool:
    kinds = {type(old), type(new)}
    return old.unit == DAY and kinds in ({Relative, Numbered}, {Holiday, Numbered})


def is_chain(parts: list[Part]) -> bool:
    """Whether each part lies in the one before: "Friday 2016" skips a link."""
    for outer, inner in pairwise(parts):
        if type(inner) is Bare:
            fits = outer.unit in (MONTH, DAY, DAYPART)
        elif inner.cycle is None:
            fits = False
        elif type(inner) is Nth:
            fits = outer.unit > inner.unit
        elif inner.cycle == DAY:
            fits = outer.unit in (DAY, DAYPART)
        elif inner.cycle == WEEK:
            fits = outer.unit in (WEEK, WEEKEND) or outer.unit == inner.unit == DAY
        else:
            fits = outer.unit == inner.cycle
        if not fits:
            return False
    return True


def settle(parts: list[Part]) -> tuple[Part, ...]:
    """Let a part of the day settle am or pm, and a month or day say what a lone number is."""
    *outer, last = parts
    if not outer:
        return (last,)
    if type(last) is Bare:
        if outer[-1].unit == MONTH:
            return (*outer, day_of_month(last.number))
        if last.number > 24:
            return tuple(parts)
        last = clock(last.number, is_sure=not 1 <= last.number <= 12)
    if type(last) is Clock and type(outer[-1]) is DayPart:
        name = outer[-1].name
        del outer[-1]
        hour = last.hour
        if not last.is_sure:
            is_morning = name in ("small hours", "dawn", "morning")
            is_late = name in ("night", "overnight") and hour % 12 < 5
            is_before_noon = name in ("lunchtime", "daytime") and 7 <= hour < 12
            hour = hour % 12 + (0 if is_morning or is_late or is_before_noon else 12)
        if name in ("night", "overnight") and hour < 5:
            hour += 24  # One o'clock on Friday night is on Saturday.
        last = replace(last, hour=hour, is_sure=True)
    return (*outer, last)
