"""The dates of a narrative that have their year, and what they show of the dates between."""

from bisect import bisect_left
from dataclasses import dataclass, field

from .expressions import Expression, Moment, Numbered, Years
from .units import MONTH, YEAR

_ASIDE_YEARS = 0.9  # A date this far from those on both sides of it is told in passing.
_LOOK_AHEAD = 2
_SETTING_THE_SCENE = {"in", "by", "during", "throughout", "of", "year"}


@dataclass(slots=True)
class Landmarks:
    """The main line of a story: where each date ends in the text, and its first and last year.

    Years have fractions. `asides` has the ends of the dates that lie off the line.
    """

    ends: list[int] = field(default_factory=list)
    years: list[tuple[float, float]] = field(default_factory=list)
    asides: set[int] = field(default_factory=set)

    def around(self, at: int) -> tuple[float, float] | None:
        """The years from the date before an offset to the date after, if they run forward."""
        index = bisect_left(self.ends, at)
        if 0 < index < len(self.ends) and self.years[index - 1][0] < self.years[index][1]:
            return self.years[index - 1][0], self.years[index][1]
        return None


def find_landmarks(moments: list[tuple[int, Expression, Moment]], text: str) -> Landmarks:
    """Sort moments that have a year, each with its window and expression, into line and asides."""
    landmarks = Landmarks()
    dated: list[tuple[int, tuple[float, float]]] = []
    for at, expression, moment in moments:
        span = _years_of(moment)
        if dated and (span is None or _is_in_passing(text, at, expression, moment)):
            landmarks.asides.add(at + expression.end)
        elif span:
            dated.append((at + expression.end, span))
    for index, (end, span) in enumerate(dated):
        if landmarks.years:
            before = landmarks.years[-1]
            after = [later for _, later in dated[index + 1 : index + 1 + _LOOK_AHEAD]]
            returns = any(
                _gap(before, each) < min(_gap(span, each), _ASIDE_YEARS) for each in after
            )
            if returns and _gap(before, span) >= _ASIDE_YEARS:
                landmarks.asides.add(end)
                continue
        landmarks.ends.append(end)
        landmarks.years.append(span)
    return landmarks


def _is_in_passing(text: str, at: int, expression: Expression, moment: Moment) -> bool:
    """Tell "the 1934 treaty", "since 1614" and "(1492)" from "in 1941"."""
    if len(moment.parts) > 1:
        return False
    start = at + expression.start
    before = text[max(start - 12, 0) : start].lower().split()
    is_opening = not before or before[-1] in _SETTING_THE_SCENE or "\n" in text[start - 2 : start]
    return expression is not moment or not (is_opening or moment.portion)


def _years_of(moment: Moment) -> tuple[float, float] | None:
    top, *rest = moment.parts
    if type(top) is not Years or top.is_short or top.unit != YEAR:
        return None
    if rest and type(month := rest[0]) is Numbered and month.unit == MONTH:
        return top.year + (month.number - 1) / 12, top.year + month.number / 12
    return top.year, top.year + 1


def _gap(one: tuple[float, float], other: tuple[float, float]) -> float:
    return abs(sum(one) - sum(other)) / 2
