"""The stretches of text to parse: the tagger's phrases, with the time words just around them.

The tagger may cut "from 4 to 22 May" in two, or leave the year off a date. Reading on through
words of time mends that.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from .words import VOCABULARY

_REACH = 48  # Characters on each side.
_LONGEST_WINDOW = 240
_CHUNK = re.compile(r"\s*\S+")
_PARTS = re.compile(r"[a-z]+|\d+")
_OTHER, _GLUE, _CONTENT, _NUMBER = range(4)
_GLUE_KINDS = {"the", "of", "on", "in", "at", "to", "and", "or", "for", "from", "a", "that", "by"}
_GLUE_KINDS |= {"other", "then", "filler", "working", "about", "times", "per", "oh", "time"}
_GLUE_KINDS |= {"before", "after", "until", "starting", "since", "between", "within", "-"}
# Words of time that are far more often something else, unless the tagger says otherwise.
_TOO_COMMON = {
    "may",
    "march",
    "fall",
    "spring",
    "sat",
    "sun",
    "mar",
    "wed",
    "second",
    "am",
    "close",
}
_TOO_COMMON |= {"present", "current", "future", "now", "soon", "recent", "recently", "long", "once"}
_CONTENT_WORDS = {word for word, (kind, _) in VOCABULARY.items() if kind not in _GLUE_KINDS}
_CONTENT_WORDS |= {w for e, (k, _) in VOCABULARY.items() if k == "holiday" for w in e.split()}
_CONTENT_WORDS |= {"st", "nd", "rd", "th", "s", "t", "h", "q", "p", "m", "clock", "beyond"}
_GLUE_WORDS = {word for word, (kind, _) in VOCABULARY.items() if kind in _GLUE_KINDS}
_GLUE_WORDS |= {"than", "less", "least", "up", "so", "o"}


@lru_cache(maxsize=50_000)
def _classify(chunk: str) -> tuple[int, bool]:
    """What a run of characters without spaces is, and whether it ends a clause."""
    lower = chunk.lower()
    parts = _PARTS.findall(lower)
    is_abbreviation = len(parts) > 0 and len(parts[-1]) <= 4 and parts[-1].isalpha()
    is_abbreviation &= lower[:-1] not in (
        "may",
        "june",
        "july",
        "day",
        "days",
        "week",
        "year",
        "ago",
    )
    ends = lower[-1] in "!?;" or (lower[-1] in '."”' and not is_abbreviation)
    if not parts:
        return _GLUE if chunk in ",-–—@/" else _OTHER, ends
    if lower[0] in "$£€#" or "%" in lower:
        return _OTHER, ends
    if all(part in _GLUE_WORDS for part in parts):
        return _GLUE, ends or lower[-1] == "."
    if len(parts) == 1 and parts[0].isdigit():
        return _NUMBER, ends
    if len(parts) == 1 and parts[0] in _TOO_COMMON:
        return _CONTENT if chunk[:3] in ("May", "Mar") else _GLUE, ends
    is_known = all(p in _CONTENT_WORDS or p in _GLUE_WORDS or p.isdigit() for p in parts)
    return _CONTENT if is_known else _OTHER, ends


def find_windows(
    text: str, phrases: Sequence[tuple[int, int]]
) -> Iterator[tuple[int, int, int, int]]:
    """Yield each window's start and end, and the indices of its first phrase and after its last."""
    index = floor = 0
    while index < len(phrases):
        first = index
        start, end = phrases[index]
        start = _reach_left(text, start, min(floor, start))
        end = _reach_right(text, end)
        index += 1
        while index < len(phrases) and _is_joined(text, end, phrases[index][0]):
            if phrases[index][1] - start > _LONGEST_WINDOW:
                end = max(min(end, phrases[index][0]), phrases[index - 1][1])
                break
            end = max(end, _reach_right(text, phrases[index][1]))
            index += 1
        floor = end
        yield start, min(end, start + 2 * _LONGEST_WINDOW), first, index


def _is_joined(text: str, end: int, start: int) -> bool:
    if start <= end:
        return True
    gap = text[end:start] if start - end < 12 else "?"
    return "\n\n" not in gap and all(_classify(chunk) == (_GLUE, False) for chunk in gap.split())


def _reach_right(text: str, end: int) -> int:
    """Where the time words after a phrase end. One more word shows the parser what follows."""
    at, limit = end, end + _REACH
    pending = 0  # The end of a number, which counts only if it does not count the next word.
    while at < limit and (found := _CHUNK.match(text, at, limit + _REACH)):
        chunk = found[0].lstrip()
        kind, ends = _classify(chunk)
        if found[0].count("\n") > 1:
            break
        if kind == _OTHER:
            if pending and not chunk[0].islower() or _is_year(text, pending):
                return pending
            # "The Monday after" must not be read as if nothing followed it.
            return found.end() if at > end and _is_link(text, at) else end
        at = found.end()
        end = pending or end
        pending = at if kind == _NUMBER and chunk[-1].isdigit() else 0
        if kind >= _CONTENT and not pending:
            end = at
        if ends:
            return at if at - end < 10 else end
    return max(end, pending, at if at == len(text) else 0)


def _is_year(text: str, end: int) -> bool:
    return end > 4 and text[end - 5 : end - 2] in (" 18", " 19", " 20")


def _is_link(text: str, end: int) -> bool:
    return text.endswith((" of", " after", " before", " the", " from"), 0, end)


def _reach_left(text: str, start: int, floor: int) -> int:
    """Where the time words before a phrase start, with the preposition before them."""
    first = max(start - _REACH, floor)
    before = text[first:start]
    at = len(before)
    is_touching = before[-1:].strip() != ""
    for count, chunk in enumerate(reversed(before.split()[first > floor :])):
        kind, ends = _classify(chunk)
        found = before.rfind(chunk, 0, at)
        if kind == _OTHER or (ends and not (is_touching and count == 0)):
            break
        if before.count("\n", found, at) > 1:
            break
        is_next_to_start = first + at == start
        at = found
        if kind >= _CONTENT or (is_next_to_start and count < 3) or chunk in ("from", "between"):
            start = first + at
    return start
