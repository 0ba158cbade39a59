"""Finding the place in a longer name, such as "Alexandria Police Department"."""

import re

from . import clues
from ._candidates import find
from .index import CODES, NAMESAKES, USUAL, Index, Reading
from .names import name_key

_MAX_WORDS = 4
_WORD = re.compile(r"[^\s,/()–—-]+")
_CIVIC_WORDS = frozenset(
    """police sheriff fire department dept county city town township village borough parish state
    council school schools high elementary middle university college hospital medical health
    library museum zoo airport station harbor harbour port court courthouse jail prison public
    municipal regional district board commission authority transit chamber office government
    senate house assembly legislature parliament ministry embassy consulate army navy national
    highway patrol times post herald tribune gazette journal news star sun daily press observer
    chronicle telegraph marathon festival fair symphony orchestra cathedral diocese fc united
    community memorial general central convention stadium rescue emergency supreme""".split()  # noqa: SIM905
)
_BEFORE_PLACE = frozenset({"of", "at", "in", "the"})
STREET_WORDS = frozenset(
    """street st road rd avenue ave boulevard blvd drive dr lane ln parkway pkwy loop spur trace
    crossroads""".split()  # noqa: SIM905
)


def inner_name(index: Index, name: str, role: int) -> Reading:
    """The likeliest place name inside a longer name: the longest, then the most prominent."""
    words = _WORD.findall(name.replace("'s ", " ").replace("’s ", " "))
    lowered = [word.lower().rstrip(".") for word in words]
    if not _CIVIC_WORDS.isdisjoint(lowered):
        role |= clues.CIVIC
    best, best_merit, start = Reading("", index.nothing, 0), 0.0, 0
    while start < len(words):
        reading, end = _longest(index, words, start, name.islower())
        if reading and lowered[end : end + 1] and lowered[end] in STREET_WORDS:
            reading = None
        if reading:
            is_inside = start > 0 and lowered[start - 1] not in _BEFORE_PLACE
            merit = reading.candidates.size + 2 * (end - start) - 1.5 * is_inside
            merit -= 3 * bool(reading.clues & clues.COMMON_WORD)
            if merit > best_merit:
                found = reading.clues | role | clues.INSIDE_NAME * is_inside
                best, best_merit = reading._replace(clues=found), merit
        start = end
    return best


def _longest(
    index: Index, words: list[str], start: int, is_lower: bool
) -> tuple[Reading | None, int]:
    if is_lower or words[start][:1].isupper():
        for end in range(min(len(words), start + _MAX_WORDS), start, -1):
            key = name_key(part := " ".join(words[start:end]))
            if end - start == 1 and key in _CIVIC_WORDS:
                break
            usages = USUAL | CODES * (len(key) == 2 and part.isupper())
            found = find(index.tables, key, usages)
            if found.count and (found := found.of_levels(NAMESAKES)):
                looks = index.looks(part, key)
                # A plain word must be a well-known place: "Mobile", but not "Liberty".
                if not looks & clues.COMMON_WORD or found.size >= 4.7:
                    return Reading(key, found, looks), end
    return None, start + 1
