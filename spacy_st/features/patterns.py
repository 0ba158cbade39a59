"""Forms with a strict syntax, found by pattern: written coordinates and timestamps.

They become the attribute `pattern`, so a model learns what to make of them.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache

from spacy.tokens import Doc

COORDINATES, TIMESTAMP = 1, 2
_TOKENS_BEFORE, _TOKENS_AFTER = 6, 28

# A word that may be part of a pattern. The patterns are tried only near such words.
HINT = re.compile(
    r"[°º˚]|\d\.\d{3}|^[-−]\d+\.\d\d|\d['′’\"″]?[NS]\b|\d[-:]\d\d:\d\d|\dT\d\d"
    r"|^\d{6}$|(?<!\d)\d\d?[C-X](?:[A-Z]{2}|$)|\d{6} ?m?[EN]\b|(?i:lat\w*[=:])"
)

_NUMBER = r"\d{1,3}(?:\.\d+)?"
_MINUTES = r"[0-5]?\d(?:\.\d+)?"
_DEGREE = r"(?: ?[°º˚]| ?deg(?:rees?|\.)?)"
_MINUTE, _SECOND = r"(?: ?['′’]| min(?:utes?|\.)?)", r"(?: ?(?:[\"″”]|''|′′)| sec(?:onds?|\.)?)"
_ANGLE = (
    rf"(?:{_NUMBER}{_DEGREE}(?: ?{_MINUTES}(?:{_MINUTE}(?: ?{_MINUTES}{_SECOND}?)?)?)?"
    rf"|\d{{1,3}}(?:[: -]{_MINUTES}){{1,2}}{_MINUTE}?|\d{{1,3}}\.\d+)"
)
_SIGNED = rf"[-−+]?{_ANGLE}"
_BETWEEN = r"(?:\s?[,;/]\s?| and |\s)?"
_NORTH = r"(?:[NS](?![A-Za-z])|(?i:north|south)\b)(?: (?i:lat(?:itude)?)\b)?"
_EAST = r"(?:[EW](?![A-Za-z])|(?i:east|west)\b)(?: (?i:long?(?:itude)?)\b)?"
_LATITUDE = r"(?:[-−+]?(?:[1-8]?\d|90)"
_LONGITUDE = r"(?:1[0-7]\d|180|\d?\d)"
_COORDINATES = [
    rf"(?i:lat(?:itude|\.)?) ?[:=]? ?{_SIGNED}(?: ?{_NORTH})?{_BETWEEN}"
    rf"(?i:(?:long?(?:itude|\.)?|lng)) ?[:=]? ?{_SIGNED}(?: ?{_EAST})?",
    rf"{_ANGLE} ?{_NORTH}\.?{_BETWEEN}{_ANGLE} ?{_EAST}",
    rf"{_ANGLE} ?{_EAST}\.?{_BETWEEN}{_ANGLE} ?{_NORTH}",
    rf"[NS] ?{_ANGLE}{_BETWEEN}[EW] ?{_ANGLE}",
    r"\d{1,2}[NS],? \d{1,3}[EW]\b",
    rf"[-−+]?\d\d?°\s?{_MINUTES}{_MINUTE}(?: ?{_MINUTES}{_SECOND})?{_BETWEEN}(?=\S+°){_SIGNED}",
    # Two bare numbers must be precise, or signed as few others are, and not in a longer list.
    rf"(?<!\d, )(?<!\d )(?![-−+]?0\.\d+,? ?[-−+]?0\.){_LATITUDE})"
    rf"(?:\.\d{{3,}}°?(?:, ?| )[-−+]?{_LONGITUDE}\.\d{{3,}}"
    rf"|\.\d{{2,}}°?, ?[-−]{_LONGITUDE}\.\d{{2,}})"
    r"°?(?![\d%]|,? [-−]?\d+\.\d)",
    # MGRS, then UTM.
    r"[0-6]?\d ?[C-HJ-NP-X] ?[A-HJ-NP-Z][A-HJ-NP-V] ?(?:\d{2,5} \d{2,5}|(?:\d\d){2,5})\b",
    r"[0-6]?\d ?[C-HJ-NP-X],? \d{6}(?:\.\d+)? ?(?:m ?E|E|m)?,? \d{6,7}(?:\.\d+)?(?: ?m? ?N\b)?",
]
_CLOCK = r"[0-2]\d:[0-5]\d(?::[0-6]\d(?:[.,]\d{1,9})?)?"
_ZONE = r"(?:Z\b| ?[-+][01]\d:?[0-5]\d\b| (?:UTC|GMT)\b)?"
_TIMESTAMPS = [
    rf"[12]\d{{3}}-(?:0\d|1[0-2])-[0-3]\d(?:[T _]{_CLOCK}{_ZONE})?(?![-\d])",
    rf"[12]\d{{3}}/(?:0\d|1[0-2])/[0-3]\d {_CLOCK}{_ZONE}",
    rf"[0-3]\d/[A-Z][a-z]{{2}}/[12]\d{{3}}[: ]{_CLOCK}{_ZONE}",
    rf"[12]\d{{3}}(?:0\d|1[0-2])[0-3]\dT[0-2]\d[0-5]\d(?:[0-6]\d)?{_ZONE}",
]


def pattern_tokens(doc: Doc, hints: list[int]) -> Iterator[tuple[int, int, int]]:
    """(start, end, kind) of the tokens that cover each pattern near the sorted hints."""
    for first, end in _windows(hints, len(doc)):
        tokens = list(doc[first:end])
        starts = [token.idx - tokens[0].idx for token in tokens]
        text = "".join([token.text_with_ws for token in tokens]).replace("\xa0", " ")
        for found in _patterns().finditer(text):
            start, stop = bisect_right(starts, found.start()) - 1, bisect_left(starts, found.end())
            if not tokens[start].like_url or found.start() == starts[start]:
                yield first + start, first + stop, found.lastindex or 0


def _windows(hints: list[int], length: int) -> Iterator[tuple[int, int]]:
    first, end = max(hints[0] - _TOKENS_BEFORE, 0), hints[0] + _TOKENS_AFTER
    for hint in hints:
        if hint - _TOKENS_BEFORE > end:
            yield first, end
            first = hint - _TOKENS_BEFORE
        end = hint + _TOKENS_AFTER
    yield first, min(end, length)


@cache
def _patterns() -> re.Pattern[str]:
    """The number of the group that matches is the kind."""
    return re.compile(
        rf"(?<![\w.$£€])({'|'.join(_COORDINATES)})|(?<!\d)(?<!\d-)({'|'.join(_TIMESTAMPS)})"
    )
