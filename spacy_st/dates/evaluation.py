"""Evaluating an expression in a context, to its value."""

from .context import Context
from .expressions import (
    Duration,
    Expression,
    Moment,
    Range,
    Recurrence,
    Stretch,
    Vague,
)
from .moment_values import of_moment
from .range_values import of_range, of_stretch
from .readings import Reading, of_duration, of_recurrence, undated


def evaluate(expression: Expression, context: Context) -> list[Reading]:
    """An expression's value: none if it names no real date, and two for "5 and 9 May"."""
    try:
        if type(expression) is Moment:
            return [of_moment(expression, context)]
        if type(expression) is Range:
            return of_range(expression, context)
        if type(expression) is Stretch:
            return [of_stretch(expression, context)]
    except (ValueError, OverflowError):  # No such date, or one beyond the calendar.
        return []
    if type(expression) is Duration:
        return [of_duration(expression, expression.amount, expression.kind)]
    if type(expression) is Recurrence:
        return [of_recurrence(expression)]
    if type(expression) is Vague:
        reading = undated(expression, "vague", "DATE", expression.value, True)
        if expression.amount:
            reading.timexes = of_duration(expression, expression.amount).timexes
        reading.timexes = reading.timexes if expression.is_timex else []
        return [reading]
    return []
