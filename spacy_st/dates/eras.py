"""Years before 1000, which a history writes as bare numbers once it has shown its era."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from .expressions import Expression, Moment, Range, Years
from .units import CENTURY, YEAR

_FIRST_LATE_YEAR = 1150  # After a later year, three digits are no year.
_LATE_YEARS_TO_LEAVE = 3  # Fewer are asides, as of an excavation.
_NEAR = 150
_MARKED = r"\b(?:BCE?|B\.C|AD|A\.D|CE|C\.E)\b"
_IN_THREE_DIGITS = r"\b(?:[Ii]n|[Ss]ince) ([1-9]\d\d)\b(?![,.:]\d)"
_BY_A_MONTH = r"\b[A-Z][a-z]{2,8},? (?:\d\d?, )?([1-9]\d\d)\b(?![,.:]\d)"
EARLY_YEAR = re.compile(f"{_MARKED}|{_IN_THREE_DIGITS}|{_BY_A_MONTH}")


class Era:
    """Follows a text's years. `near` is the last early one, or None while the text is modern."""

    def __init__(self, near: int) -> None:
        self.near: int | None = near
        self._last = near
        self._early_years = self._late_years = 0

    def read(self, expressions: Iterable[Expression]) -> None:
        """Take note of the years of the next expressions."""
        for top in _tops(expressions):
            if top.year >= _FIRST_LATE_YEAR:
                self._late_years += 1
            elif top.unit == YEAR:
                # One far year across the year 1 is an aside, as of a later historian.
                stays = self.near is None or (top.year > 0) == (self.near > 0)
                if stays or abs(top.year - self._last) <= _NEAR:
                    self.near = top.year
                self._last, self._late_years = top.year, 0
                self._early_years += 1
        if self._late_years >= max(_LATE_YEARS_TO_LEAVE, self._early_years):
            self.near = None


def find_era(windows: Sequence[tuple[str, Sequence[Expression]]]) -> Era | None:
    """The era at which a text opens, from the words and expressions that match `EARLY_YEAR`.

    It takes a year marked BC or AD, one that reads alone, or two like "in 793" that lie close.
    """
    marked = (found for words, found in windows if re.search(_MARKED, words))
    for each in (marked, (found for _, found in windows)):
        early = (top for found in each for top in _tops(found) if top.year < _FIRST_LATE_YEAR)
        if first := next(early, None):
            return Era(first.year + 50 * (first.unit == CENTURY))
    matches = (EARLY_YEAR.search(words) for words, _ in windows)
    bare = [int(found[found.lastindex]) for found in matches if found and found.lastindex]
    return next((Era(one) for one, other in pairwise(bare) if abs(one - other) <= _NEAR), None)


def _tops(expressions: Iterable[Expression]) -> Iterable[Years]:
    """The years, decades and centuries that are written in full."""
    for expression in expressions:
        ends = (expression.last, expression.first) if type(expression) is Range else (expression,)
        for end in ends:
            if type(end) is Moment and type(top := end.parts[0]) is Years and not top.is_short:
                yield top
