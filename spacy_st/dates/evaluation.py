"""Evaluating an expression in a context, to its value."""

from dataclasses import dataclass
from datetime import datetime

from . import notation
from .context import Context
from .expressions import (
    Amount,
    Duration,
    Expression,
    Moment,
    Range,
    Recurrence,
    Relative,
    Shift,
    Stretch,
    Vague,
)
from .narrowing import portion_of
from .periods import ONE_DAY, Period, Unanchored, add
from .placing import next_from, origin_of, place
from .tense import PAST
from .units import DAY, DAYPART, MINUTE, MONTH, SECOND, WEEK, YEAR
from .words import PORTION_MODS

# The start and end in the parsed text, the type, the value and the modifier.
RawTimex = tuple[int, int, str, str, str | None]
_NOT_AN_OFFSET = ("first", "not", "n't", "n’t", "never", "only", "most", "worst", "best", "est ")


@dataclass(slots=True)
class Reading:
    """The value of one expression. The fields are those of `values.Time`."""

    kind: str
    start: datetime | None
    end: datetime | None
    value: str
    is_approximate: bool
    timexes: list[RawTimex]
    # The characters in the parsed text that this is the value of.
    extent: tuple[int, int]


def evaluate(expression: Expression, context: Context) -> list[Reading]:
    """An expression's value: none if it names no real date, and two for "5 and 9 May"."""
    try:
        if type(expression) is Moment:
            return [_moment(expression, context)]
        if type(expression) is Range:
            return _range(expression, context)
        if type(expression) is Stretch:
            return [_stretch(expression, context)]
    except (ValueError, OverflowError):  # No such date, or one beyond the calendar.
        return []
    if type(expression) is Duration:
        return [_duration(expression, expression.amount, expression.kind)]
    if type(expression) is Recurrence:
        return [_recurrence(expression)]
    if type(expression) is Vague:
        reading = _undated(expression, "vague", "DATE", expression.value, True)
        reading.timexes = reading.timexes if expression.is_timex else []
        return [reading]
    return []


def _undated(
    expression: Expression,
    kind: str,
    type_: str,
    value: str,
    is_approximate: bool = False,
    mod: str | None = None,
) -> Reading:
    extent = expression.start, expression.end
    return Reading(kind, None, None, value, is_approximate, [(*extent, type_, value, mod)], extent)


def _duration(expression: Expression, amount: Amount, kind: str = "duration") -> Reading:
    value = notation.duration(amount)
    is_approximate = amount.mod is not None or "X" in value
    reading = _undated(expression, kind, "DURATION", value, is_approximate, amount.mod)
    if kind == "age":  # TimeML does not mark ages.
        reading.timexes = []
    return reading


def _recurrence(recurrence: Recurrence) -> Reading:
    if not recurrence.parts and recurrence.period:
        return _undated(recurrence, "recurrence", "SET", notation.duration(recurrence.period))
    reading = _undated(recurrence, "recurrence", "SET", notation.pattern(recurrence.parts, True))
    reading.value = notation.pattern(recurrence.parts)
    return reading


def _aware(time: datetime, period: Period) -> datetime | None:
    if period.is_bc:
        return None
    return time.replace(tzinfo=period.zone) if period.zone else time


def _moment(moment: Moment, context: Context) -> Reading:
    top = moment.parts[0]
    if type(top) is Shift and top.may_be_duration and _is_length(context):
        reading = _duration(moment, top.amount)
        reading.timexes = [(moment.start + len("in "), *reading.timexes[0][1:])]
        return reading
    is_now = _is_now(moment)
    if is_now and (not context.is_given or (context.is_narrative and context.tense == PAST)):
        return _undated(moment, "vague", "DATE", "PRESENT_REF", True)
    try:
        period = place(moment, context)
    except Unanchored as error:
        return _unanchored(moment, error.within)
    reading = _placed(moment, period, context)
    if is_now:
        reading.timexes = [(moment.start, moment.end, "DATE", "PRESENT_REF", None)]
    elif not (type(top) is Shift and top.unit >= MONTH and top.sign < 0):
        context.tell(period)  # "Ten years earlier" looks back, and the story stays where it was.
    if type(top) is Shift and isinstance(top.origin, Moment) and reading.start:
        _open_beyond(reading, top)
    return reading


def _is_now(moment: Moment) -> bool:
    return type(moment.parts[0]) is Relative and moment.parts[0].unit == MINUTE


def _open_beyond(reading: Reading, shift: Shift) -> None:
    """Make a range of "more than two weeks after X"."""
    mod, is_after = shift.amount.mod, shift.sign > 0
    if mod in ("MORE_THAN", "EQUAL_OR_MORE"):
        reading.kind = "range"
        reading.value = f"{reading.value}/.." if is_after else f"../{reading.value}"
        reading.start, reading.end = (reading.start, None) if is_after else (None, reading.end)


def _is_length(context: Context) -> bool:
    """Tell "done in three days" and "the worst in years" from "I leave in three days"."""
    if context.prefer == PAST or context.tense == PAST:
        return True
    before = context.text[max(context.start - 40, 0) : context.start].rpartition(". ")[2]
    return context.tense != "future" and any(cue in before for cue in _NOT_AN_OFFSET)


def _unanchored(moment: Moment, within: Period | None = None) -> Reading:
    kind = "time" if moment.parts[-1].unit < DAY else "date"
    value = notation.pattern(moment.parts, is_timeml=True)
    year = (
        f"{within.start.year:04}" if within and within.unit <= YEAR and not within.is_bc else "XXXX"
    )
    value = year + value[4:]
    mod = PORTION_MODS[moment.portion] if moment.portion else None
    reading = _undated(moment, kind, kind.upper(), value, moment.is_approximate or bool(mod), mod)
    reading.value = year + notation.pattern(moment.parts)[4:]
    return reading


def _placed(moment: Moment, period: Period, context: Context) -> Reading:
    start, end = period.start, period.end
    mod = "APPROX" if moment.is_approximate else None
    if moment.portion:
        is_told = getattr(moment.parts[0], "origin", "now") == "told" or context.follows_story
        start, end = portion_of(period, moment.portion, context.told if is_told else context.now)
        mod = PORTION_MODS[moment.portion] or mod
    is_approximate = mod is not None and moment.portion not in ("first half", "second half")
    value = notation.iso(period)
    marked = value if DAY == period.unit and not period.is_bc else notation.timeml(period)
    type_ = "TIME" if period.unit < DAY else "DATE"
    top, first = moment.parts[0], moment.start
    if type(top) is Shift:
        is_approximate |= top.amount.mod is not None or top.amount.is_guess
        is_approximate |= top.unit < DAYPART < period.unit
        mod = mod or top.amount.mod
        first += len("in ") * top.may_be_duration
        if top.amount.terms[-1][1] == WEEK and period.unit == DAY and top.origin == "now":
            marked = notation.week_of(period)
    kind = "range" if period.is_run else type_.lower()
    if period.is_run:
        type_, marked = "DURATION", _length(period, moment.parts[-1].unit)
    timexes = [(first, moment.end, type_, marked, mod)]
    extent = moment.start, moment.end
    return Reading(
        kind, _aware(start, period), _aware(end, period), value, is_approximate, timexes, extent
    )


def _length(run: Period, unit: int) -> str:
    if unit == WEEK:
        return f"P{(run.end - run.start).days // 7}W"
    if run.unit < MONTH:
        return f"P{(run.end - run.start).days}D"
    months = (run.end.year - run.start.year) * 12 + run.end.month - run.start.month
    return f"P{months}M" if run.unit < YEAR else f"P{months // 12}Y"


def _range(range_: Range, context: Context) -> list[Reading]:
    first, last = range_.first, range_.last
    if first is None or last is None:
        return [_open_range(range_, context)]
    extent = range_.start, range_.end
    try:
        start, end = _ends(first, last, context)
    except Unanchored:
        left, right = _unanchored(first), _unanchored(last)
        if range_.is_list:
            return [left, right]
        value = f"{left.value}/{right.value}"
        return [Reading("range", None, None, value, False, left.timexes + right.timexes, extent)]
    left, right = _placed(first, start, context), _placed(last, end, context)
    for moment, reading in ((first, left), (last, right)):
        if _is_now(moment):
            reading.timexes = [(moment.start, moment.end, "DATE", "PRESENT_REF", None)]
    context.tell(end)
    if range_.is_list:
        return [left, right]
    if start.is_bc == end.is_bc and start.zone == end.zone and end.end <= start.start:
        return [left, right]  # "Fell to 1990 from 1995" and the like are no range.
    stop = right.start if end.unit <= MINUTE else right.end
    value = f"{notation.iso_first(start)}/{notation.iso_last(end)}"
    is_approximate = left.is_approximate or right.is_approximate
    timexes = left.timexes + (right.timexes if last.start < last.end else [])
    if last.start == last.end:
        left.extent = extent
        return [left]
    return [Reading("range", left.start, stop, value, is_approximate, timexes, extent)]


def _ends(first: Moment, last: Moment, context: Context) -> tuple[Period, Period]:
    """Place the end that says more, and the other at its nearest occurrence from there."""
    cycles = [
        YEAR + 1 if m.step is not None else m.parts[0].cycle or YEAR + 1 for m in (first, last)
    ]
    if cycles[0] < cycles[1] and first.parts[0].unit <= max(last.parts[-1].unit, MONTH) + 3:
        end = place(last, context)
        if not _is_deictic(last) or first.parts[0].cycle == DAY or len(last.parts) > 1:
            is_strict = first.parts[-1].unit <= MINUTE
            start = next_from(first.parts, end, -1, context, is_strict)
            return start, end
    start = place(first, context)
    if cycles[1] > YEAR:
        story = context.follows_story
        if getattr(last.parts[0], "origin", None) == "told":
            context.tell(start)
        end = place(last, context)
        context.follows_story |= story
        return start, end
    is_strict = last.parts[-1].unit <= MINUTE or first.parts == last.parts
    return start, next_from(
        last.parts, start, 1, context, is_strict and start.unit < DAY or first.parts == last.parts
    )


def _is_deictic(moment: Moment) -> bool:
    return type(moment.parts[0]) is Shift


def _open_range(range_: Range, context: Context) -> Reading:
    moment = range_.first or range_.last
    assert moment is not None
    if range_.tense:
        context.assume(range_.tense)
    reading = _moment(moment, context)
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


def _stretch(stretch: Stretch, context: Context) -> Reading:
    amount, sign = stretch.amount, stretch.sign
    reading = _duration(stretch, amount)
    if amount.terms[0][0] is None or (stretch.may_be_duration and context.tense == PAST):
        return reading
    try:
        origin = origin_of(stretch.origin, context, sign)
    except Unanchored:
        return reading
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
        far = add(origin.start if sign < 0 else origin.end - ONE_DAY / 86400, amount, sign, None)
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
    run = origin.inner(start, end, unit)
    last = origin.inner(end, end, unit) if unit < DAY else run
    reading.kind, reading.start, reading.end = "range", _aware(start, run), _aware(end, run)
    reading.value = f"{notation.iso_first(run)}/{notation.iso_last(last)}"
    if isinstance(stretch.origin, Moment):
        reading.timexes += _placed(stretch.origin, origin, context).timexes
        reading.timexes.sort()
        if reading.timexes[0][1] > reading.timexes[1][0]:
            reading.timexes = _placed(stretch.origin, origin, context).timexes
        reading.extent = stretch.start, max(stretch.end, stretch.origin.end)
    return reading
