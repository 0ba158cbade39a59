"""Moments: pieces in any order, sorted into a chain from coarse to fine.

Some pieces hold another moment ("the last day of X", "two days after X", "the Monday before
X"), which is how expressions compose.
"""

from dataclasses import replace

from ..expressions import (
    Amount,
    Bare,
    Clock,
    DayPart,
    Enclosing,
    Holiday,
    Moment,
    Nth,
    Numbered,
    Part,
    Relative,
    Shift,
    Years,
    clock,
    day_of_month,
    weekday,
)
from ..tokens import Tokens
from ..units import DAY, DAYPART, HOUR, MINUTE, MONTH, QUARTER, SEASON, WEEK, WEEKEND, YEAR
from .amounts import AMOUNT_STARTS, read_amount
from .pieces import Piece, read_half_year, read_simple

RANGE_LINKS = {"to", "until", "-", "and", "or", "/"}
_GLUE = {",", "of", "on", "at", "in", "the", "(", "about", ":", "-", "_", "/", "by"}
_MOST_GLUE = 3
_AFTER_IN = {"month", "num", "daypart", "step", "that", "portion", "word", "unit"}
_SIGNS = {"before": -1, "after": 1, "from": 1}
_TOLD_SIGNS = {"earlier": -1, "previously": -1, "prior": -1, "before": -1, "beforehand": -1}
_TOLD_SIGNS |= dict.fromkeys(("later", "after", "afterward", "afterwards", "thereafter"), 1)
_ENDS_A_CLAUSE = {"", ".", ",", ";", "!", "?", ")", "at", "on", "in", "and"}
_CAN_BE_NEIGHBOURS = {"weekday", "weekend", "daypart", "season", "holiday", "month"}


def read_moment(t: Tokens, i: int, allows_bare: bool = False) -> tuple[Moment, int] | None:
    """Read the longest moment. `allows_bare` lets a lone number in, as one end of a range."""
    key = i, allows_bare
    if key not in t.moments:  # Without this, nested phrases would take exponential time.
        t.moments[key] = _read_chain(t, i, allows_bare)
    return t.moments[key]


def _read_chain(t: Tokens, i: int, allows_bare: bool) -> tuple[Moment, int] | None:
    piece = _read_piece(t, i, allows_bare, False)
    if piece is None:
        return None
    pieces, parts = [piece], piece.parts
    best = (parts, 1) if len(parts) == 1 or _is_chain(parts) else None
    while (at := _skip_glue(t, piece.end, parts)) is not None:
        has_day = any(part.unit in (DAY, DAYPART) for part in parts)
        piece = _read_piece(t, at, allows_bare and t.kinds[at - 1] != "-", has_day)
        if piece is None:
            break
        if (joined := _joined(parts, piece.parts)) is None:
            opens_with_year = len(pieces) > 1 and type(pieces[0].parts[-1]) is Years
            if opens_with_year and type(piece.parts[0]) is Years:
                best = pieces[0].parts, 1  # "Resolution 1483, May 22, 2003"
            break
        pieces.append(piece)
        parts = joined
        if _is_chain(parts):
            best = parts, len(pieces)
    if best is None:
        return None
    parts, pieces = best[0], pieces[: best[1]]
    end = pieces[-1].end
    moment = Moment(t.starts[i], t.ends[end - 1], _settled(parts))
    finest = moment.parts[-1].unit
    for piece in pieces:
        if piece.step is not None:
            moment.step, moment.origin = piece.step, piece.origin
        if piece.portion and (piece.parts[-1].unit == finest or finest == DAYPART):
            moment.portion = piece.portion
        moment.is_approximate |= piece.is_approximate
    if moment.portion == "late" and finest == DAY and _says_end(t, i, end):
        moment.parts, moment.portion = (*moment.parts, clock(23, 59)), None
    return moment, end


def _says_end(t: Tokens, i: int, end: int) -> bool:
    return "end" in t.words[i:end]


def _skip_glue(t: Tokens, i: int, parts: list[Part]) -> int | None:
    """Where the next piece would start, after such words as ", on the"."""
    if not t.kinds[i]:
        return None
    start = i
    while t.kinds[i] in _GLUE and i < start + _MOST_GLUE:
        kind, after = t.kinds[i], t.kinds[i + 1]
        if kind == "about":
            break
        if kind in ("-", ":", "_", "/", "by") and not _is_time_next(t, i + 1, parts):
            return None
        if kind == "in" and t.kinds[t.skip(i + 1, "the")] not in _AFTER_IN:
            if t.kinds[i + 3] not in ("unit", "half"):
                return None
        if kind == "(" and t.kinds[i + 2] != ")" and parts[-1].cycle != WEEK:
            return None
        i += 1
    is_stamp = t.words[i] == "t" and t.touches(i) and t.touches(i + 1)
    return i + is_stamp


def _is_time_next(t: Tokens, i: int, parts: list[Part]) -> bool:
    is_time = t.kinds[i] in ("clock", "noon", "eod", "cob") or t.kinds[i + 1] == "meridiem"
    return is_time and parts[-1].unit == DAY


def _joined(parts: list[Part], more: list[Part]) -> list[Part] | None:
    """Both lists of parts from coarse to fine, or None if two of them say the same thing."""
    for new in more:
        for old in parts:
            if _rank(old) == _rank(new) and not _may_repeat(old, new):
                return None
    joined = sorted(parts + more, key=_rank, reverse=True)
    # In "tomorrow, 5 May" and "tomorrow, Friday", the surer name of the day is enough.
    days = [part for part in joined if part.unit == DAY]
    if len(days) > 1:
        relative = [part for part in days if type(part) is Relative]
        holidays = [part for part in days if type(part) is Holiday]
        if any(part.cycle == MONTH for part in days):
            spare = relative + holidays
        else:
            spare = [part for part in days if part.cycle == WEEK]
        joined = [part for part in joined if part not in spare]
    return joined


def _rank(part: Part) -> float:
    """The place of a part in a chain: by its unit, with a weekday after a day of the month."""
    if part.unit < HOUR:
        return MINUTE
    return part.unit - 0.5 * (part.unit == DAY and part.cycle == WEEK)


def _may_repeat(old: Part, new: Part) -> bool:
    kinds = {type(old), type(new)}
    return old.unit == DAY and kinds in ({Relative, Numbered}, {Holiday, Numbered})


def _is_chain(parts: list[Part]) -> bool:
    """Whether each part lies in the one before: "Friday 2016" skips a link."""
    for outer, inner in zip(parts, parts[1:], strict=False):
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


def _settled(parts: list[Part]) -> tuple[Part, ...]:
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


def _read_piece(t: Tokens, i: int, allows_bare: bool, has_day: bool) -> Piece | None:
    """Read a piece with its article, its hedge and its portion: "around the end of May"."""
    i = t.skip(i, "the")
    kind = t.kinds[i]
    if kind in AMOUNT_STARTS or kind == "in":
        if piece := _read_shift(t, i):
            return piece
    if kind == "about" and t.values[i] == "APPROX":
        at = i + 1 + (t.kinds[i + 1] in ("in", "on", "at"))
        if t.kinds[at] != "about" and (piece := _read_piece(t, at, allows_bare, has_day)):
            piece.is_approximate = True
            return piece
        return None
    if kind == "portion":
        return _read_portion(t, i, has_day)
    piece = _read_nested(t, i) or read_simple(t, i, has_day)
    if piece is None and allows_bare and (number := t.whole(i, 0, 2400)) is not None:
        if t.kinds[i + 1] not in ("unit", "%", "scale"):
            return Piece([Bare(MINUTE, DAY, number)], i + 1)
    return piece


def _read_portion(t: Tokens, i: int, has_day: bool) -> Piece | None:
    at = i + 1
    if t.kinds[at] in ("to", "or") and t.kinds[at + 1] == "portion":  # "Mid to late May"
        piece = _read_portion(t, at + 1, has_day)
        if piece:
            piece.portion, piece.is_approximate = None, True
        return piece
    at += t.kinds[at] in ("of", "in", "on", "at")
    if t.kinds[t.skip(at, "the")] == "portion" and t.words[i] != "rest":
        at = t.skip(at, "the")
    piece = _read_piece(t, at, False, has_day)
    if piece is None or (t.words[i] in ("close", "start", "end") and t.kinds[i + 1] != "of"):
        return piece if t.words[i] == "end" and t.kinds[at] == "month" and piece else None
    piece.portion = piece.portion or t.values[i]
    return piece


def _read_shift(t: Tokens, i: int) -> Piece | None:
    """Read an offset: "in 3 days", "a week ago", "two days later", "an hour before X"."""
    is_future = t.kinds[i] == "in"
    if t.kinds[i + 1] in ("weekday", "weekdays") and (count := t.whole(i, 1, 52)):
        return _read_counted_weekdays(t, i + 1, count)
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
    elif count is None:
        return None
    elif word in ("ago", "back"):
        sign = -1
        if t.words[end] in ("quarter", "period"):
            return Piece([Shift(QUARTER, None, amount, sign, "told")], end + 1)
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
    return _shifted(amount, sign, origin, end)


def _read_counted_weekdays(t: Tokens, i: int, count: int) -> Piece | None:
    """Read the rest of "two Sundays from now" or "three Fridays ago"."""
    if t.words[i + 1] == "ago":
        return Piece([weekday(t.values[i])], i + 2, -count)
    found = _read_origin(t, i + 2, DAY) if t.kinds[i + 1] in _SIGNS else None
    if found is None:
        return None
    origin = Moment(0, 0, (Relative(DAY, None, 0),)) if found[0] == "now" else found[0]
    return Piece([weekday(t.values[i])], found[1], count * _SIGNS[t.kinds[i + 1]], origin)


def _stands_alone(t: Tokens, i: int) -> bool:
    """Tell "two days before, he…" from "two days before he…"."""
    if t.kinds[i] not in ("before", "after"):
        return t.kinds[i + 1] != "to"
    if t.words[i + 1] in ("that", "this"):
        return t.kinds[i + 2] in _ENDS_A_CLAUSE
    return t.kinds[i + 1] in _ENDS_A_CLAUSE


def _read_week_on(t: Tokens, i: int) -> tuple[Moment, int] | None:
    """Read the day of "a week on Friday" or "a fortnight tomorrow"."""
    is_day = t.kinds[i] == "day" or (t.kinds[i] == "on" and t.kinds[i + 1] == "weekday")
    is_length = "for" in t.kinds[max(i - 3, 0) : i]
    return read_moment(t, t.skip(i, "on")) if is_day and not is_length else None


def _read_origin(t: Tokens, i: int, unit: int) -> tuple[Moment | str, int] | None:
    if t.kinds[i] == "now":
        return Moment(0, 0, (Relative(DAY, None, 0),)) if unit >= MONTH else "now", i + 1
    at = t.skip(i, "the")
    if found := read_moment(t, i):
        # "The fall of Rome" and "the October raid" are events, and not their dates.
        is_event = at > i and found[1] == at + 1 and t.kinds[at + 1] in ("of", "word")
        return None if is_event and t.kinds[at] in ("season", "month", "num", "daypart") else found
    if t.words[at] in ("next", "last") and t.kinds[at + 1] != "unit":  # "The week after next"
        return Moment(0, 0, (Relative(unit, None, t.values[at][0]),)), at + 1
    return None


def _shift_unit(amount: Amount, origin: Moment | str) -> int:
    """How precise an offset is: "two years ago" is a year, and "two years from today" a day."""
    count, unit = amount.terms[-1]
    if unit <= HOUR:
        return min(unit, MINUTE)
    if isinstance(origin, Moment):
        finest = origin.parts[-1].unit
        return finest if finest <= unit else min(unit, DAY if unit == WEEK else unit)
    if unit <= WEEK:
        return DAY
    return MONTH if unit < YEAR or (count or 0) % 1 else YEAR


def _shifted(amount: Amount, sign: int, origin: Moment | str, end: int) -> Piece:
    outer: tuple[Part, ...] = ()
    if isinstance(origin, Moment) and amount.terms[-1][1] >= DAY:
        origin, outer = _without_time(origin)
    return Piece([Shift(_shift_unit(amount, origin), None, amount, sign, origin), *outer], end)


def _without_time(moment: Moment) -> tuple[Moment, tuple[Part, ...]]:
    """Split off a time of day: in "the Monday after Easter at 9", it belongs to the Monday."""
    if len(moment.parts) > 1 and moment.parts[-1].cycle == DAY:
        return replace(moment, parts=moment.parts[:-1], portion=None), moment.parts[-1:]
    return moment, ()


def _read_nested(t: Tokens, i: int) -> Piece | None:
    kind = t.kinds[i]
    if kind in ("ord", "step", "final") or t.words[i] in ("latter", "penultimate"):
        return _read_half(t, i) or _read_nth(t, i)
    if kind in ("weekday", "day") and t.words[i + 1] == "week" and t.kinds[i + 2] in _ENDS_A_CLAUSE:
        day = read_simple(t, i)  # "Saturday week" is a week after Saturday.
        return day and _shifted(Amount(((1, WEEK),)), 1, Moment(0, 0, tuple(day.parts)), i + 2)
    if kind in _CAN_BE_NEIGHBOURS and t.kinds[i - 1] == "the":
        return _read_neighbour(t, i) or (_read_enclosing(t, i) if kind == "weekend" else None)
    if kind in ("unit", "week of", "week ending"):
        return _read_enclosing(t, i)
    if kind == "daypart" and t.words[i] == "eve" and t.kinds[i + 1] == "of":
        found = read_moment(t, i + 2)
        return _shifted(Amount(((1, DAY),)), -1, *found) if found else None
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
    if found := read_moment(t, i + 1):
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
        piece = _read_neighbour(t, at)
        if piece and piece.step:
            piece.step *= abs(number)
        return piece
    found = _read_container(t, at + 1, part.unit)
    if found is None or (part.unit == QUARTER and found[0].parts[-1].unit == SEASON):
        return None
    piece = _inside(found[0], part, found[1])
    piece.is_approximate = is_approximate
    return piece


def _read_neighbour(t: Tokens, i: int) -> Piece | None:
    """Read "the Monday after X" or "the night before"."""
    link = t.kinds[i + 1] if t.words[i + 1] != "following" else "after"
    piece = read_simple(t, i) if link in ("before", "after") else None
    if piece is None:
        return None
    sign = _SIGNS[link]
    origin: Moment | str
    if found := _read_origin(t, i + 2, DAY if t.kinds[i] == "daypart" else WEEK):
        origin, end = found
    elif t.kinds[i + 2] in _ENDS_A_CLAUSE:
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
    found = read_moment(t, at) if unit in (WEEKEND, WEEK, MONTH) else None
    if found is None or found[0].parts[-1].unit != DAY:
        return None
    return Piece([Enclosing(unit, None, found[0])], found[1])
