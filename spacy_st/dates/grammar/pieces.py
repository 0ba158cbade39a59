"""The pieces of a moment that hold no other moment: "Friday", "next week", "3 pm", "Easter"."""

from collections.abc import Callable
from dataclasses import dataclass

from ..expressions import (
    Holiday,
    Moment,
    Nth,
    Numbered,
    Part,
    Relative,
    clock,
    day_of_month,
    day_part,
    month,
    today,
    weekday,
    year,
)
from ..tokens import Tokens
from ..units import DAY, HALF, HOUR, MINUTE, MONTH, QUARTER, SEASON, WEEK, WEEKEND, YEAR
from ..words import ANY_SUBJECT, ANY_WORD
from . import calendar
from .clocks import read_clock

ENDS_A_CLAUSE = {"", ".", ",", ";", "!", "?", ")", "at", "on", "in", "and"}
_BEFORE_A_BARE_DAY = {
    "on",
    "of",
    "in",
    "by",
    "to",
    "until",
    "from",
    "since",
    "and",
    "for",
    "weekday",
}
_COUNTED = {"unit", "num", "weekday", "weekend", "daypart", "season", "half", "filler", "time"}
_CLOSE_OF_BUSINESS = 17
_AFTER_A_BARE_DAY = {"", ".", ",", "!", "?", ";", ")", "at", "and", "to", "until", "-", "or", "of"}
_AFTER_A_BARE_DAY |= {"step", "in", "from", "between", "about", "by", "on", "for", "the"}


@dataclass(slots=True)
class Piece:
    """Some parts of a moment, with the index after them and what they say of the whole."""

    parts: list[Part]
    end: int
    step: int | None = None
    origin: Moment | str = "now"
    portion: str | None = None
    is_approximate: bool = False


def read_simple(t: Tokens, i: int, has_day: bool = False) -> Piece | None:
    """Read a piece. `has_day` says that a day has been read, after which a time is likely."""
    reader = _READERS.get(t.kinds[i])
    return reader(t, i, has_day) if reader else None


def _piece(found: calendar.Parts | None) -> Piece | None:
    return Piece(*found) if found else None


def _read_time(t: Tokens, i: int, has_day: bool) -> Piece | None:
    before = t.kinds[i - 1]
    is_expected = before == "at" or (has_day and before in ("about", "by"))
    is_expected |= before == "about" and t.kinds[i - 2] == "at"
    found = read_clock(t, i, is_expected)
    if found and found[1] == i + 1 and t.kinds[i] == "num" and not has_day and _is_no_hour(t, i):
        return None
    return found and Piece([found[0]], found[1], is_approximate="ish" in t.words[i : found[1]])


def _is_no_hour(t: Tokens, i: int) -> bool:
    """Tell "at one point", "at 16, she left" and "at 12 1/2" from "at 3"."""
    following = t.kinds[i + 1]
    if t.words[i] == "one":
        return following in ("word", "time") and t.words[i + 1] != ANY_SUBJECT
    if t.digits(i) == 2 and t.values[i] > 12:
        return following not in ("day", "weekday", "on", "tonight")
    return t.kinds[i + 1 : i + 3] == ("num", "/") and t.digits(i + 3) == 1


def _read_number(t: Tokens, i: int, has_day: bool) -> Piece | None:
    if t.kinds[i - 1] == "word" and t.touches(i) and t.words[i - 1] != "t":
        return None  # A code such as E0311.
    if t.digits(i) == 14 and (found := calendar.read_numbers(t, i)):
        hour, minute, second = (int(t.words[i][at : at + 2]) for at in (8, 10, 12))
        is_time = hour < 24 and minute < 60 and second < 60
        return Piece([*found[0], clock(hour, minute, second)], i + 1) if is_time else None
    is_day_and_time = t.kinds[i + 1 : i + 4] == ("/", "num", "zone") and t.whole(i, 1, 31)
    if is_day_and_time and (zoned := read_clock(t, i + 2)):  # "06/1000 PST"
        return Piece([day_of_month(t.values[i]), zoned[0]], zoned[1])
    found = (
        calendar.read_from_day(t, i)
        or calendar.read_numbers(t, i)
        or calendar.read_decade(t, i)
        or calendar.read_coded(t, i)
    )
    if found:
        return Piece(*found)
    if time := _read_time(t, i, has_day):
        return time
    # With nothing around it to say so, 1200 is more likely a count than a year.
    is_alone = i == 0 and t.kinds[1] in ("", "word", ".", ",")
    is_placed = t.words[i - 1] in ("in", "since") and t.kinds[i + 1] in ("", ".", ",", "and")
    least = 1400 if is_alone else 300 if is_placed and t.digits(i) and not t.near_year else 1000
    if named := calendar.read_year(t, i, least):
        return Piece([named[0]], named[1])
    is_day = t.kinds[i - 1] in ("the", "weekday", "on") and t.whole(i, 1, 31)
    is_alone = t.kinds[i + 1] in ("", ".", "!", "?", "at", "of") or t.kinds[i + 3] == "meridiem"
    if is_day and is_alone and t.digits(i) and t.kinds[i + 1] not in ("-", "to", "and", "until"):
        return Piece([day_of_month(t.values[i])], i + 1)
    return None


def _read_ordinal(t: Tokens, i: int, has_day: bool) -> Piece | None:
    if found := calendar.read_from_day(t, i) or calendar.read_century(t, i):
        return Piece(*found)
    number, at = t.values[i], t.skip(i + 1, "fiscal")
    if t.kinds[at] == "unit" and t.values[at] == (QUARTER, 1, False) and number <= 4:
        return Piece([Numbered(QUARTER, YEAR, number)], at + 1, is_approximate=at > i + 1)
    if t.kinds[at] == "weekday" and number <= 5 and t.kinds[at + 1] in ("", "."):
        return Piece([Nth(DAY, MONTH, number, weekday=t.values[at])], at + 1)
    # "The 14th" is a day, and "the 14th floor" is not.
    follows_a_weekday = "weekday" in t.kinds[max(i - 2, 0) : i]
    is_marked = (
        t.words[i][0].isdigit() or follows_a_weekday or t.kinds[i - 2] in ("on", "by", "until")
    )
    is_marked |= number > 12 and t.kinds[i - 1] == "the" and t.kinds[i + 1] in ("", ".")
    is_alone = t.kinds[i + 1] in _AFTER_A_BARE_DAY or t.kinds[i + 1] == "clock"
    is_alone |= t.kinds[i + 2] in ("meridiem", "zone") and t.kinds[i + 1] == "num"
    has_preposition = t.kinds[i - 1] == "the" and t.kinds[i - 2] in _BEFORE_A_BARE_DAY
    counts_a_noun = t.kinds[i + 1] == "word" and t.words[i + 1] not in (ANY_WORD, ANY_SUBJECT)
    is_alone |= has_preposition and t.kinds[i + 1] not in _COUNTED and not counts_a_noun
    if t.kinds[i + 1] == "of" and t.kinds[t.skip(i + 2, "the")] not in ("step", "that", "unit"):
        is_alone = t.kinds[i + 2] == "every"
    if t.kinds[i + 1 : i + 4] == ("and", "ord", "word") and not has_preposition:
        is_alone = follows_a_weekday  # "The 1st and 2nd brigades"
    if number <= 31 and is_marked and is_alone:
        return Piece([day_of_month(number)], i + 1)
    return None


def _read_year(t: Tokens, i: int, has_day: bool) -> Piece | None:
    if named := calendar.read_year(t, i):
        return Piece([named[0]], named[1])
    return _piece(calendar.read_decade(t, i))


def _read_fiscal(t: Tokens, i: int, has_day: bool) -> Piece | None:
    """A fiscal year is taken for the calendar year of its number."""
    at = i + 1 + (t.words[i + 1] == "year")
    if t.digits(at) in (2, 4) and t.kinds[at + 1] != "unit":
        return Piece([year(t.values[at], t.digits(at) == 2)], at + 1, is_approximate=True)
    if at > i + 1 and t.kinds[i - 1] == "the" and t.kinds[at] not in ("ending", "ended", "of"):
        return Piece([Relative(YEAR, None, 0, "either")], at, is_approximate=True)
    piece = _read_ordinal(t, at, has_day) if t.kinds[at] == "ord" else None
    if piece:
        piece.is_approximate = True
    return piece


def _read_full_year(t: Tokens, i: int, has_day: bool) -> Piece | None:
    is_named = t.words[i - 1 : i + 2] == ("the", "full", "year") and t.kinds[i + 2] != "of"
    return Piece([Relative(YEAR, None, 0, "either")], i + 2) if is_named else None


def _read_unit(t: Tokens, i: int, has_day: bool) -> Piece | None:
    """Read a piece that opens with a unit: "week 10", "year 800", "year-end", "the quarter"."""
    unit, _, is_plural = t.values[i]
    if piece := _piece(calendar.read_coded(t, i)) or _read_time(t, i, has_day):
        return piece
    if unit == YEAR and (named := calendar.read_year(t, t.skip(i + 1, "of"), least=100)):
        return Piece([named[0]], named[1])
    if unit == YEAR and t.kinds[i - 1] == "the" and t.digits(i + 1) == 4:
        return Piece([year(t.values[i + 1])], i + 2)
    if unit == MONTH and t.kinds[i + 1] == "of" and t.kinds[i + 2] == "month":
        return _piece(calendar.read_from_month(t, i + 2))
    if is_plural or unit < DAY:
        return None
    if t.words[i + 1] == "end":
        return Piece([Relative(unit, None, 0, "either")], i + 2, portion="late")
    is_definite = t.kinds[i - 1] == "the" and t.kinds[i + 1] not in ("of", "before", "after")
    if t.words[i + 1] == ANY_SUBJECT and t.kinds[i - 2] not in ("in", "for", "about", "until"):
        is_definite = False  # "The year she was born"
    lead = t.kinds[max(i - 3, 0) : i]
    if "portion" in lead or (is_definite and DAY < unit <= YEAR):
        origin = "told" if unit == QUARTER and "portion" not in lead else "either"
        return Piece([Relative(unit, None, 0, origin)], i + 1)
    return None


def _read_stepped(t: Tokens, i: int, has_day: bool) -> Piece | None:
    """Read "last", "this", "next", "the following" or "that", and what it steps by."""
    step, follows_told = (0, True) if t.kinds[i] == "that" else t.values[i]
    is_definite = t.kinds[i - 1] == "the" or t.words[i] in ("following", "preceding")
    origin = "told" if follows_told and (is_definite or step == 0) else "now"
    at = t.skip(i + 1, "fiscal")
    kind = t.kinds[at]
    if t.words[i] == "following" and t.kinds[i - 1] != "the" and kind in ("weekday", "month"):
        return None  # "In hospital following Saturday's crash"
    # "This coming Friday" is the first to come, where "next Friday" is in next week.
    nearest = today() if t.words[i].endswith("coming") else None
    if kind == "unit":
        unit, size, is_plural = t.values[at]
        if is_plural or size > 1 or (unit < DAY and (step or unit != HOUR)):
            return None
        if step == -1 and unit == DAY and origin == "now" and t.kinds[at + 1] in ("of", "word"):
            return None
        if t.words[i - 1 : i + 1] == ("the", "last") and t.kinds[at + 1] == "of":
            return None  # "The last year of his life"
        if step == 0 and origin == "now":
            origin = "this"
        if unit == DAY and follows_told:
            origin = "told"
        return Piece([Relative(unit, None, step, origin)], at + 1, is_approximate=at > i + 1)
    if kind == "daypart":
        origin = "told" if follows_told else origin
        return Piece([Relative(DAY, None, step, origin), day_part(t.values[at])], at + 1)
    if kind == "period" and t.words[i] == "latest":
        return Piece([Relative(QUARTER, None, -1)], at + 1)
    if kind == "weekend":
        return Piece([Part(WEEKEND, WEEK)], at + 1, step, nearest or origin)
    if kind in ("weekday", "month", "season", "holiday", "ord") and (piece := read_simple(t, at)):
        is_pronoun = t.words[i] == "that" and (len(piece.parts) > 1 or kind == "ord")
        if piece.parts[0].cycle is not None and not is_pronoun:
            piece.step, piece.origin = step, nearest or origin
            return piece
    return None


def _read_word(t: Tokens, i: int, has_day: bool) -> Piece | None:
    """Read a piece of one word."""
    kind, value = t.kinds[i], t.values[i]
    parts: list[Part]
    if kind == "weekday":
        parts = [weekday(value)]
    elif kind == "day":
        parts = [Relative(DAY, None, value)]
    elif kind == "daypart":
        parts = [day_part(value)]
    elif kind == "season":
        parts = [Numbered(SEASON, YEAR, value)]
    elif t.words[i - 2 : i + 1] in (("in", "the", "new year"), ("into", "the", "new year")):
        return Piece([month(1)], i + 1, is_approximate=True)
    elif kind == "holiday":
        parts = [Holiday(DAY, YEAR, value)]
    elif kind == "weekend":
        parts = [Part(WEEKEND, WEEK)]
    elif kind == "tonight":
        parts = [Relative(DAY, None, 0), day_part("night")]
    elif kind == "now":
        if t.words[i] == "present" and t.kinds[i - 1] not in ("the", "to", "until", "-"):
            return None  # "All were present"
        parts = [Relative(MINUTE, None, 0)]
    elif kind == "eod":
        parts = [clock(23, 59)]
    elif kind == "cob":
        return Piece([clock(_CLOSE_OF_BUSINESS)], i + 1, is_approximate=True)
    elif kind == "ytd":
        return Piece([Relative(value, None, 0)], i + 1, portion="so far")
    elif has_day:  # "Tuesday AM"
        parts = [day_part("afternoon" if value else "morning")]
    else:
        return None
    return Piece(parts, i + 1)


def _read_half(t: Tokens, i: int) -> int | None:
    """Which half "first half" or "latter half" names."""
    if t.kinds[i + 1] != "half":
        return None
    return {"first": 1, "1st": 1, "second": 2, "2nd": 2, "latter": 2, "last": 2}.get(t.words[i])


def read_half_year(t: Tokens, i: int) -> tuple[Numbered, int] | None:
    """Read "first half" or "second half"."""
    number = _read_half(t, i)
    return (Numbered(HALF, YEAR, number), i + 2) if number else None


_READERS: dict[str, Callable[[Tokens, int, bool], Piece | None]] = {
    "date": lambda t, i, _: _piece(calendar.read_numeric_date(t, i)),
    "month": lambda t, i, _: _piece(calendar.read_from_month(t, i)),
    "decade": lambda t, i, _: _piece(calendar.read_decade(t, i)),
    "word": lambda t, i, _: _piece(calendar.read_coded(t, i)),
    "num": _read_number,
    "ord": _read_ordinal,
    "unit": _read_unit,
    "fiscal": _read_fiscal,
    "filler": _read_full_year,
    **dict.fromkeys(("clock", "noon", "half", "a"), _read_time),
    **dict.fromkeys(("era", "'", "’", "‘"), _read_year),
    **dict.fromkeys(("step", "that"), _read_stepped),
    **dict.fromkeys(("weekday", "day", "daypart", "season", "holiday", "weekend"), _read_word),
    **dict.fromkeys(("tonight", "now", "eod", "cob", "ytd", "meridiem"), _read_word),
}
