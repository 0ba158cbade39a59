"""Parsing a text's time phrases, in the order of day and month and the era that the text shows."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from .eras import find_era
from .expressions import Expression, Holiday, Moment
from .grammar.phrases import parse
from .units import MONTH
from .windows import find_windows

_remembered_parse = lru_cache(maxsize=20_000)(parse)

_NUMERIC_DATE = re.compile(r"(?<![\d/.-])(\d\d?)([-/.])(\d\d?)\2(?:\d{4}|\d\d)(?![\d/])")
_MONTH_FIRST = frozenset(["US", "CA", "PH", "CN", "JP", "KR", "TW", "HU"])


@dataclass(slots=True)
class Window:
    """A stretch of text from `start`: the indices of its phrases, and its expressions."""

    start: int
    phrases: range
    expressions: list[Expression]


def parse_phrases(
    text: str, phrases: Sequence[tuple[int, int]], order: str | None, country: str
) -> list[Window]:
    """Each window of a text that holds an expression. `order` is the setting `date_order`."""
    found = list(find_windows(text, phrases))
    parses = [_remembered_parse(words, order) for _, words, _, _ in found]
    if order is None and any(parsed.needs_order for parsed in parses):
        order = _date_order(text, country)
        parses = [
            _remembered_parse(words, order) if parsed.needs_order else parsed
            for (_, words, _, _), parsed in zip(found, parses, strict=True)
        ]
    pairs = list(zip(found, parses, strict=True))
    early = [(window[1], parsed.expressions) for window, parsed in pairs if parsed.suggests_an_era]
    era = find_era(early) if early else None
    windows = []
    for (start, words, first, last), parsed in pairs:
        if era:
            parsed = _remembered_parse(words, order, era.near)
            era.read(parsed.expressions)
        # Only what the tagger took for a time counts, and not a year or a weekday beside it.
        expressions = []
        for expression in parsed.expressions:
            for phrase_start, phrase_end in phrases[first:last]:
                if phrase_start < start + expression.end and start + expression.start < phrase_end:
                    expressions.append(expression)
                    break
        if expressions:
            windows.append(Window(start, range(first, last), expressions))
    return windows


def is_holiday(name: str) -> bool:
    """Whether an event's name is that of a holiday, with or without its year."""
    expressions = _remembered_parse(name, None).expressions
    if len(expressions) != 1 or type(day := expressions[0]) is not Moment:
        return False
    is_whole = day.start == 0 and day.end == len(name)
    return is_whole and (type(day.parts[-1]) is Holiday or day.parts[-1].cycle == MONTH)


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
