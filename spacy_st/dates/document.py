"""Resolving all the time phrases of one text, in order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .context import Context
from .evaluation import evaluate
from .expressions import Clock, Expression, Moment, Range, Relative, Shift, Years
from .landmarks import find_landmarks
from .parsing import Window, parse_phrases
from .periods import Period, Unanchored
from .placing import place
from .readings import RawTimex, Reading
from .tense import sentence_ends
from .units import DAY, MINUTE, MONTH, QUARTER, WEEK, YEAR

_DATELINE_REACH = 400
_SHORT_GAP = 16
_NO_YEAR = 10_000
_WEIGHT_OF_A_BARE_DATE = 0.5  # Towards a narrative, in a text that opens with a year long past.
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


def resolve(
    text: str, phrases: Sequence[tuple[int, int]], now: Period | None, settings: Settings
) -> list[Reading | None]:
    """The value of each phrase, given by its characters. Timexes count from the phrase's start."""
    windows = parse_phrases(text, phrases, settings.date_order, settings.country)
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
            if _has_no_day(expression) and (time := _first_moment(expression)):
                _look_ahead(windows[number : number + 3], time, start, end, context)
            context.move_to(start, end)
            readings += evaluate(expression, context)
            told = context.told if context.told_at == end and not context.is_given else None
            if told and _is_full_date(expression) and not _is_a_birth(text, start):
                context.now = told.around(told.start, DAY)
        if readings:
            _assign(readings, window, phrases, results)
    return results


def _first_moment(expression: Expression) -> Moment | None:
    if type(expression) is Range:
        return expression.last or expression.first
    return expression if type(expression) is Moment else None


def _dated(windows: list[Window]) -> list[tuple[int, Expression, Moment]]:
    """Each expression that has a year, after its window's start and before that moment."""
    moments = ((w.start, e, _first_moment(e)) for w in windows for e in w.expressions)
    return [(at, e, m) for at, e, m in moments if m and type(m.parts[0]) is Years]


def _is_narrative(windows: list[Window], now: Period | None) -> bool:
    """Whether years far outnumber the words that count from today, such as "Tuesday"."""
    years, from_today = 0.0, 0
    opens_with_a_year = None
    this_year = now.start.year if now else _NO_YEAR
    for window in windows:
        for expression in window.expressions:
            if moment := _first_moment(expression):
                top = moment.parts[0]
                if opens_with_a_year is None:
                    opens_with_a_year = type(top) is Years and not 0 <= this_year - top.year <= 1
                if type(top) is Years:
                    is_recent = top.year == this_year - 1 and not opens_with_a_year
                    years += top.year != this_year and not is_recent
                    from_today += top.year == this_year
                elif top.unit == MONTH and top.cycle == YEAR:
                    years += _WEIGHT_OF_A_BARE_DATE * (opens_with_a_year and moment.step is None)
                elif type(top) is Relative or type(top) is Shift:
                    from_today += top.origin == "now" and top.unit != MINUTE
                else:
                    from_today += top.cycle == WEEK or top.unit == QUARTER
    return years > 3 * from_today


def _is_full_date(expression: Expression) -> bool:
    if type(expression) is not Moment or type(expression.parts[0]) is not Years:
        return False
    return expression.parts[-1].unit <= DAY and expression.parts[0].year > 0


def _is_a_birth(text: str, start: int) -> bool:
    before = text[max(start - 16, 0) : start].lower()
    return any(word in before for word in ("born", "birth", "dob"))


def _find_reference(windows: list[Window], context: Context) -> None:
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


def _look_ahead(
    windows: list[Window], time: Moment, start: int, end: int, context: Context
) -> None:
    """Let the day in "at 3 pm (1400 GMT) on Friday" be told before its times."""
    context.move_to(start, end)
    following = ((w.start, e) for w in windows for e in w.expressions if w.start + e.start >= end)
    at, day = next(((at, e) for at, e in following if not _has_no_day(e)), (0, None))
    if type(day) is not Moment or context.is_told_here():
        return
    # A day with its own time counts only as in "11am PT / 2pm ET on Friday".
    gap, last = at + day.start - end, day.parts[-1]
    is_beside = gap <= len(" or ")
    if type(last) is Clock and type(own := time.parts[-1]) is Clock and gap <= _SHORT_GAP:
        is_beside |= own.likely_hour < last.likely_hour  # "Doors 7pm, show 8pm on Friday"
    if day.parts[-1].unit != DAY and not (is_beside and day.parts[-1].unit < DAY):
        return
    stands_alone = "told" not in (day.origin, getattr(day.parts[0], "origin", None))
    if stands_alone and not sentence_ends(context.text, end, at + day.start):
        context.move_to(at + day.start, at + day.end)
        evaluate(day, context)
        context.told_at = min(context.told_at, start)


def _assign(
    readings: list[Reading],
    window: Window,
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
    return [(t[0] - start, t[1] - start, *t[2:]) for t in timexes]  # type: ignore[misc]


def _rank(reading: Reading) -> tuple[int, bool]:
    is_now = len(reading.timexes) == 1 and reading.timexes[0][3] == "PRESENT_REF"
    return 0 if is_now else _KIND_RANKS[reading.kind], not reading.value.isdigit()


def _best(readings: list[Reading]) -> Reading:
    """The first dated value, a bare year last. Dates that adjoin make a range: "May and June"."""
    best = max(readings, key=_rank)
    for other in readings:
        if other.kind == "date" and best.end is not None and best.end == other.start:
            value = f"{best.value.split('/')[0]}/{other.value.split('/')[-1]}"
            best = Reading(
                "range", best.start, other.end, value, best.is_approximate, [], best.extent
            )
    return best
