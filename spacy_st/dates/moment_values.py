"""The value of a moment."""

from . import notation
from .context import Context
from .expressions import (
    Moment,
    Nth,
    Relative,
    Shift,
)
from .narrowing import portion_of
from .periods import Period, Unanchored
from .placing import place
from .readings import RawTimex, Reading, aware, of_duration, of_unanchored, undated
from .tense import PAST
from .units import DAY, DAYPART, MINUTE, MONTH, WEEK, YEAR
from .words import PORTION_MODS

_NOT_AN_OFFSET = ["first", "not", "n't", "n’t", "never", "only", "most", "worst", "best", "est "]
_NOT_AN_OFFSET += ["second ", "third ", "fourth ", "twice ", " times "]


def of_moment(moment: Moment, context: Context) -> Reading:
    """The value of a moment, which then counts as told."""
    top = moment.parts[0]
    if type(top) is Shift and top.may_be_duration and _is_length(context):
        reading = of_duration(moment, top.amount)
        reading.timexes = [(moment.start + len("in "), moment.end, *reading.timexes[0][2:5])]
        return reading
    says_now = is_now(moment)
    if says_now and (not context.is_given or (context.is_narrative and context.tense == PAST)):
        return undated(moment, "vague", "DATE", "PRESENT_REF", True)
    try:
        period = place(moment, context)
    except Unanchored as error:
        reading = of_unanchored(moment, error.within)
        if type(top) is Shift and top.origin == "told" and not context.is_narrative:
            reading.timexes = of_duration(moment, top.amount).timexes
        return reading
    reading = of_period(moment, period, context)
    if says_now:
        reading.timexes = [(moment.start, moment.end, "DATE", "PRESENT_REF", None)]
    elif not (type(top) is Shift and top.unit >= MONTH and top.sign < 0):
        context.tell(period)  # "Ten years earlier" looks back, and the story stays where it was.
    if (
        type(top) is Shift
        and reading.start
        and (top.sign > 0 or isinstance(top.origin, Moment))
        and top.origin != "told"
    ):
        _open_beyond(reading, top)
    return reading


def is_now(moment: Moment) -> bool:
    """Whether a moment is the word "now"."""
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
    if context.prefer == PAST or context.tense == PAST or context.is_history():
        return True
    before = context.text[max(context.start - 40, 0) : context.start].rpartition(". ")[2]
    return context.tense != "future" and any(cue in before for cue in _NOT_AN_OFFSET)


def of_period(moment: Moment, period: Period, context: Context) -> Reading:
    """The value of a moment that has been placed."""
    start, end = period.start, period.end
    mod = "APPROX" if moment.is_approximate else None
    if moment.portion:
        is_told = getattr(moment.parts[0], "origin", "now") == "told" or context.follows_story
        start, end = portion_of(period, moment.portion, context.told if is_told else context.now)
        mod = PORTION_MODS[moment.portion] or mod
    is_approximate = mod is not None and moment.portion not in ("first half", "second half")
    value = notation.iso(period)
    marked = value if period.unit == DAY and not period.is_bc else notation.timeml(period)
    type_ = "TIME" if period.unit < DAY else "DATE"
    top, first = moment.parts[0], moment.start
    if period.name == "WI" and top.cycle == YEAR:  # TimeML dates a bare winter by its January.
        marked = notation.timeml(period.inner(period.end, period.end, period.unit, "WI"))
    if type(top) is Shift:
        is_approximate |= top.amount.mod is not None or top.amount.is_guess
        is_approximate |= top.unit < DAYPART < period.unit
        mod = mod or top.amount.mod
        first += len("in ") * top.may_be_duration
        if top.amount.terms[-1][1] == WEEK and period.unit == DAY and top.origin == "now":
            marked = notation.week_of(period)
        if top.unit < DAYPART < period.unit:  # The day is known, and the time is not.
            type_, marked = "DURATION", notation.duration(top.amount)
    kind = "range" if period.is_run else "time" if period.unit < DAY else "date"
    if period.is_run:
        type_, marked = "DURATION", _length(period, moment.parts[-1].unit)
    timexes: list[RawTimex] = [(first, moment.end, type_, marked, mod)]
    if period.is_run and type(last := moment.parts[-1]) is Nth and last.within:
        # TimeML marks "the first nine months" and "1997" apart.
        outer, own_end = last.within
        if outer.end and outer.parts[-1].unit in (MONTH, YEAR) and not outer.portion:
            whole = notation.timeml(period.around(period.start, outer.parts[-1].unit))
            timexes = [
                (first, own_end, type_, marked, mod),
                (outer.start, outer.end, "DATE", whole, None),
            ]
    extent = moment.start, moment.end
    return Reading(
        kind, aware(start, period), aware(end, period), value, is_approximate, timexes, extent
    )


def _length(run: Period, unit: int) -> str:
    if unit == WEEK:
        return f"P{(run.end - run.start).days // 7}W"
    if run.unit < MONTH:
        return f"P{(run.end - run.start).days}D"
    months = (run.end.year - run.start.year) * 12 + run.end.month - run.start.month
    return f"P{months}M" if run.unit < YEAR else f"P{months // 12}Y"
