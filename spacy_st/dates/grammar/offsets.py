"""Offsets: "a week ago", "two days after X", "the Monday before X"."""

from dataclasses import replace

from ..expressions import (
    Amount,
    Enclosing,
    Moment,
    Part,
    Relative,
    Shift,
    today,
    weekday,
)
from ..tokens import Tokens
from ..units import DAY, DAYPART, HOUR, MINUTE, MONTH, QUARTER, WEEK, WEEKEND, YEAR
from . import moments
from .amounts import read_amount
from .pieces import ENDS_A_CLAUSE, Piece, read_simple

_SIGNS = {"before": -1, "after": 1, "from": 1}
_TOLD_SIGNS = {"earlier": -1, "previously": -1, "prior": -1, "before": -1, "beforehand": -1}
_TOLD_SIGNS |= dict.fromkeys(("later", "after", "afterward", "afterwards", "thereafter"), 1)


def read_shift(t: Tokens, i: int) -> Piece | None:
    """Read an offset: "in 3 days", "a week ago", "two days later", "an hour before X"."""
    is_future = t.kinds[i] == "in"
    if t.kinds[i + 1] in ("weekday", "weekdays", "weekends") and (weeks := t.whole(i, 1, 52)):
        return _read_counted_weekdays(t, i + 1, weeks)
    if t.kinds[i] == "unit" and not t.values[i][2]:
        unit, size, _ = t.values[i]
        amount, at = Amount(((size, unit),)), i + 1
    elif found := read_amount(t, i + is_future):
        amount, at = found
    else:
        return None
    count, unit = amount.terms[-1]
    if count is None and t.kinds[at] not in ("before", "after"):
        return None
    word, end = t.words[at], at + 1
    origin: Moment | str = "now"
    if t.kinds[at] in _SIGNS and (inner := _read_origin(t, at + 1, unit)):
        sign, (origin, end) = _SIGNS[t.kinds[at]], inner
        is_dated = word == "from" and t.kinds[at + 1] not in ("now", "day")
        if is_dated and t.kinds[end] in ("to", "until") and moments.read_moment(t, end + 1):
            return None  # "For 12 days from 4 May to 16 May"
    elif count is None:
        return None
    elif word in ("ago", "back"):
        sign = -1
        if t.words[end] in ("quarter", "period"):
            return Piece([Shift(QUARTER, None, amount, sign, "told")], end + 1)
        if unit == YEAR and t.words[end : end + 2] in (("this", "month"), ("this", "week")):
            day = Moment(0, 0, (Shift(DAY, None, amount, sign, today()),))
            return Piece([Enclosing(t.values[end + 1][0], None, day)], end + 2)
        if t.kinds[end] == "day" and (inner := _read_origin(t, end, unit)):
            origin, end = inner
    elif word == "hence" or (is_future and t.words[at] == "time"):
        sign = 1
    elif t.words[at : at + 3] == ("in", "the", "future"):
        sign, end = 1, at + 3
    elif word in _TOLD_SIGNS and _stands_alone(t, at):
        sign, origin = _TOLD_SIGNS[word], "told"
        end += t.words[end] in ("that", "this", "quarter", "period") and word != "later"
    elif unit == WEEK and t.kinds[i] in ("a", "num") and (inner := _read_week_on(t, at)):
        sign, (origin, end) = 1, inner
    elif is_future and t.kinds[i + 1] != "unit" and t.kinds[at] not in ("of", "ending"):
        return Piece([Shift(_shift_unit(amount, origin), None, amount, 1, origin, True)], at)
    else:
        return None
    return shifted(amount, sign, origin, end)


def _read_counted_weekdays(t: Tokens, i: int, count: int) -> Piece | None:
    """Read the rest of "two Sundays from now" or "three Fridays ago"."""
    part = Part(WEEKEND, WEEK) if t.kinds[i] == "weekends" else weekday(t.values[i])
    if t.words[i + 1] == "ago":
        return Piece([part], i + 2, -count)
    found = _read_origin(t, i + 2, DAY) if t.kinds[i + 1] in _SIGNS else None
    if found is None:
        return None
    origin = today() if found[0] == "now" else found[0]
    return Piece([part], found[1], count * _SIGNS[t.kinds[i + 1]], origin)


def _stands_alone(t: Tokens, i: int) -> bool:
    """Tell "two days before, he…" from "two days before he…"."""
    if t.kinds[i] not in ("before", "after"):
        return t.kinds[i + 1] != "to"
    if t.words[i + 1] in ("that", "this"):
        return t.kinds[i + 2] in ENDS_A_CLAUSE
    return t.kinds[i + 1] in ENDS_A_CLAUSE


def _read_week_on(t: Tokens, i: int) -> tuple[Moment, int] | None:
    """Read the day of "a week on Friday" or "a fortnight tomorrow"."""
    is_day = t.kinds[i] == "day" or (t.kinds[i] == "on" and t.kinds[i + 1] == "weekday")
    is_length = "for" in t.kinds[max(i - 3, 0) : i]
    return moments.read_moment(t, t.skip(i, "on")) if is_day and not is_length else None


def _read_origin(t: Tokens, i: int, unit: int) -> tuple[Moment | str, int] | None:
    if t.kinds[i] == "now":
        return today() if unit >= MONTH else "now", i + 1
    at = t.skip(i, "the")
    if found := moments.read_moment(t, i):
        # "The fall of Rome" and "the October raid" are events, and not their dates.
        is_event = at > i and found[1] == at + 1 and t.kinds[at + 1] in ("of", "word")
        return None if is_event and t.kinds[at] in ("season", "month", "num", "daypart") else found
    if at > i and t.kinds[i - 2] == "unit" and t.values[i - 2][2]:
        return None  # "An election two years after the last"
    if t.words[at] in ("next", "last") and t.kinds[at + 1] != "unit":  # "The week after next"
        return Moment(0, 0, (Relative(unit, None, t.values[at][0]),)), at + 1
    return None


def _shift_unit(amount: Amount, origin: Moment | str) -> int:
    """How precise an offset is: "two years ago" is a year, and "two years from today" a day."""
    count, unit = amount.terms[-1]
    if unit <= HOUR:
        return min(unit, MINUTE)
    if isinstance(origin, Moment):
        finest = DAY if origin.parts[-1].unit == DAYPART else origin.parts[-1].unit
        return finest if finest <= unit else min(unit, DAY if unit == WEEK else unit)
    if unit <= WEEK:
        return DAY
    return MONTH if unit < YEAR or (count or 0) % 1 else YEAR


def shifted(amount: Amount, sign: int, origin: Moment | str, end: int) -> Piece:
    """The piece for an amount before or after an origin."""
    outer: tuple[Part, ...] = ()
    if isinstance(origin, Moment) and amount.terms[-1][1] >= DAY:
        origin, outer = _without_time(origin)
    return Piece([Shift(_shift_unit(amount, origin), None, amount, sign, origin), *outer], end)


def _without_time(moment: Moment) -> tuple[Moment, tuple[Part, ...]]:
    """Split off a time of day: in "the Monday after Easter at 9", it belongs to the Monday."""
    if len(moment.parts) > 1 and moment.parts[-1].cycle == DAY:
        return replace(moment, parts=moment.parts[:-1], portion=None), moment.parts[-1:]
    return moment, ()


def read_neighbour(t: Tokens, i: int) -> Piece | None:
    """Read "the Monday after X" or "the night before"."""
    link = t.kinds[i + 1] if t.words[i + 1] != "following" else "after"
    piece = read_simple(t, i) if link in ("before", "after") else None
    if piece is None:
        return None
    sign = _SIGNS[link]
    origin: Moment | str
    if found := _read_origin(t, i + 2, DAY if t.kinds[i] == "daypart" else WEEK):
        origin, end = found
    elif t.kinds[i + 2] in ENDS_A_CLAUSE:
        origin, end = "told", i + 2
    else:
        return None
    if t.kinds[i] == "daypart":
        if t.words[i + 2] == "last":  # "The night before last"
            return Piece([Relative(DAY, None, -2), *piece.parts], end)
        return Piece([Shift(DAY, None, Amount(((1, DAY),)), sign, origin), *piece.parts], end)
    if t.words[i + 2] in ("next", "last") and end == i + 3:  # "The Monday after next"
        return Piece(piece.parts, end, 2 * sign)
    time: tuple[Part, ...] = ()
    if isinstance(origin, Moment):
        origin, time = _without_time(origin)
    return Piece([*piece.parts, *time], end, sign, origin)
