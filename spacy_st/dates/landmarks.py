"""The dates of a narrative that have their year, and what they show of the dates between."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from math import log1p

from .expressions import Expression, Moment, Numbered, Years
from .units import MONTH, YEAR

_FORESEEING = re.compile(r"\b(?:would|will|planned|expected|scheduled)\b[^.;]*$")
_RECALLING = re.compile(r"\b(?:had|which|who|that|after|since|follow(?:ing|ed)|as in)\b[^.;,]*$")
_NAMING_AN_EVENT = re.compile(r"the [A-Z]\w+ \d{4} [a-z]")  # "The June 1848 uprising"
_SETTING_THE_SCENE = {"in", "by", "during", "throughout", "of", "year"}
# What a year costs for a bare date, as chosen on WikiWars 1 to 16. The first four are
# for each unit of log(1 + months) between the date and its neighbour.
_AFTER_THE_STORY, _BEFORE_THE_STORY = 0.6, 1.2
_BEFORE_THE_NEXT, _AFTER_THE_NEXT = 0.4, 1.0
_NOT_THE_LAST_WRITTEN, _NOT_THE_STORYS = 1.75, 0.5
# With no later date to hold it back, a story is taken to move on more readily.
_SHARE_WITH_NO_NEXT = 0.4
# A date this many years off the line is an excursion, if one of the next few dates comes back.
_EXCURSION_YEARS, _LOOK_AHEAD = 2.0, 2

Span = tuple[float, float]  # From and to, in years with fractions.


@dataclass(slots=True)
class Landmarks:
    """A text's written years, by where each ends in it.

    `ends` and `spans` are the story's main line, and `asides` the years told in passing.
    """

    ends: list[int] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    asides: set[int] = field(default_factory=set)
    written_ends: list[int] = field(default_factory=list)
    written_years: list[int] = field(default_factory=list)

    def nearby_years(self, at: int) -> list[int]:
        """The two years written before an offset, and the one after."""
        index = bisect_left(self.written_ends, at)
        return self.written_years[max(index - 2, 0) : index + 1]

    def cost(self, at: int, time: float, story: Span) -> float:
        """How unlikely it is that the bare date at an offset means this time.

        A story mostly runs forward, seldom past its next date, and writers repeat the year
        when it changes.
        """
        written = bisect_left(self.written_ends, at)
        change = _NOT_THE_STORYS * (time // 1 != story[0] // 1)
        if written:
            change += _NOT_THE_LAST_WRITTEN * (time // 1 != self.written_years[written - 1])
        cost = _AFTER_THE_STORY * _far(time - story[1]) + _BEFORE_THE_STORY * _far(story[0] - time)
        index = bisect_left(self.ends, at)
        if index == len(self.ends):
            return cost + _SHARE_WITH_NO_NEXT * change
        first, last = self.spans[index]
        cost += _BEFORE_THE_NEXT * _far(first - time) + _AFTER_THE_NEXT * _far(time - last)
        return cost + change


def _far(years: float) -> float:
    return log1p(12 * years) if years > 0 else 0.0


def find_landmarks(moments: list[tuple[int, Expression, Moment]], text: str) -> Landmarks:
    """Sort moments that have a year, each with its window's start and its expression."""
    landmarks = Landmarks()
    spans = [_span_of(moment) for _, _, moment in moments]
    for index, (at, expression, moment) in enumerate(moments):
        end, span = at + expression.end, spans[index]
        line = landmarks.spans[-1] if landmarks.spans else span
        if span is None or line is None:
            landmarks.asides.update([end] if line else [])
            continue
        is_far = _gap(line, span) >= _EXCURSION_YEARS
        following = filter(None, spans[index + 1 : index + 1 + _LOOK_AHEAD])
        is_excursion = is_far and any(
            _gap(line, later) < _gap(span, later) / 2 for later in following
        )
        start = at + expression.start
        if line is not span:
            cue = _FORESEEING if span[0] > line[0] else _RECALLING if span[1] <= line[0] else None
            is_excursion |= bool(cue and cue.search(text, max(start - 120, 0), start))
            is_excursion |= bool(_NAMING_AN_EVENT.match(text, start)) and not moment.portion
        is_aside = line is not span and _is_in_passing(text, at, expression, moment)
        if is_excursion or is_aside:
            landmarks.asides.add(end)
        else:
            landmarks.ends.append(end)
            landmarks.spans.append(span)
        if not (is_excursion or (is_aside and is_far)):
            landmarks.written_ends.append(end)
            landmarks.written_years.append(int(span[0] // 1))
    return landmarks


def _gap(one: Span, other: Span) -> float:
    return abs(sum(one) - sum(other)) / 2


def _is_in_passing(text: str, at: int, expression: Expression, moment: Moment) -> bool:
    """Tell "the 1934 treaty", "since 1614" and "(1492)" from "in 1941"."""
    if len(moment.parts) > 1:
        return False
    start = at + expression.start
    before = text[max(start - 12, 0) : start].lower().split()
    is_opening = not before or before[-1] in _SETTING_THE_SCENE or "\n" in text[start - 2 : start]
    return expression is not moment or not (is_opening or moment.portion)


def _span_of(moment: Moment) -> Span | None:
    top, *rest = moment.parts
    if type(top) is not Years or top.is_short or top.unit != YEAR:
        return None
    if rest and type(month := rest[0]) is Numbered and month.unit == MONTH:
        return top.year + (month.number - 1) / 12, top.year + month.number / 12
    return top.year, top.year + 1
