"""The value of a range: closed, open, or an amount that runs from a date."""

from dataclasses import replace

from . import notation
from .context import Context
from .expressions import (
    Moment,
    Range,
    Stretch,
)
from .moment_values import is_now, of_moment, of_period
from .periods import LENGTHS, ONE_DAY, Period, Unanchored, add
from .placing import next_from, origin_of, place
from .readings import Reading, aware, of_duration, of_unanchored
from .tense import PAST
from .units import DAY, DAYPART, MINUTE, MONTH, QUARTER, SECOND, WEEK, YEAR

_DAYS_TO_THE_EVE = 6  # From a weekday to the one before it, in the next week.


def of_range(range_: Range, context: Context) -> list[Reading]:
    """The value of a range, or of each end if they make none."""
    first, last = range_.first, range_.last
    if first is None or last is None:
        return [_open_range(range_, context)]
    extent = range_.start, range_.end
    try:
        start, end = _ends(first, last, range_.is_list, context)
    except Unanchored:
        left, right = of_unanchored(first), of_unanchored(last)
        if range_.is_list:
            return [left, right]
        value = f"{left.value}/{right.value}"
        return [Reading("range", None, None, value, False, left.timexes + right.timexes, extent)]
    if (start.zone is None) != (end.zone is None):
        start, end = (replace(each, zone=start.zone or end.zone) for each in (start, end))
    left, right = of_period(first, start, context), of_period(last, end, context)
    for moment, reading in ((first, left), (last, right)):
        if is_now(moment):
            reading.timexes = [(moment.start, moment.end, "DATE", "PRESENT_REF", None)]
    context.tell(end)
    if range_.is_list:
        return [left, right]
    stop = right.start if end.unit <= MINUTE else right.end
    if left.start and stop and stop <= left.start:
        return [left, right]  # "Brought forward from 2030 to 2028" is no range.
    value = f"{notation.iso_first(start)}/{notation.iso_last(end)}"
    is_approximate = left.is_approximate or right.is_approximate
    timexes = left.timexes + right.timexes
    return [Reading("range", left.start, stop, value, is_approximate, timexes, extent)]


def _ends(first: Moment, last: Moment, is_list: bool, context: Context) -> tuple[Period, Period]:
    """Place the end that says more, and the other at its nearest occurrence from there."""
    if _reach(first) < _reach(last) and not _is_far_apart(first, last):
        end = place(last, context)
        return next_from(first.parts, end, -1, context, first.parts[-1].unit <= MINUTE), end
    start = place(first, context)
    if _reach(last) <= YEAR:
        is_strict = first.parts == last.parts or max(start.unit, last.parts[-1].unit) <= MINUTE
        end = next_from(last.parts, start, 1, context, is_strict)
        if is_list and (end.start - start.start).days == _DAYS_TO_THE_EVE and end.unit == DAY:
            end = next_from(last.parts, start, -1, context)  # "Friday and Thursday"
        return start, end
    follows_story = context.follows_story
    if getattr(last.parts[0], "origin", None) == "told":
        context.tell(start)
    end = place(last, context)
    context.follows_story |= follows_story
    return start, end


def _reach(moment: Moment) -> int:
    """The unit in which a moment comes round. One that never does reaches beyond a year."""
    return (moment.step is None and moment.parts[0].cycle) or YEAR + 1


def _is_far_apart(first: Moment, last: Moment) -> bool:
    """ "From Monday to 5 May" and "from May to 2030" do not start just before their ends."""
    if first.parts[0].cycle == DAY:
        return last.parts[-1].unit > DAYPART
    if len(last.parts) == 1:
        return not is_now(last) and last.step is None
    return first.parts[0].cycle == WEEK and not any(part.cycle == WEEK for part in last.parts)


def _open_range(range_: Range, context: Context) -> Reading:
    moment = range_.first or range_.last
    assert moment is not None
    context.pass_over(moment.start - range_.start)
    if range_.tense:
        context.assume(range_.tense)
    story = context.story
    reading = of_moment(moment, context)
    if range_.tense == PAST and story is None and not context.is_narrative:
        context.story = None  # "Since 1995" looks back from the present.
    reading.extent = range_.start, range_.end
    if reading.kind in ("duration", "vague"):
        return reading
    is_time = reading.kind == "time" and moment.parts[-1].unit <= MINUTE
    period = context.told if reading.start and context.told_at == context.end else None
    is_start = range_.first is not None
    # "After May" starts where May ends, and "until 5 pm" ends where that minute starts.
    edge = reading.start if is_time or is_start != range_.is_strict else reading.end
    value = reading.value.split("/")[0 if is_start else -1]
    if period and range_.is_strict and not is_time and not moment.portion and period.unit > DAYPART:
        unit = period.unit if "/" not in reading.value else DAY
        outside = period.around(period.end if is_start else period.start - ONE_DAY, unit)
        value = notation.iso(outside)
    reading.kind = "range"
    reading.start, reading.end = (edge, None) if is_start else (None, edge)
    reading.value = f"{value}/.." if is_start else f"../{value}"
    return reading


def of_stretch(stretch: Stretch, context: Context) -> Reading:
    """The value of "the past three days". With no date to run from, it is a duration."""
    amount, sign = stretch.amount, stretch.sign
    reading = of_duration(stretch, amount)
    if amount.terms[0][0] is None or (stretch.may_be_duration and context.tense == PAST):
        return reading
    if isinstance(stretch.origin, Moment) and sign < 0:
        context.pass_over(stretch.origin.start - stretch.start)
    try:
        origin = origin_of(stretch.origin, context, sign, amount.terms[-1][1])
    except Unanchored:
        return reading
    is_bygone = stretch.origin == "either" and sign > 0 and not context.follows_story
    if is_bygone and context.tense == PAST and context.is_tense_sure:
        return reading  # "She spent the next two years abroad"
    is_named = isinstance(stretch.origin, Moment)
    finest = amount.terms[-1][1]
    unit = (SECOND if finest == SECOND else MINUTE) if finest < DAY else DAY
    if is_named and origin.unit < DAY:
        unit = min(unit, MINUTE)
    if origin.unit > max(finest, DAY) and not is_named:
        return reading
    if unit < DAY <= origin.unit:  # With no time of day to count from, the days that it may reach.
        unit, reading.is_approximate = DAY, True
        near = origin.end if sign < 0 else origin.start
        far = add(origin.start if sign < 0 else origin.end - LENGTHS[SECOND], amount, sign, None)
        far = origin.around(far, DAY).start if sign < 0 else origin.around(far, DAY).end
    else:
        near = origin.around(origin.start, unit).start
        if unit == DAY and is_named and sign < 0:
            near = origin.end
        elif unit == DAY and not is_named and sign > 0 and not stretch.may_be_duration:
            near = origin.around(origin.start, max(unit, origin.unit)).end
        far = add(near, amount, sign, origin.zone)
        # "The past week" and "within a week" take in today, and the day a week away.
        if unit == DAY and not is_named and sign < 0:
            near += ONE_DAY
        elif unit == DAY and stretch.may_be_duration:
            far += ONE_DAY
    start, end = (far, near) if sign < 0 else (near, far)
    if start == end:
        return reading
    run = origin.inner(start, end, unit)
    last = origin.inner(end, end, unit) if unit < DAY else run
    reading.kind, reading.start, reading.end = "range", aware(start, run), aware(end, run)
    reading.value = f"{notation.iso_first(run)}/{notation.iso_last(last)}"
    if isinstance(stretch.origin, Moment):
        if sign < 0 and amount.terms in (((1, QUARTER),), ((3, MONTH),)):
            _report_on_quarter(stretch, run, reading, context)
        marks = of_period(stretch.origin, origin, context).timexes
        reading.timexes = reading.timexes + marks if stretch.end <= marks[0][0] else marks
        reading.extent = stretch.start, max(stretch.end, stretch.origin.end)
    return reading


def _report_on_quarter(stretch: Stretch, run: Period, reading: Reading, context: Context) -> None:
    """Take "the quarter ended 30 June" for the calendar's quarter that holds most of it."""
    quarter = run.around(run.start + (run.end - run.start) / 2, QUARTER)
    context.report_on(quarter)
    if stretch.amount.terms[0][1] == QUARTER:
        reading.timexes = [(stretch.start, stretch.end, "DATE", notation.timeml(quarter), None)]
