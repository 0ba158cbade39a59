"""Recurrences: "daily", "every other week", "on Mondays at 9", "twice a year"."""

from dataclasses import replace

from ..expressions import (
    Amount,
    Clock,
    Holiday,
    Nth,
    Part,
    Recurrence,
    day_of_month,
    day_part,
    weekday,
)
from ..tokens import Tokens
from ..units import DAY, MONTH, WEEK, WEEKEND, YEAR
from .amounts import read_amount
from .clocks import read_clock
from .moments import read_moment
from .ranges import read_dated

RECURRING = {"every", "per", "regular", "weekdays", "workdays", "weekends", "dayparts", "once"}
RECURRING |= {"times"}
RECURRENCE_STARTS = RECURRING | {"num", "few", "ord", "step", "clock", "noon", "weekday"}


_THROUGH = ("-", "to", "until")


def read_recurrence(t: Tokens, i: int) -> tuple[Recurrence, int] | None:
    """Read a recurrence, with any time of day before or after it."""
    if end := _read_opening_hours(t, i):
        return Recurrence(t.starts[i], t.ends[end - 1], Amount(((1, DAY),))), end
    found = _read_repeated(t, i) or _read_within_each(t, i)
    if found is None:
        return None
    period, parts, end = found
    while t.kinds[end] in (",", "and", "or", "-", "to", "until", "/") and t.kinds[end + 1] in (
        "weekday",
        "weekdays",
    ):
        # Several days of the week have no one pattern.
        period, parts, end = Amount(((1, WEEK),)), (), end + 2
    at = t.skip(end, ",")
    at += t.kinds[at] in ("at", "from", "between", "on", "in")
    more = read_dated(t, at) if at > end or t.kinds[at] in ("clock", "num", "daypart") else None
    detail = more and (getattr(more[0], "parts", None) or _first_parts(more[0]))
    if more and detail and detail[0].cycle is not None and detail[0].unit <= DAY:
        end = more[1]
        is_daily = period is not None and period.terms == ((1, DAY),)
        if parts or is_daily or detail[0].unit == DAY:
            parts = _with_detail(parts, detail)
    # "Annual report" and "quarterly dividend" are names of things.
    is_name = t.words[end - 1] in ("annual", "quarterly", "everyday") and t.kinds[end] == "word"
    return Recurrence(
        t.starts[i], t.ends[end - 1], period, parts, not is_name, _frequency(t, i, end)
    ), end


def _frequency(t: Tokens, start: int, end: int) -> str | None:
    """How often in each period, as TimeML writes it: 2X for "twice a week"."""
    for i in range(start, end):
        if t.kinds[i] == "once" or (t.kinds[i + 1] == "times" and t.whole(i, 1, 1000)):
            return f"{t.values[i]}X"
    return None


def _read_opening_hours(t: Tokens, i: int) -> int | None:
    """Read "Mon-Fri 9am-5pm" or "9:00 to 17:30, Monday to Saturday"."""
    if t.kinds.count("weekday") < 2:
        return None
    for readers in ((_read_weekdays, _read_hours), (_read_hours, _read_weekdays)):
        if middle := readers[0](t, i):
            return readers[1](t, t.skip(middle, ",", ":", "from"))
    return None


def _read_weekdays(t: Tokens, i: int) -> int | None:
    is_run = t.kinds[i] == t.kinds[i + 2] == "weekday" and t.kinds[i + 1] in _THROUGH
    return i + 3 if is_run else None


def _read_hours(t: Tokens, i: int) -> int | None:
    first = read_clock(t, i, is_expected=True)
    last = first and t.kinds[first[1]] in _THROUGH and read_clock(t, first[1] + 1, is_expected=True)
    return last[1] if last else None


def _first_parts(expression: object) -> tuple[Part, ...] | None:
    return getattr(getattr(expression, "first", None), "parts", None)


def _with_detail(parts: tuple[Part, ...], detail: tuple[Part, ...]) -> tuple[Part, ...]:
    time = detail[-1]
    name = getattr(parts[-1], "name", None) if parts else None
    if name and isinstance(time, Clock):
        if not time.is_sure:
            time = replace(time, hour=time.hour % 12 + 12 * (name != "morning"), is_sure=True)
        return (*parts[:-1], time)
    return (*parts, *detail)


def _read_repeated(t: Tokens, i: int) -> tuple[Amount | None, tuple[Part, ...], int] | None:
    kind, value = t.kinds[i], t.values[i]
    if kind == "regular":
        return Amount((value,)), (), i + 1
    if kind == "weekday" and (t.kinds[i + 1] == "dayparts" or t.words[i + 1] == "nights"):
        return None, (weekday(value), day_part(t.words[i + 1][:-1])), i + 2
    is_pair = t.kinds[i : i + 3] == ("weekday", "and", "weekday")
    if is_pair and (t.kinds[i + 3] == "dayparts" or t.words[i + 3] == "nights"):
        return Amount(((1, WEEK),)), (), i + 4
    if kind == "weekdays":
        return None, (weekday(value),), i + 1
    if kind == "dayparts":
        return None, (day_part(value),), i + 1
    if kind == "weekends":
        return None, (Part(WEEKEND, WEEK),), i + 1
    if kind == "workdays":
        return Amount(((1, DAY),)), (), i + 1
    if kind == "once" or t.kinds[i + 1] == "times":
        i += 1 + (kind != "once")
        if t.kinds[i] == "regular":
            return _read_repeated(t, i)
        if t.kinds[i] not in ("a", "per", "every"):
            return None
    elif kind not in ("every", "per"):
        return None
    return _read_every(t, i + 1)


def _read_every(t: Tokens, i: int) -> tuple[Amount | None, tuple[Part, ...], int] | None:
    count = 2 if t.kinds[i] == "other" else t.values[i] if t.kinds[i] == "ord" else None
    at = t.skip(i + (count is not None), "working")
    if t.kinds[at] == "unit" and not t.values[at][2]:
        unit, size, _ = t.values[at]
        return Amount((((count or 1) * size, unit),)), (), at + 1
    if t.kinds[at] == "workday":
        return Amount(((1, DAY),)), (), at + 1
    if count and t.kinds[at] in ("weekday", "weekend"):
        return Amount(((count, WEEK),)), (), at + 1
    if amount := read_amount(t, i):
        return amount[0], (), amount[1]
    found = read_moment(t, i)
    if found and type(found[0].parts[0]) is Holiday:
        return Amount(((1, YEAR),)), (), found[1]
    if found and found[0].parts[0].cycle is not None:
        return None, found[0].parts, found[1]
    return None


def _read_within_each(t: Tokens, i: int) -> tuple[Amount | None, tuple[Part, ...], int] | None:
    """Read "9am every day", "the 15th of each month" or "the first Monday of every month"."""
    if not {"every", "regular", "weekdays", "workdays"}.intersection(t.kinds[i + 1 : i + 7]):
        return None
    parts: tuple[Part, ...]
    if t.kinds[i] in ("ord", "step") and t.kinds[i + 1] in ("weekday", "unit"):
        parts, end = (Nth(DAY, MONTH, 1),), i + 2
    elif t.kinds[i : i + 3] == ("ord", "and", "ord"):
        parts, end = (Nth(DAY, MONTH, 1),), i + 3 + (t.kinds[i + 3] == "weekday")
    elif t.kinds[i] == "ord":
        parts, end = (day_of_month(t.values[i]),), i + 1
    elif found := read_dated(t, i):
        parts, end = getattr(found[0], "parts", None) or _first_parts(found[0]) or (), found[1]
    else:
        return None
    repeated = _read_repeated(t, end + (t.kinds[end] in ("of", "on", "in", ",")))
    if repeated is None or not parts or parts[0].cycle is None:
        return None
    period, outer, end = repeated
    if isinstance(parts[0], Nth) or (period and period.terms != ((1, parts[0].cycle),)):
        return period, outer, end
    return period, _with_detail(outer, parts), end
