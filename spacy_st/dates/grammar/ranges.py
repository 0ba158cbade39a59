"""Ranges: "12-15 June", "between 6 and 8pm", "since 2018", "3 days starting Monday"."""

from dataclasses import replace
from typing import TypeGuard

from ..expressions import (
    Bare,
    Clock,
    Expression,
    Moment,
    Numbered,
    Part,
    Range,
    Stretch,
    Years,
    clock,
    day_of_month,
    day_part,
    year,
)
from ..tense import PAST
from ..tokens import Tokens
from ..units import DAY, DAYPART, HOUR, MINUTE, MONTH, SEASON, WEEK, YEAR
from .amounts import read_amount
from .calendar import read_year
from .clocks import read_clock
from .moments import RANGE_LINKS, read_moment

Read = tuple[Expression, int]

# For each word that opens a range: whether the moment is its first, and whether it is left out.
OPENERS = {
    "since": (True, False),
    "starting": (True, False),
    "after": (True, True),
    "until": (False, False),
    "before": (False, True),
}
_MOST_GOALS = 6
_ENDS_A_CLAUSE = ("", ".", ",", ";", "!", "?", ")")


def read_dated(t: Tokens, i: int) -> Read | None:
    """Read a moment, or a range that starts with one."""
    if found := _read_closed(t, i):
        return found
    plain = read_moment(t, i)
    if plain is None:
        return None
    moment, end = plain
    kind = t.kinds[end]
    is_from = t.kinds[i - 1] in ("from", "starting")
    if t.words[end].endswith((" after", " before")) and read_moment(t, end + 1, allows_bare=True):
        return plain  # "Before 9 or after 6"
    if kind == "onwards" or (kind == "on" and is_from and t.kinds[end + 1] in _ENDS_A_CLAUSE):
        return Range(moment.start, t.ends[end], moment, None), end + 1
    if kind == "backwards":
        return Range(moment.start, t.ends[end], None, moment), end + 1
    return _read_times_of(t, moment, end) or _read_length_of(t, moment, end) or plain


def read_open(t: Tokens, i: int) -> Read | None:
    """Read a range with one end: "since May", "before 2018"."""
    is_first, is_strict = OPENERS.get(t.kinds[i], (True, False))
    at = i + 1
    if t.kinds[i] not in OPENERS or t.kinds[i] == "starting":
        at += t.kinds[at] in ("on", "in", "at", "from")
    found = read_dated(t, at)
    bare = at + (t.values[at] == "APPROX")
    if found is None and (hour := t.whole(bare, 1, 12)) and t.kinds[bare + 1] in _ENDS_A_CLAUSE:
        time = clock(hour, is_sure=False)
        found = Moment(t.starts[at], t.ends[bare], (time,), is_approximate=bare > at), bare + 1
    if found is None or not isinstance(moment := found[0], Moment):
        return found
    if t.kinds[i - 1] == "shortly" and is_strict and moment.parts[-1].unit < DAY:
        return replace(moment, is_approximate=True), found[1]
    if t.kinds[i - 1] == "or" and t.kinds[i - 2] in ("on", "in", "at"):
        is_strict = False
    # "Before the end of May" reaches to its very end, and "after the start of May" likewise.
    if t.words[t.skip(at, "the")] in (("start", "beginning") if is_first else ("end",)):
        is_strict = False
    first, last = (moment, None) if is_first else (None, moment)
    tense = PAST if t.kinds[i] == "since" else None
    return Range(t.starts[i], moment.end, first, last, is_strict, tense=tense), found[1]


def _read_closed(t: Tokens, i: int) -> Read | None:
    if RANGE_LINKS.isdisjoint(t.kinds[i + 1 : t.count - 1]):
        return None
    left = read_moment(t, i, allows_bare=True)
    if left is None:
        return None
    first, link = left
    link += t.kinds[link] == "," and t.kinds[link + 1] in ("to", "until", "and")
    kind = t.kinds[link]
    if kind == "," and type(first.parts[0]) is Bare and t.kinds[link + 1] == "num":
        return _read_list_item(t, first, link)
    if kind == "," and t.kinds[i] == t.kinds[link + 1] == "month" and link == i + 1:
        return _read_list_item(t, first, link)
    if kind not in RANGE_LINKS:
        return None
    is_between = "between" in t.kinds[max(i - 1, 0) : link]
    is_list = kind == "or" or (kind == "and" and not is_between)
    at = link + 1 + (t.kinds[link + 1] == "-")
    if t.words[at] == "including":
        return None
    right = read_moment(t, at, allows_bare=True)
    if right is None:
        return None
    last, end = right
    is_bc = t.kinds[at + 1] == "era" and t.values[at + 1] == -1
    if is_bc and t.words[at][0] == "0" and t.digits(link - 1) == 3:  # "431-04 BC"
        last = replace(last, parts=(year(1 - t.values[link - 1] // 100 * 100 - t.values[at]),))
    finest = first.parts[-1], last.parts[-1]
    if finest[0].unit == SEASON and kind in ("-", "/") and type(finest[1]) in (Bare, Years):
        return replace(first, end=last.end), end  # "The winter of 1941-42"
    is_one_night = [p.unit for p in first.parts[-3:]] == [MONTH, DAY, DAYPART] and kind in (
        "-",
        "/",
    )
    if is_one_night and type(last.parts[0]) is Bare:  # "The night of February 8-9, 1904"
        named = read_year(t, t.skip(end, ",")) if len(first.parts) == 3 else None
        parts, end = ((named[0], *first.parts), named[1]) if named else (first.parts, end)
        return replace(first, end=t.ends[end - 1], parts=parts), end
    is_overnight = t.words[t.skip(i, "the")] == "night" and t.kinds[link - 2 : link] == (
        "of",
        "num",
    )
    if is_overnight and last.parts[-1].cycle == MONTH and len(last.parts) > 1:
        day = t.values[link - 1]  # "The night of 27-28 May"
        if day + 1 == getattr(last.parts[-1], "number", None):
            parts = *last.parts[:-1], day_of_month(day), day_part("night")
            return Moment(first.start, last.end, parts), end
    shares_parts = first.parts[0].cycle is not None and finest[0].unit == finest[1].unit
    if is_list and not shares_parts and Bare not in map(type, finest):
        return None
    is_marked = is_between or t.kinds[i - 1] == "from"
    if kind == "-" and not is_marked and finest[1].cycle == DAY and _is_a_score(t, i, at):
        return None
    ends = _matched(first, last, is_marked)
    if ends is None or (kind == "/" and ends[0].parts[0].unit < DAY):
        return None
    first, last = ends
    if [part.cycle for part in last.parts] == [MONTH] and first.parts[0].unit == MONTH:
        last, end = _with_shared_year(t, first, last, end)
    is_day_last = (
        first.parts[0].unit <= MINUTE and last.parts[-1].unit <= MINUTE < last.parts[0].unit
    )
    if is_day_last and _day_is_for_both(t, at, end, last):
        first, last = _with_day_first(first, last)
    return Range(first.start, last.end, first, last, is_list=is_list), end


def _is_a_score(t: Tokens, left: int, right: int) -> bool:
    """Tell "won 3-1 on Sunday" and "21-14" from "9-5 on Sunday"."""
    if right != left + 2 or t.digits(left) not in (1, 2) or not t.digits(right):
        return False
    if t.kinds[right + 1] in ("meridiem", "oclock", "unit", "zone"):
        return False
    return t.values[right] <= t.values[left] and not _MOST_GOALS < t.values[left] <= 12


def _with_shared_year(t: Tokens, first: Moment, last: Moment, end: int) -> tuple[Moment, int]:
    """Read the year of "May 4-22, 2020"."""
    found = read_year(t, t.skip(end, ",", "of"))
    if found is None:
        return last, end
    parts = found[0], first.parts[0], *last.parts
    return replace(last, end=t.ends[found[1] - 1], parts=parts), found[1]


def _read_list_item(t: Tokens, item: Moment, comma: int) -> Read | None:
    """Read the first of "5, 6 and 7 May" or of "April, May and June 1920"."""
    rest = _read_closed(t, comma + 1)
    if rest is None or not getattr(rest[0], "is_list", True):
        return None
    last = rest[0].last if isinstance(rest[0], Range) else rest[0]
    assert isinstance(last, Moment)
    model, own = last.parts[-1], item.parts[0]
    if isinstance(own, Bare):
        part = _like(model, own.number) if model.cycle == MONTH else None
    else:
        part = own if own.unit == model.unit and len(last.parts) > 1 else None
    if part is None:
        return None
    return replace(last, start=item.start, end=item.end, parts=(*last.parts[:-1], part)), comma


def _day_is_for_both(t: Tokens, at: int, end: int, last: Moment) -> bool:
    """ "10pm to 2am on Friday" starts on Friday, and "10pm to 2am Saturday" ends on Saturday."""
    return "on" in t.kinds[at:end] or last.parts[-2].cycle == MONTH or "," in t.kinds[at:end]


def _with_day_first(first: Moment, last: Moment) -> tuple[Moment, Moment]:
    time = first.parts[0]
    if isinstance(time, Clock) and time.hour == 24:
        time = replace(time, hour=0)
    dated = replace(last, start=first.start, end=first.end, parts=(*last.parts[:-1], time))
    return dated, Moment(last.start, last.end, last.parts[-1:])


def _matched(first: Moment, last: Moment, is_marked: bool) -> tuple[Moment, Moment] | None:
    """Give each end what the other shows: what a lone number is, am or pm, a zone, an era."""
    left, right = first.parts[-1], last.parts[-1]
    are_years = left.unit == right.unit == YEAR
    if are_years and type(left) is Years and getattr(right, "year", 1) <= 0 < left.year < 1000:
        left = replace(left, year=1 - left.year)  # "264-146 BC"
    if isinstance(left, Clock) and len(last.parts) == 1 and _could_be_a_time(right):
        right = _like(left, right.year) or right  # "0900-1700"
    elif isinstance(right, Clock) and len(first.parts) == 1 and _could_be_a_time(left):
        left = _like(right, left.year) or left
    if isinstance(left, Bare) and isinstance(right, Bare):
        if not is_marked or len(first.parts) > 1 or max(left.number, right.number) > 12:
            return None
        right = clock(right.number, is_sure=False)
    if isinstance(left, Bare):
        if (like := _like(right, left.number)) is None:
            return None
        left = like
    elif isinstance(right, Bare):
        if (like := _like(left, right.number)) is None:
            return None
        right = like
        if isinstance(left, Numbered) and right.number <= left.number:  # type: ignore[attr-defined]
            return None
    if isinstance(left, Clock) and isinstance(right, Clock):
        left, right = _matched_clocks(left, right)
    elif left.unit <= HOUR and right.unit > DAY and left.cycle is not None:
        return None
    first = replace(first, parts=(*first.parts[:-1], left))
    return first, replace(last, parts=(*last.parts[:-1], right))


def _could_be_a_time(part: Part) -> TypeGuard[Years]:
    return isinstance(part, Years) and part.unit == YEAR and part.year >= 1000


def _like(model: Part, number: int) -> Part | None:
    """A lone number, as a part of the same sort as the other end's."""
    if isinstance(model, Clock):
        hour, minute = divmod(number, 100) if number >= 100 else (number, 0)
        is_time = hour <= 24 and minute < 60
        return (
            clock(hour, minute, is_sure=not 1 <= hour <= 12 or number >= 1000) if is_time else None
        )
    if isinstance(model, Years) and model.unit == YEAR:
        if model.year <= -100 and number < 100:  # "431-04 BC"
            number += (1 - model.year - number) // 100 * 100
        if model.year <= 0:
            return replace(model, year=1 - number)
        if number >= 100 or model.year < 100:
            return replace(model, year=number) if model.year < 1000 else None
        full = model.year + (number - model.year) % 100
        return replace(model, year=full) if 0 < full - model.year < 50 else None
    if isinstance(model, Numbered) and (model.cycle == MONTH or model.unit == WEEK):
        return replace(model, number=number) if 1 <= number <= 53 else None
    return None


def _matched_clocks(left: Clock, right: Clock) -> tuple[Clock, Clock]:
    """Read an open am or pm so that the range is shorter than twelve hours."""

    def minutes(time: Clock) -> int:
        return time.hour * 60 + time.minute

    if right.is_sure and not left.is_sure:
        start = minutes(right) - ((minutes(right) - minutes(left)) % 720 or 720)
        left = replace(left, hour=start // 60 % 24, is_sure=True)
    elif not right.is_sure:
        start = left.likely_hour * 60 + left.minute
        end = start + ((minutes(right) - start) % 720 or 720)
        right = replace(right, hour=end // 60 % 24, is_sure=True)
    return replace(left, zone=left.zone or right.zone), replace(right, zone=right.zone or left.zone)


def _read_times_of(t: Tokens, outer: Moment, i: int) -> Read | None:
    """Read a range inside a moment: "tomorrow from noon to 3", "last week, Monday to Friday"."""
    at = t.skip(i, ",")
    if t.kinds[at] not in ("from", "between"):
        return None
    found = _read_closed(t, at + 1)
    if found is None or not isinstance(inner := found[0], Range) or inner.is_list:
        return None
    assert inner.first and inner.last
    top, holder = inner.first.parts[0], outer.parts[-1]
    parts = outer.parts
    if top.cycle == DAY and holder.unit == DAYPART and len(parts) > 1:
        is_late = holder.name in ("afternoon", "evening", "night")  # type: ignore[attr-defined]
        if is_late and isinstance(top, Clock) and not top.is_sure:
            top = replace(top, hour=top.hour % 12 + 12, is_sure=True)
            inner = _with_end_after(inner, top)
        parts = parts[:-1]
    elif top.cycle != holder.unit:
        return None
    assert inner.first
    first = replace(outer, end=inner.first.end, parts=(*parts, top, *inner.first.parts[1:]))
    return Range(outer.start, inner.end, first, inner.last), found[1]


def _with_end_after(inner: Range, start: Clock) -> Range:
    assert inner.last
    end = inner.last.parts[-1]
    if not isinstance(end, Clock):
        return inner
    _, end = _matched_clocks(start, replace(end, is_sure=False))
    return replace(inner, last=replace(inner.last, parts=(*inner.last.parts[:-1], end)))


def _read_length_of(t: Tokens, moment: Moment, i: int) -> Read | None:
    """Read how long from a time of day: "tomorrow at 9 for two hours"."""
    found = read_amount(t, i + 1) if t.kinds[i] == "for" else None
    if found is None or found[0].terms[0][0] is None:
        return None
    if moment.parts[-1].unit == DAY and t.kinds[found[1]] in ("from", "starting", "at"):
        time = read_clock(t, t.skip(found[1] + 1, "at"), is_expected=True)
        if time is None:
            return None
        moment = replace(moment, parts=(*moment.parts, time[0]))
        return Stretch(moment.start, t.ends[time[1] - 1], found[0], 1, moment), time[1]
    if moment.parts[-1].unit > MINUTE:
        return None
    return Stretch(moment.start, t.ends[found[1] - 1], found[0], 1, moment), found[1]
