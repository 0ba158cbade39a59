"""The sentence around a phrase, for people to read. No parser is needed.

The model's own cuts will not do: it cuts only where it is sure, and so not after a short word.
"""

import re
from bisect import bisect_left, bisect_right

from ..phrases.storage import Tagged

MAX_CONTEXT_CHARACTERS = 500
"""A sentence is cut this far from its phrase, or a text with no stops would be in every row."""

_STOP = re.compile(
    r"""(?<![.!?…])(?P<stop>[.!?…]+)["'”’)\]]*[\s|]+(?=(?P<next>["'“‘(\[]*\w))"""
    r"""|\n[^\S\n]*\n|\n(?=[^\S\n]*[-*•] )"""
)
_LAST_WORD = re.compile(r"[\w.]*$")
_LONGEST_ABBREVIATION = 8
# These go before a name or a number, so a capital after them starts no sentence.
_ABBREVIATION = re.compile(
    r"(?:\w\.)*[A-Z]|Mrs?|Ms|Dr|Prof|Gov|Sen|Rep|Gen|Col|Capt|Lt|Sgt|Rev|St|Mt|Ft|Hwy|Rte?|Nos?"
    r"|vs?|e\.g|i\.e|[Aa]pprox|Fig"
)


def sentence_bounds(tagged: Tagged, text: str) -> list[int]:
    """Where each sentence of a `Doc`'s text starts, and then its end. None starts in a phrase."""
    doc = tagged.doc
    if len(doc) > 1 and doc.has_annotation("SENT_START"):
        starts = [sentence.start_char for sentence in doc.sents]
    else:
        starts = [found.end() for found in _STOP.finditer(text) if _ends_sentence(found)]
    for extents in (tagged.phrases, tagged.spans):
        ends = [extent.end for extent in extents]
        starts = [
            start
            for start in starts
            if (index := bisect_right(ends, start)) == len(ends) or extents[index].start >= start
        ]
    return sorted({0, *starts, len(text)})


def sentence_around(text: str, bounds: list[int], start: int, end: int) -> tuple[int, int]:
    """The extent of the sentence that holds `text[start:end]`, without the space around it."""
    first, last = bounds[bisect_right(bounds, start) - 1], bounds[bisect_left(bounds, end)]
    if first < start - MAX_CONTEXT_CHARACTERS:
        first = start - MAX_CONTEXT_CHARACTERS
        first = max(first, text.find(" ", first, start))
    if last > end + MAX_CONTEXT_CHARACTERS:
        last = max(end, text.rfind(" ", end, end + MAX_CONTEXT_CHARACTERS))
    return start - len(text[first:start].lstrip()), end + len(text[end:last].rstrip("| \t\r\n"))


def _ends_sentence(found: re.Match[str]) -> bool:
    if found["stop"] is None or found[0].count("\n") > 1:
        return True
    before = found.string[max(found.start() - _LONGEST_ABBREVIATION, 0) : found.start()]
    word = _LAST_WORD.search(before)[0]  # type: ignore[index]
    if found["stop"] == "." and _ABBREVIATION.fullmatch(word):
        return False
    # In text that has no capitals, a stop after a long word still ends a sentence.
    return not found["next"][-1].islower() or (
        found["stop"] == "." and len(word) > 4 and word.islower()
    )
