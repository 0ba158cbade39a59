"""Resolving all the time phrases of one text, in order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from .context import Context
from .evaluation import evaluate
from .expressions import Expression, Moment, Range, Relative, Shift, Years
from .grammar.phrases import Parse, parse
from .landmarks import find_landmarks
from .periods import Period, Unanchored
from .placing import place
from .readings import RawTimex, Reading
from .tense import sentence_ends
from .units import DAY, MINUTE, WEEK
from .windows import find_windows

_remembered_parse = lru_cache(maxsize=20_000)(parse)

_NUMERIC_DATE = re.compile(r"(?<![\d/.-])(\d\d?)([-/.])(\d\d?)\2(?:\d{4}|\d\d)(?![\d/])")
_MONTH_FIRST = frozenset(["US", "CA", "PH", "CN", "JP", "KR", "TW", "HU"])
_DATELINE_REACH = 400
_BEFORE_A_DATELINE = re.compile(
    r"(?:^|\n)\W*(?:[^\n]{0,60}[,:(|—–-]|(?:Published|Updated|Posted|Dated)(?: on)?)?\s*$"
)
_AFTER_A_DATELINE = re.compile(r"[ \t]*(?:$|[\r\n(|:\])—–-]|/[A-Z])")
_KIND_RANKS = {
    "range": 3,
    "time": 3,
    "date": 3,
    "recurrence": 2,
    "age": 2,
    "duration": 1,
    "vague": 0,
}


@dataclass(frozen=True)
class Settings:
    """The component's settings, once checked."""

    country: str = "US"
    prefer: str | None = None
    date_order: str | None = None


@dataclass(slots=True)
class _Window:
    start: int
    phrases: range
    expressions: list[Expression]


def resolve(
    text: str, phrases: Sequence[tuple[int, int]], now: Period | None, settings: Settings
) -> list[Reading | None]:
    """The value of each phrase, given by its characters. Timexes count from the phrase's start."""
    windows = _parsed(text, phrases, settings)
    context = Context(text, now, settings.country, settings.prefer)
    context.is_narrative = _is_narrative(windows, now)
    if now is None:
        _find_reference(windows, context)
    if context.is_narrative:
        context.landmarks = find_landmarks(_dated(windows), text)
    results: list[Reading | None] = [None] * len(phrases)
    for number, window in enumerate(windows):
        readings = []
        for expression in window.expressions:
            start, end = window.start + expression.start, window.start + expression.end
            if _has_no_day(expression):
                _look_ahead(windows[number : number + 3], start, end, context)
            context.move_to(start, end)
            readings += evaluate(expression, context)
            told = context.told if context.told_at == end and not context.is_given else None
            if told and _is_full_date(expression) and not _is_a_birth(text, start):
                context.now = told.around(told.start, DAY)
        if readings:
            _assign(readings, window, phrases, results)
    return results


def _parsed(text: str, phrases: Sequence[tuple[int, int]], settings: Settings) -> list[_Window]:
    windows = []
    order, is_order_known = settings.date_order, settings.date_order is not None
    for start, words, first, last in find_windows(text, phrases):
        parsed: Parse = _remembered_parse(words, order)
        if parsed.needs_order and not is_order_known:
            order, is_order_known = _date_order(text, settings.country), True
            parsed = _remembered_parse(words, order)
        # Only what the tagger took for a time counts, and not a year or a weekday beside it.
        expressions = []
        for expression in parsed.expressions:
            for phrase_start, phrase_end in phrases[first:last]:
                if phrase_start < start + expression.end and start + expression.start < phrase_end:
                    expressions.append(expression)
                    break
        if expressions:
            windows.append(_Window(start, range(first, last), expressions))
    return windows


def _date_order(text: str, country: str) -> str | None:
    """The order of most of a text's unambiguous dates, or else the country's."""
    day_first = 0
    for found in _NUMERIC_DATE.finditer(text):
        first, second = int(found[1]), int(found[3])
        if 1 <= min(first, second) <= 12 < max(first, second) <= 31:
            day_first += 1 if first > second else -1
    if day_first:
        return "DMY" if day_first > 0 else "MDY"
    return None if country in _MONTH_FIRST else "DMY"


def _first_moment(expression: Expression) -> Moment | None:
    if type(expression) is Range:
        return expression.last or expression.first
    return expression if type(expression) is Moment else None


def _dated(windows: list[_Window]) -> list[tuple[int, Expression, Moment]]:
    """Each expression that has a year, after its window's start and before that moment."""
    moments = ((w.start, e, _first_moment(e)) for w in windows for e in w.expressions)
    return [(at, e, m) for at, e, m in moments if m and type(m.parts[0]) is Years]


def _is_narrative(windows: list[_Window], now: Period | None) -> bool:
    """Whether years far outnumber the words that count from today, such as "Tuesday"."""
    years = from_today = 0
    for window in windows:
        for expression in window.expressions:
            if moment := _first_moment(expression):
                top = moment.parts[0]
                if type(top) is Years:
                    is_this_year = now is not None and top.year == now.start.year
                    years += not is_this_year
                    from_today += is_this_year
                elif type(top) is Relative or type(top) is Shift:
                    from_today += top.origin == "now" and top.unit != MINUTE
                else:
                    from_today += top.cycle == WEEK
    return years > 3 * from_today


def _is_full_date(expression: Expression) -> bool:
    if type(expression) is not Moment or type(expression.parts[0]) is not Years:
        return False
    return expression.parts[-1].unit <= DAY and expression.parts[0].year > 0


def _is_a_birth(text: str, start: int) -> bool:
    before = text[max(start - 16, 0) : start].lower()
    return any(word in before for word in ("born", "birth", "dob"))


def _find_reference(windows: list[_Window], context: Context) -> None:
    """Take a dateline for the document's date, or else for now the first full date."""
    text = context.text
    for window in windows:
        for expression in filter(_is_full_date, window.expressions):
            assert isinstance(expression, Moment)
            start, end = window.start + expression.start, window.start + expression.end
            if context.now is not None and start > _DATELINE_REACH:
                return
            try:
                period = place(expression, context)
            except (ValueError, OverflowError, Unanchored):
                continue
            is_dateline = start <= _DATELINE_REACH and _BEFORE_A_DATELINE.search(text, 0, start)
            if is_dateline and _AFTER_A_DATELINE.match(text, end):
                context.now = period if period.unit <= MINUTE else period.around(period.start, DAY)
                context.is_given = True
                return
            if context.now is None and not _is_a_birth(text, start):
                context.now = period.around(period.start, DAY)


def _has_no_day(expression: Expression) -> bool:
    moment = _first_moment(expression)
    if type(expression) is Range and expression.first and expression.first.parts[0].cycle != DAY:
        return False
    return moment is not None and moment.parts[0].cycle == DAY


def _look_ahead(windows: list[_Window], start: int, end: int, context: Context) -> None:
    """Let the day in "at 3 pm (1400 GMT) on Friday" be told before its times."""
    context.move_to(start, end)
    following = ((w.start, e) for w in windows for e in w.expressions if w.start + e.start >= end)
    at, day = next(((at, e) for at, e in following if not _has_no_day(e)), (0, None))
    if type(day) is not Moment or context.is_told_here():
        return
    # A day with its own time counts only as in "11am PT / 2pm ET on Friday".
    is_beside = at + day.start - end <= len(" or ")
    if day.parts[-1].unit != DAY and not (is_beside and day.parts[-1].unit < DAY):
        return
    stands_alone = "told" not in (day.origin, getattr(day.parts[0], "origin", None))
    if stands_alone and not sentence_ends(context.text, end, at + day.start):
        context.move_to(at + day.start, at + day.end)
        evaluate(day, context)
        context.told_at = min(context.told_at, start)


def _assign(
    readings: list[Reading],
    window: _Window,
    phrases: Sequence[tuple[int, int]],
    results: list[Reading | None],
) -> None:
    """Give each phrase the most telling value that it overlaps, and each timex to one phrase."""
    if len(readings) == len(window.phrases) == 1:  # The usual case.
        index = window.phrases[0]
        readings[0].timexes = _from(phrases[index][0] - window.start, readings[0].timexes)
        results[index] = readings[0]
        return
    left = [timex for reading in readings for timex in reading.timexes]
    for index in window.phrases:
        start, end = (at - window.start for at in phrases[index])
        own = [r for r in readings if r.extent[0] < end and start < r.extent[1]]
        if not own:
            continue
        best = own[0] if len(own) == 1 else _best(own)
        is_last = index == window.phrases[-1]
        following = 0 if is_last else phrases[index + 1][0] - window.start
        marked = [timex for reading in own for timex in reading.timexes]
        taken = [t for t in left if t in marked and (is_last or t[0] < end or t[1] <= following)]
        left = [timex for timex in left if timex not in taken]
        results[index] = replace(best, timexes=_from(start, taken))


def _from(start: int, timexes: list[RawTimex]) -> list[RawTimex]:
    return [(a - start, b - start, type_, value, mod) for a, b, type_, value, mod in timexes]


def _best(readings: list[Reading]) -> Reading:
    """The first dated value, a bare year last. Dates that adjoin make a range: "May and June"."""
    best = max(readings, key=lambda r: (_KIND_RANKS[r.kind], not r.value.isdigit()))
    for other in readings:
        if other.kind == "date" and best.end is not None and best.end == other.start:
            value = f"{best.value.split('/')[0]}/{other.value.split('/')[-1]}"
            best = Reading(
                "range", best.start, other.end, value, best.is_approximate, [], best.extent
            )
    return best
