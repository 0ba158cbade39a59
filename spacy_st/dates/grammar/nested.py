"""Pieces that lie in or around another moment: "the last day of X", "the week of X"."""

from ..expressions import (
    Amount,
    Enclosing,
    Holiday,
    Moment,
    Nth,
    Part,
    Relative,
    SameQuarter,
)
from ..tokens import Tokens
from ..units import DAY, HOUR, MONTH, QUARTER, SEASON, WEEK, WEEKEND, YEAR
from . import moments, offsets
from .calendar import read_year
from .pieces import ENDS_A_CLAUSE, Piece, read_half_year, read_simple

_CAN_BE_NEIGHBOURS = {"weekday", "weekend", "daypart", "season", "holiday", "month"}


def read_nested(t: Tokens, i: int) -> Piece | None:
    """Read a piece that holds another moment."""
    kind = t.kinds[i]
    if ("period" in t.words or "quarter" in t.words) and (piece := _read_same_quarter(t, i)):
        return piece
    if kind in ("ord", "step", "final") or t.words[i] in ("latter", "penultimate"):
        return _read_half(t, i) or _read_nth(t, i)
    if kind == "holiday" and t.kinds[i + 1] == "weekend":
        holiday = Moment(0, 0, (Holiday(DAY, YEAR, t.values[i]),))
        named = read_year(t, i + 2)
        holiday.parts = (named[0], *holiday.parts) if named else holiday.parts
        return Piece([Enclosing(WEEKEND, None, holiday)], named[1] if named else i + 2)
    if kind in ("weekday", "day") and t.words[i + 1] == "week" and t.kinds[i + 2] in ENDS_A_CLAUSE:
        day = read_simple(t, i)  # "Saturday week" is a week after Saturday.
        return day and offsets.shifted(
            Amount(((1, WEEK),)), 1, Moment(0, 0, tuple(day.parts)), i + 2
        )
    if kind in _CAN_BE_NEIGHBOURS and t.kinds[i - 1] == "the":
        return offsets.read_neighbour(t, i) or (
            _read_enclosing(t, i) if kind == "weekend" else None
        )
    if kind in ("unit", "week of", "week ending"):
        return _read_enclosing(t, i)
    if kind == "daypart" and t.words[i] == "eve" and t.kinds[i + 1] == "of":
        found = moments.read_moment(t, i + 2)
        return offsets.shifted(Amount(((1, DAY),)), -1, *found) if found else None
    return None


def _read_same_quarter(t: Tokens, i: int) -> Piece | None:
    """Read "the same period last year", "the 2019 quarter" or "last year's quarter"."""
    at = i + (t.words[i] in ("same", "corresponding", "comparable"))
    if t.words[at] in ("period", "quarter"):
        found = moments.read_moment(t, at + 1 + (t.kinds[at + 1] in ("of", "in")))
        if found is None or found[0].parts[-1].unit != YEAR or t.kinds[at - 1] in ("ord", "a"):
            return None
        if at == i and t.words[at] == "period" and t.kinds[at + 1] == "num":
            return None  # "The period 1800-10"
        return Piece([*found[0].parts, SameQuarter(QUARTER, YEAR)], found[1])
    year = read_simple(t, at) if t.kinds[at] in ("num", "step") else None
    if year and year.parts[-1].unit == YEAR and t.words[year.end] in ("period", "quarter"):
        return Piece([*year.parts, SameQuarter(QUARTER, YEAR)], year.end + 1)
    return None


def _inside(container: Moment, part: Part, end: int) -> Piece:
    parts = [outer for outer in container.parts if outer.unit > part.unit]
    finer = [inner for inner in container.parts if inner.unit < part.unit]
    return Piece([*parts, part, *finer], end, container.step, container.origin)


def _read_container(t: Tokens, i: int, unit: int) -> tuple[Moment, int] | None:
    """Read the period in "the first week of X", which must be larger than the unit."""
    if t.kinds[i] not in ("of", "in"):
        return None
    at = t.skip(i + 1, "the")
    if found := moments.read_moment(t, i + 1):
        units = [part.unit for part in found[0].parts if part.cycle != DAY]
        return found if units and min(units) > unit else None
    if t.kinds[at] == "unit" and t.values[at][0] > unit and not t.values[at][2]:
        return Moment(0, 0, (Relative(t.values[at][0], None, 0, "either"),)), at + 1
    return None


def _read_half(t: Tokens, i: int) -> Piece | None:
    half = read_half_year(t, i)
    found = half and _read_container(t, half[1], HOUR)
    if not half or not found:
        return None
    container, end = found
    if container.parts[-1].unit == YEAR:
        return _inside(container, half[0], end)
    portion = "first half" if half[0].number == 1 else "second half"
    return Piece(list(container.parts), end, container.step, container.origin, portion)


def _read_nth(t: Tokens, i: int) -> Piece | None:
    """Read "the second Tuesday of X", "the last 10 days of X" or "the first Monday after X"."""
    at = i + 1
    if t.kinds[i] == "ord":
        number = t.values[i]
        if t.words[last := t.skip(at, "to")] == "last":
            number, at = -number, last + 1
    elif t.words[i] in ("last", "final", "closing", "penultimate"):
        number = -2 if t.words[i] == "penultimate" else -1
    else:
        return None
    count = t.whole(at, 2, 366) or (t.values[at] if t.kinds[at] == "few" else None)
    is_approximate = t.kinds[at] == "few"
    at = t.skip(at + (count is not None), "filler")
    if count and abs(number) != 1:
        return None
    kind, value = t.kinds[at], t.values[at]
    part: Nth
    if kind == "weekday":
        part = Nth(DAY, MONTH, number, weekday=value)
    elif kind == "weekend":
        part = Nth(WEEKEND, MONTH, number)
    elif kind == "workday" or (kind == "working" and t.words[at + 1] == "day"):
        part, at = Nth(DAY, MONTH, number, in_working_days=True), at + (kind == "working")
    elif kind == "unit" and value[0] >= DAY and value[1] == 1:
        is_approximate |= value[2] and not count
        part = Nth(value[0], YEAR, number, count or (3 if value[2] else 1))
    else:
        return None
    if kind == "weekday" and t.kinds[at + 1] in ("before", "after"):
        piece = offsets.read_neighbour(t, at)
        if piece and piece.step:
            piece.step *= abs(number)
        return piece
    found = _read_container(t, at + 1, part.unit)
    if found is None or (part.unit == QUARTER and found[0].parts[-1].unit == SEASON):
        return None
    part.within = found[0], t.ends[at]
    piece = _inside(found[0], part, found[1])
    piece.is_approximate = is_approximate
    return piece


def _read_enclosing(t: Tokens, i: int) -> Piece | None:
    """Read "the week of 4 May", "w/c 4 May" or "the weekend of the 9th"."""
    if t.kinds[i] in ("week of", "week ending"):
        unit, at = WEEK, i + 1
    elif t.words[i] == "week" and t.words[i + 1] in ("starting", "commencing", "beginning"):
        unit, at = WEEK, t.skip(i + 2, "on")
    elif t.kinds[i + 1] == "of" and t.kinds[i] in ("unit", "weekend"):
        unit, at = WEEKEND if t.kinds[i] == "weekend" else t.values[i][0], i + 2
    else:
        return None
    found = moments.read_moment(t, at) if unit in (WEEKEND, WEEK, MONTH) else None
    if found is None or found[0].parts[-1].unit != DAY:
        return None
    return Piece([Enclosing(unit, None, found[0])], found[1])
