"""Whole phrases: every expression in a text, from left to right."""

from typing import NamedTuple

from ..eras import EARLY_YEAR
from ..expressions import Amount, Duration, Expression, Moment, Stretch, Unknown, Vague
from ..tokens import Tokens
from ..units import DAY, HOUR, MINUTE, QUARTER, SECOND, YEAR
from .amounts import AMOUNT_STARTS, read_amount
from .moments import read_moment
from .ranges import OPENERS, read_dated, read_open
from .recurrences import RECURRENCE_STARTS, RECURRING, read_recurrence

Read = tuple[Expression, int]

_NEVER_FIRST = {"on", "at", "of", "for", "from", "between", ",", ".", "and", "by", "to", "-"}
_NEVER_FIRST |= {"shortly", "as", "or", "(", ")", '"', "then", "time", "filler"}
_FIRST_WORDS = {"q", "h", "w", "cw", "all", "latter", "penultimate", "corresponding", "comparable"}
_ONLY_DATED = {"weekday", "month", "day", "date", "season", "daypart", "holiday"}
_MEASURING = {"unit", "clock", "aged", "old", "workday", "workdays", "daypart", "decade"}
_OVER_A_STRETCH = {"in", "for", "within", "about", "until"}
_OF_AN_EVENT = {"weekday", "daypart", "season", "weekend", "unit", "month"}
_AT_A_TIME = {"at", "by", "in"}
_VAGUE_SIGNS = {"ago": -1, "earlier": -1, "back": -1, "later": 1, "ahead": 1, "hence": 1}


class Parse(NamedTuple):
    """A text's expressions, and whether the order of day and month or an era bears on them."""

    expressions: tuple[Expression, ...]
    needs_order: bool
    suggests_an_era: bool


def parse(text: str, date_order: str | None = None, near_year: int | None = None) -> Parse:
    """Find the time expressions in a short text. Words that are part of none are passed over."""
    t = Tokens(text, date_order, near_year)
    expressions = []
    i = 0
    while i < t.count:
        kind = t.kinds[i]
        may_start = t.words[i] in _FIRST_WORDS if kind == "word" else kind not in _NEVER_FIRST
        if may_start and (found := _read_expression(t, i)):
            expressions.append(found[0])
            i = found[1]
        else:
            i += 1
    return Parse(tuple(expressions), t.needs_order, EARLY_YEAR.search(text) is not None)


def _read_expression(t: Tokens, i: int) -> Read | None:
    kind, inner = t.kinds[i], t.skip(i, "the")
    opens = kind in OPENERS or (t.words[i] == "beginning" and t.kinds[i + 1] != "of")
    if opens and (found := read_open(t, i)):
        only = getattr(found[0], "first", None) or getattr(found[0], "last", None)
        if only and type(_unless_of_an_event(t, i + 1, only, found[1])[0]) is Unknown:
            return Unknown(found[0].start, found[0].end), found[1]  # "After the fall of Paris"
        return found
    may_recur = (
        not RECURRING.isdisjoint(t.kinds) or t.kinds.count("weekday") > 1 or "nights" in t.words
    )
    if (
        may_recur
        and t.kinds[inner] in RECURRENCE_STARTS
        and (recurrence := read_recurrence(t, inner))
    ):
        return recurrence
    if t.kinds[inner] in ("vague", "recent"):
        return _read_vague(t, i, inner)
    dated = read_dated(t, i)
    if dated and (t.kinds[inner] in _ONLY_DATED or _MEASURING.isdisjoint(t.kinds)):
        return _unless_of_an_event(t, i, *dated)
    other = _read_stretch(t, i, inner) or _read_length(t, i) or _read_vague(t, i, inner)
    if dated and (other is None or dated[1] > other[1] or _is_tie_won(dated, other)):
        return _unless_of_an_event(t, i, *dated)
    return other or _read_unknown(t, i, inner)


def _is_tie_won(dated: Read, other: Read) -> bool:
    """A time such as "1230 hours" wins over the duration, and "the past week" over "last week"."""
    is_length = isinstance(other[0], Duration) and len(other[0].amount.terms) < 3  # Not "3:45:12"
    return dated[1] == other[1] and is_length


def _unless_of_an_event(t: Tokens, i: int, expression: Expression, end: int) -> Read:
    """Give no date to "the Monday after the funeral", "the night of the fire" or "one Friday"."""
    if isinstance(expression, Moment) and end == t.skip(i, "the") + 1:
        is_relative = t.kinds[i] == "the" and t.kinds[end] in ("before", "after", "of")
        is_any = t.kinds[i - 1] == "a" and t.kinds[end] in ("", ".", ",", "in", "of")
        is_any |= t.words[i - 1] in ("one", "any") and t.kinds[i] != "month"
        # "A winter storm" names a kind of storm.
        is_kind = t.kinds[i] in ("season", "daypart") and t.kinds[end] == "word"
        is_any |= is_kind and t.kinds[i - 1] in ("", "a", "unit", "word")
        is_described = t.kinds[i - 2 : i] == ("a", "word") or t.kinds[i - 1] == "long"
        is_any |= is_described and t.kinds[i] in ("season", "daypart")  # "A long night"
        is_among_words = t.kinds[i - 1] in ("", "the", "word") and t.kinds[end] == "word"
        is_any |= (is_among_words or t.kinds[i] == "the") and t.words[end - 1] in ("sun", "sat")
        if (is_relative or is_any) and t.kinds[end - 1] in _OF_AN_EVENT:
            return Unknown(expression.start, expression.end), end
    return expression, end


def _read_unknown(t: Tokens, i: int, inner: int) -> Read | None:
    """Take in "the first Monday" or "the last day", so that a part of it is not read alone."""
    if t.words[inner] in ("first", "last", "final") and t.kinds[inner + 1 : inner + 3] == (
        "unit",
        "of",
    ):
        unit, size, is_plural = t.values[inner + 1]
        if unit not in (DAY, MINUTE, QUARTER):  # "The last month of the war" lasts a month.
            amount = Amount(((None if is_plural else size, unit),))
            return Duration(t.starts[i], t.ends[inner + 1], amount), inner + 2
    is_counted = t.kinds[inner] in ("ord", "final") or t.words[inner] == "last"
    if is_counted and t.kinds[inner + 1] in _OF_AN_EVENT:
        return Unknown(t.starts[i], t.ends[inner + 1]), inner + 2
    return None


def _read_stretch(t: Tokens, i: int, inner: int) -> Read | None:
    """Read "the past three days", "the next hour" or "within a week of X"."""
    if t.kinds[i] == "within":
        is_next = t.kinds[i + 2] == "step" and t.values[i + 2][0] == 1
        found = read_amount(t, i + 1 + 2 * is_next)
        if found is None or found[0].terms[0][0] is None:
            return None
        amount, end = found
        if t.kinds[end] not in ("of", "from", "after"):
            return Stretch(t.starts[i + 1], t.ends[end - 1], amount, 1, "now", True), end
        if origin := read_moment(t, end + 1):
            return Stretch(t.starts[i + 1], t.ends[end - 1], amount, 1, origin[0]), origin[1]
        return None
    if t.kinds[inner] != "step" or not (sign := t.values[inner][0]):
        return None
    at = inner + 1
    if found := read_amount(t, at):
        amount, end = found
    elif t.kinds[at] == "unit" and _is_running(t, i, inner):
        has_half = t.kinds[at + 1 : at + 4] == ("and", "a", "half")
        unit, size, _ = t.values[at]
        amount, end = Amount(((size * (1.5 if has_half else 1), unit),)), at + 1 + 3 * has_half
    else:
        return None
    if t.kinds[end] in ("of", "before"):
        return Duration(t.starts[i], t.ends[end - 1], amount), end
    follows_told = t.values[inner][1] and inner > i
    return Stretch(
        t.starts[i], t.ends[end - 1], amount, sign, "either" if follows_told else "now"
    ), end


def _is_running(t: Tokens, i: int, inner: int) -> bool:
    """Tell "in the last year", which runs up to now, from "last year"."""
    unit, size, _ = t.values[inner + 1]
    if t.kinds[inner + 2] == "of" or (unit <= MINUTE and t.kinds[i - 1] == "at"):
        return False
    if unit <= HOUR or size > 1 or t.words[inner] == "past":
        return True
    is_after_preposition = inner > i and t.kinds[i - 1] in _OVER_A_STRETCH
    return is_after_preposition and t.words[inner] in ("last", "next") and unit != QUARTER


def _read_length(t: Tokens, i: int) -> Read | None:
    """Read a duration or an age, or a duration with a start: "3 days starting on Monday"."""
    if t.kinds[i] == "clock" and t.kinds[i - 1] in ("in", "for") and len(t.values[i]) == 3:
        terms = tuple(zip(t.values[i], (HOUR, MINUTE, SECOND), strict=True))
        return Duration(t.starts[i], t.ends[i], Amount(terms)), i + 1
    at = t.skip(i + 1, "of")
    if t.kinds[i] == "aged" and t.whole(at, 0, 150) is not None and t.kinds[at + 1] != "unit":
        return Duration(t.starts[i], t.ends[at], Amount(((t.values[at], YEAR),)), "age"), at + 1
    if t.kinds[i] == "num" and t.words[i + 1] == "yo":
        return Duration(t.starts[i], t.ends[i + 1], Amount(((t.values[i], YEAR),)), "age"), i + 2
    if t.kinds[i] == "unit" and t.kinds[i + 1] == "long" and not t.values[i][2]:
        amount = Amount(((t.values[i][1], t.values[i][0]),))
        return Duration(t.starts[i], t.ends[i + 1], amount), i + 2
    if t.words[i] == "all" and t.words[i + 1] in ("day", "week", "month", "year"):
        return Duration(t.starts[i], t.ends[i + 1], Amount(((1, t.values[i + 1][0]),))), i + 2
    if t.kinds[i] == "whose" and t.kinds[at := t.skip(i + 1, "portion")] == "decade":
        amount = Amount(((t.values[at], YEAR),), "APPROX")
        return Duration(t.starts[i], t.ends[at], amount, "age"), at + 1
    if t.kinds[i] == "decade" and t.words[i][0].isdigit() and t.values[i] < 1000:
        return Duration(t.starts[i], t.ends[i], Amount(((t.values[i], SECOND),))), i + 1
    at = t.skip(i, "the", "fiscal")
    if t.kinds[at] == "unit" and t.kinds[at + 1] in ("ending", "ended"):
        amount = Amount(((t.values[at][1], t.values[at][0]),))
        return _read_with_origin(t, i, amount, at + 1)
    at += t.words[at] == "first" and t.kinds[at + 1] in ("num", "few")
    found = read_amount(t, at) if t.kinds[at] in AMOUNT_STARTS else None
    if found is None:
        return None
    amount, end = found
    if t.words[at] == "over" and t.kinds[i - 1] != "for" and amount.terms[0][0] is None:
        return None
    is_lone = end == at + 1 and t.words[at] in ("quarters", "nights")
    if is_lone and t.kinds[i - 1] not in ("for", "step"):
        return None  # "Winter quarters"
    if t.kinds[end] == "old" or t.kinds[i - 1] == "aged" or t.kinds[i - 2 : i] == ("aged", "of"):
        end = t.skip(end, "old")
        return Duration(t.starts[i], t.ends[end - 1], amount, "age"), end
    if amount.terms[0][0] is None and (sign := _VAGUE_SIGNS.get(t.words[end])):
        value = "PAST_REF" if sign < 0 else "FUTURE_REF"
        return Vague(t.starts[i], t.ends[end], value), end + 1
    end = t.skip(end, "long", "period")
    return _read_with_origin(t, i, amount, end) or (
        Duration(t.starts[i], t.ends[end - 1], amount),
        end,
    )


def _read_with_origin(t: Tokens, i: int, amount: Amount, end: int) -> Read | None:
    at = t.skip(end, ",")
    is_length = t.kinds[i - 1] == "for" or at > end
    if t.kinds[at] in ("ending", "ended"):
        sign = -1
    elif (
        t.kinds[at] == "starting"
        or t.words[at] == "beginning"
        or (t.kinds[at] == "from" and is_length)
    ):
        sign = 1
    else:
        return None
    origin = read_moment(t, at + 1 + (t.kinds[at + 1] in ("on", "in", "at", "from")))
    if origin is None or amount.terms[0][0] is None or t.kinds[origin[1]] in ("to", "until", "-"):
        return None
    if amount.terms[-1][1] < DAY <= origin[0].parts[-1].unit:
        return None
    return Stretch(t.starts[i], t.ends[end - 1], amount, sign, origin[0]), origin[1]


def _read_vague(t: Tokens, i: int, inner: int) -> Read | None:
    kind, word = t.kinds[inner], t.words[inner]
    if kind == "vague":
        value, is_timex = t.values[inner]
        is_timex &= word != "future" or inner > i
        return Vague(t.starts[i], t.ends[inner], value, is_timex), inner + 1
    if kind == "recent":
        has_unit = t.kinds[inner + 1] == "unit" and t.values[inner + 1][2]
        end = inner + 1 + has_unit
        amount = Amount(((None, t.values[inner + 1][0]),)) if has_unit else None
        return Vague(t.starts[inner], t.ends[end - 1], "PAST_REF", amount=amount), end
    if word == "past" and inner > i and t.kinds[inner + 1] not in ("num", "unit", "few"):
        return Vague(t.starts[i], t.ends[inner], "PAST_REF"), inner + 1
    is_this_time = t.words[inner : inner + 2] == ("this", "time") and t.kinds[i - 1] in _AT_A_TIME
    if is_this_time and t.kinds[inner + 2] not in ("step", "day", "of", "weekday", "every"):
        return Vague(t.starts[inner], t.ends[inner + 1], "PRESENT_REF"), inner + 2
    if word == "current" and t.kinds[inner + 1] != "unit":
        return Vague(t.starts[inner], t.ends[inner], "PRESENT_REF"), inner + 1
    return None
