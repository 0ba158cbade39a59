"""Where to cut a text that is too long for one `Doc`."""

import re
from collections.abc import Callable, Iterator

_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")
_WORD_START = re.compile(r"(?<=\s)\S")
_SENTENCE_ENDS = (".", "!", "?")
# The stretch that is tagged to find a cut. The cut falls in its middle half, where the tagger
# has seen enough on either side.
_PROBE_CHARACTERS = 4000

FindTagged = Callable[[str], list[tuple[int, int]]]
"""Gives the offsets of the spans and phrases in a text."""


def piece_bounds(text: str, limit: int, find_tagged: FindTagged) -> Iterator[tuple[int, int]]:
    """Yield (start, end) of pieces that make up the text, none over `limit` characters.

    A cut falls at a blank line, which nothing crosses, or else outside every span and phrase.
    """
    start = 0
    while len(text) - start > limit:
        end = start + limit
        blank_lines = [found.end() for found in _BLANK_LINE.finditer(text, end - limit // 2, end)]
        if blank_lines:
            end = blank_lines[-1]
        else:
            probe_start = max(start, end - _PROBE_CHARACTERS)
            end = probe_start + _untagged_cut(text[probe_start:end], find_tagged)
        yield start, end
        start = end
    yield start, len(text)


def _untagged_cut(probe: str, find_tagged: FindTagged) -> int:
    """The best start of a word: outside what is tagged, then after a sentence, then late."""
    tagged = find_tagged(probe)
    margin = len(probe) // 4

    def merit(cut: int) -> tuple[bool, bool, int]:
        is_free = not any(start < cut < end for start, end in tagged)
        return is_free, probe[:cut].rstrip().endswith(_SENTENCE_ENDS), cut

    cuts = [found.start() for found in _WORD_START.finditer(probe, margin, len(probe) - margin)]
    return max(cuts, key=merit, default=len(probe) - margin)
