"""Placing a moment on the calendar, in a context."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from .context import Context
from .expressions import (
    Clock,
    Enclosing,
    Moment,
    Nth,
    Numbered,
    Part,
    Relative,
    SameQuarter,
    Shift,
    Years,
)
from .narrowing import narrow
from .periods import (
    BC_SHIFT,
    ONE_DAY,
    NoSuchDate,
    Period,
    Unanchored,
    add,
    whole_terms,
    years,
)
from .tense import FUTURE, PAST, PRESENT
from .units import DAY, DAYPART, HOUR, MINUTE, MONTH, QUARTER, SEASON, SECOND, WEEK, WEEKEND, YEAR

_LONGEST_SEARCH = 8  # In cycles: 29 February can be eight years away.
_YEARS_AHEAD = 20  # A two-digit year is at most this far after the reference.
_CENTURY_WITH_NO_REFERENCE = 2049
_NO_TIME, _SOON = timedelta(0), timedelta(hours=6)
_SEQUEL = timedelta(days=45)  # A date this soon after another in its sentence follows it.
_WAKING = 6  # The first hour that a bare number is taken for.
# How much farther a date may lie the way that the context leans, and still be the one meant.
_LEAN_OF_A_FAR_VERB = 3.0
_LEAN_OF_THE_PRESENT = 10.0
_LEAN_OF_A_STORY = 1.4


def place(moment: Moment, context: Context) -> Period:
    """The period of a moment. Raises `NoSuchDate` or `Unanchored` if it has none."""
    parts = moment.parts
    if parts[0].cycle is None:
        return _narrowed(_anchor(parts[0], context), parts[1:], context)
    if moment.step is not None:
        return _stepped(moment, context)
    return _in_context(parts, context)


def _narrowed(period: Period, parts: Sequence[Part], context: Context) -> Period:
    for part in parts:
        if type(part) is SameQuarter:
            period = _same_quarter(period, context)
        else:
            period = narrow(period, part, context.country)
    return period


def _same_quarter(year: Period, context: Context) -> Period:
    """The quarter of a year that matches the one reported on. With none, the year will do."""
    if context.quarter is None:
        return year
    return year.around(year.start.replace(month=context.quarter.start.month), QUARTER)


def origin_of(origin: Moment | str, context: Context, sign: int, unit: int) -> Period:
    """The period that an offset in this direction and unit counts from."""
    if isinstance(origin, Moment):
        return place(origin, context)
    if origin == "told":
        return context.last_told(needs_one=sign >= 0 or unit < MONTH)
    if origin == "either" and unit == DAY and context.is_told_here():
        told = context.last_told()
        if told.unit <= DAY:  # "On Tuesday, and again later in the day"
            return told
    if unit != MINUTE and origin != "either" and context.is_quoted_in_history():
        return context.current_story() or context.today()
    if origin == "either" or (origin == "this" and context.is_history() and context.tense == PAST):
        return context.current_story() or context.today()
    return context.today()


def _anchor(part: Part, context: Context) -> Period:
    """The period of a part that needs no coarser one."""
    if type(part) is Years:
        context.follows_story = True
        if part.is_short and part.unit > YEAR and context.is_about_weather():
            raise NoSuchDate  # "Highs in the 30s"
        year = _full_year(part, context) if part.is_short else part.year
        return years(year, part.unit, context.now.zone if context.now else None)
    if type(part) is Relative:
        if part.unit == QUARTER and part.origin == "told" and context.quarter:
            origin = context.quarter
        elif part.unit == QUARTER and part.origin == "told":
            return context.today().around(context.today().start, QUARTER, part.step or -1)
        else:
            origin = origin_of(part.origin, context, part.step, part.unit)
        if origin.unit > part.unit or origin.is_run:
            if part.unit < DAY and not part.step and origin is context.now:
                return origin
            if not origin.is_run:
                raise Unanchored(origin)
        return origin.around(origin.start, part.unit, part.step)
    if type(part) is Shift:
        return _shifted(part, context)
    assert type(part) is Enclosing
    inner = place(part.inner, context)
    # The weekend of a Monday is the one that has just ended.
    return inner.around(inner.start - ONE_DAY * (part.unit == WEEKEND), part.unit)


def _full_year(part: Years, context: Context) -> int:
    latest = _CENTURY_WITH_NO_REFERENCE
    story = context.told if context.told_at in context.landmarks.asides else context.story
    if context.is_narrative and story and not story.is_bc:
        latest = story.start.year + 49
    elif context.now:
        latest = context.now.start.year + (_YEARS_AHEAD if part.unit == YEAR else 0)
    return latest - (latest - part.year) % 100


def _shifted(shift: Shift, context: Context) -> Period:
    amount, unit = shift.amount, shift.unit
    if amount.terms[0][0] is None:
        raise Unanchored
    is_a_year_back = amount.terms == ((1, YEAR),) and shift.sign < 0
    quarter = context.quarter if unit == QUARTER or not context.is_narrative else None
    if is_a_year_back and quarter and isinstance(shift.origin, str):
        # A report on a quarter compares it with the same quarter of the year before.
        return quarter.around(quarter.start, QUARTER, -4)
    if unit == QUARTER and shift.origin == "told":
        return context.today().around(context.today().start, QUARTER, -5)
    origin = origin_of(shift.origin, context, shift.sign, unit)
    terms = whole_terms(amount)
    if unit >= YEAR and origin.unit <= YEAR:
        year = origin.start.year - BC_SHIFT * origin.is_bc + shift.sign * terms[MONTH] // 12
        return years(year, YEAR, origin.zone)
    if origin.unit > max(unit, DAY) and not (origin.unit == SEASON and unit == MONTH):
        if not isinstance(shift.origin, Moment):
            raise Unanchored(origin if unit < MONTH else None)
        # "Two days before March" counts from its first day, and "after" from its last.
        origin = origin.around(origin.start if shift.sign < 0 else origin.end - ONE_DAY, DAY)
    time = origin.start
    if unit < DAYPART <= origin.unit:
        if isinstance(shift.origin, Moment) and origin.unit == DAYPART:
            time = origin.start + (origin.end - origin.start) / 2
            unit = HOUR
        else:  # With no time of day to count from, only the day can be told.
            time, unit = time + ONE_DAY / 2, DAY
            if amount.terms[0][1] < DAY and terms[SECOND] < ONE_DAY.total_seconds():
                return origin.around(time, DAY)
    elif unit == DAY and origin.unit < DAYPART and amount.terms[-1][1] < DAY:
        unit = MINUTE
    if origin.unit == SEASON and unit == SEASON:
        start, end = (add(t, amount, shift.sign, origin.zone) for t in (origin.start, origin.end))
        return origin.inner(start, end, SEASON, origin.name)
    return origin.around(add(time, amount, shift.sign, origin.zone), unit)


def _occurrence(parts: Sequence[Part], near: Period, step: int, context: Context) -> Period | None:
    """The moment in the cycle that is `step` cycles from a period's start."""
    assert parts[0].cycle is not None
    try:
        return _narrowed(near.around(near.start, parts[0].cycle, step), parts, context)
    except NoSuchDate:
        return None


def next_from(
    parts: Sequence[Part], near: Period, sign: int, context: Context, is_strict: bool = False
) -> Period:
    """The nearest occurrence after a period (`sign` 1) or before it (-1).

    One that overlaps the period counts, unless `is_strict`.
    """
    # A winter, a night and a midnight reach into the next cycle.
    reaches_on = sign > 0 and (parts[0].unit == SEASON or parts[0].cycle == DAY)
    for step in range(-reaches_on, _LONGEST_SEARCH + 1):
        found = _occurrence(parts, near, sign * step, context)
        if found is None:
            continue
        if is_strict:
            is_beyond = found.start > near.start if sign > 0 else found.end <= near.start
            if sign > 0 and near.unit > found.unit:
                is_beyond = found.start >= near.end
        else:
            is_beyond = found.end > near.start if sign > 0 else found.start < near.end
        if is_beyond:
            return found
    raise NoSuchDate


def _stepped(moment: Moment, context: Context) -> Period:
    """ "Last Friday", "this summer", "that June", "the second Monday after X"."""
    step = moment.step or 0
    origin = origin_of(moment.origin, context, step, moment.parts[0].unit)
    cycle = moment.parts[0].cycle
    assert cycle is not None
    if origin.unit > cycle and moment.origin == "told":
        raise Unanchored
    days = [part for part in moment.parts if part.unit >= DAY]
    times = moment.parts[len(days) :]
    if step == 0:
        found = _this(days, origin, moment.origin == "now", context)
    elif step > 0 and cycle == WEEK and moment.origin == "now":
        found = _narrowed(origin.around(origin.start, WEEK, step), days, context)
    else:
        found = origin
        if step > 0 and origin.unit > days[-1].unit:
            found = origin.around(origin.end - ONE_DAY, DAY)
        for _ in range(abs(step)):
            found = next_from(days, found, 1 if step > 0 else -1, context, is_strict=True)
    return _narrowed(found, times, context)


def _this(parts: Sequence[Part], origin: Period, is_now: bool, context: Context) -> Period:
    found = _occurrence(parts, origin, 0, context)
    if found is None:
        raise NoSuchDate
    if parts[0].unit == SEASON and origin.unit < YEAR:
        before = _occurrence(parts, origin, -1, context)
        if before and before.end > origin.start:
            return before
    if is_now:
        tense = context.prefer or context.tense
        if found.end <= origin.start and (tense == FUTURE or (tense != PAST and found.unit < WEEK)):
            return next_from(parts, origin, 1, context)
        if found.start >= origin.end and tense == PAST:
            before = next_from(parts, origin, -1, context)
            return (
                before
                if _distance(before, origin) < _distance(found, origin) or found.unit < WEEK
                else found
            )
    return found


def _in_context(parts: Sequence[Part], context: Context) -> Period:
    """ "Friday", "5 May" or "3 pm", which the dates told and the tense must settle."""
    top = parts[0]
    if top.cycle == DAY:
        return _time_of_day(parts, context)
    days = [part for part in parts if part.unit >= DAY]
    times = parts[len(days) :]
    if found := _by_weekday(days, context):
        return _narrowed(found, times, context)
    story = context.current_story(is_weekday=top.cycle == WEEK)
    told = context.told
    if (
        story is None
        and top.cycle != WEEK
        and told
        and told.unit <= MONTH
        and context.is_told_here()
    ):
        # "It began on 20 March and went on into April."
        found = next_from(days, told, 1, context)
        if (
            _distance(found, told) < (_SEQUEL if top.cycle == YEAR else _SEQUEL / 3)
            and not context.prefer
        ):
            return _narrowed(found, times, context)
    if story is not None:
        assert top.cycle is not None
        if story.unit > top.cycle:
            raise Unanchored
        found = _in_story(days, story, context)
    else:
        found = _by_tense(days, context)
    return _narrowed(found, times, context)


def _in_story(parts: Sequence[Part], story: Period, context: Context) -> Period:
    """The likeliest occurrence for a story: in its year, the next or last, or one named nearby."""
    if parts[0].cycle != YEAR:
        own = _occurrence(parts, story, 0, context) if story.unit == parts[0].cycle else None
        return own or _nearest(parts, story, 1, _LEAN_OF_A_STORY, context)
    landmarks, at = context.landmarks, context.start
    span = _in_years(story.start, story), _in_years(story.end - ONE_DAY, story)
    year = int(span[0] // 1)
    steps = {-1, 0, 1}
    if context.is_history():
        steps.update(
            named - year for named in landmarks.nearby_years(at) if (named > 0) == (year > 0)
        )
    candidates = filter(None, (_occurrence(parts, story, step, context) for step in sorted(steps)))

    def cost(period: Period) -> float:
        time = min(
            max(span[0], _in_years(period.start, period)), _in_years(period.end - ONE_DAY, period)
        )
        return landmarks.cost(at, time, span)

    return min(candidates, key=cost, default=None) or next_from(parts, story, 1, context)


def _in_years(time: datetime, era: Period) -> float:
    return time.year - BC_SHIFT * era.is_bc + (time.month - 1 + (time.day - 1) / 31) / 12


def _by_weekday(parts: Sequence[Part], context: Context) -> Period | None:
    """Take "Friday the 13th" for the 13th near the document's date that is a Friday."""
    last, now = parts[-1], context.now
    if len(parts) == 1 or type(last) is not Numbered or last.cycle != WEEK or now is None:
        return None
    if context.prefer or parts[-2].unit != DAY or (context.story and context.is_history()):
        return None
    found = (_occurrence(parts, now, step, context) for step in (0, 1, -1))
    return next((day for day in found if day and day.start.weekday() == last.number), None)


def _by_tense(parts: Sequence[Part], context: Context) -> Period:
    today = context.today()
    top = parts[0]
    if type(top) is Nth and not context.prefer and (own := _occurrence(parts, today, 0, context)):
        return own
    if context.prefer:
        return next_from(parts, today, -1 if context.prefer == PAST else 1, context)
    tense = context.tense
    if top.cycle == WEEK or (top.unit == QUARTER and tense != FUTURE):
        is_past = tense == PAST or top.unit == QUARTER
        if top.unit == DAY and not context.is_tense_sure:
            return _nearest(parts, today, -1 if is_past else 1, _LEAN_OF_A_FAR_VERB, context)
        return next_from(parts, today, -1 if is_past else 1, context)
    sign = -1 if tense == PAST else 1
    if tense is None or top.unit == QUARTER or (tense == PRESENT and not context.is_tense_sure):
        return _nearest(parts, today, 1, 1.0, context)
    if not context.is_tense_sure:
        return _nearest(parts, today, sign, _LEAN_OF_A_FAR_VERB, context)
    if tense == PRESENT:
        return _nearest(parts, today, sign, _LEAN_OF_THE_PRESENT, context)
    if top.cycle == YEAR:  # The writer's day may be one off the document's, in another zone.
        today = today.around(today.start, DAY, -sign * (parts[-1].unit == DAY))
    return next_from(parts, today, sign, context)


def _nearest(
    parts: Sequence[Part], near: Period, sign: int, lean: float, context: Context
) -> Period:
    """The occurrence on the side of `sign`, unless the other is `lean` times nearer."""
    likely = next_from(parts, near, sign, context)
    distance = _distance(likely, near)
    if distance:
        other = next_from(parts, near, -sign, context)
        if _distance(other, near) * lean < distance:
            return other
    return likely


def _distance(one: Period, other: Period) -> timedelta:
    if one.start < other.end and other.start < one.end:
        return _NO_TIME
    return abs((one.start - other.start) + (one.end - other.end)) / 2


def _time_of_day(parts: Sequence[Part], context: Context) -> Period:
    told, now = context.told, context.now
    if told is not None and told.unit <= WEEKEND:
        is_past = now is None or told.is_bc or told.start <= now.start
        against = (FUTURE, PRESENT) if is_past else (PAST,)
        if context.is_told_here() or context.is_history() or context.tense not in against:
            return _narrowed(context.last_told(), parts, context)
    if told is not None and told.unit > WEEKEND and context.current_story():
        raise Unanchored
    today = context.today()
    if context.prefer is None and today.unit == DAY:
        is_last_night = parts[0].unit == DAYPART and getattr(parts[0], "name", "") == "overnight"
        step = -1 if is_last_night and context.tense == PAST else 0
        return _narrowed(today.around(today.start, DAY, step), parts, context)
    tense = context.prefer or context.tense
    if type(time := parts[0]) is Clock and not time.is_sure and not time.zone:
        # "There by 7:45", sent at 19:30, means this evening.
        sign = -1 if tense == PAST else 1
        for hour in (time.hour % 12, time.hour % 12 + 12):
            found = _narrowed(today, [replace(time, hour=hour, is_sure=True)], context)
            if _NO_TIME <= (found.start - today.start) * sign <= _SOON and hour >= _WAKING:
                return found
    if tense in (PAST, FUTURE) and not (type(parts[-1]) is Clock and parts[-1].zone):
        return next_from(parts, today, -1 if tense == PAST else 1, context)
    return _narrowed(today, parts, context)
