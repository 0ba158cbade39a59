"""The stretches of text to parse: the tagger's phrases, with the time words just around them.

The tagger may cut "from 4 to 22 May" in two, or leave the year off a date. Reading on through
words of time mends that.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from .words import ANY_SUBJECT, ANY_WORD, VOCABULARY

_REACH = 48  # Characters on each side.
_LONGEST_WINDOW = 240
_LONGEST_GAP = 12
_CHUNK = re.compile(r"(\s*)(\S{1,40})")
_PARTS = re.compile(r"[^\W\d_]+|\d+")
_QUANTITY = re.compile(r"[$£€#+]|.*%|\d+[,.]\d{3}|\d/\d\d?\b(?!/)")
_ANY_WORD = f" {ANY_WORD}"
_LINKS = {"of", "after", "before", "from"}

# A number before one of these counts nothing: "in May 878 the king won".
_OPENS_A_CLAUSE = {"the", "a", "an", "he", "she", "it", "they", "his", "her", "their", "its"}
_OPENS_A_CLAUSE |= {"there", "this", "when", "however"}

_SUBJECTS = {"he", "she", "it", "they", "we", "I", "you"}
_LAST_AS_A_VERB = re.compile(
    r"(?:\b(?:to|will|[wc]ould|can|may|might|should|not)|n['’]t) last (?!week|month|year|[A-Z])"
)

_TELLING = {*_LINKS, "on"}
_CLOSING_WORDS = ("sday", "nday", "rday", "iday", "today", "ago", "tly", "now", "ber", "ary")

_OTHER, _GLUE, _CONTENT, _NUMBER = range(4)
_GLUE_KINDS = {"the", "of", "on", "in", "at", "to", "and", "or", "for", "from", "a", "that", "by"}
_GLUE_KINDS |= {"other", "then", "filler", "working", "about", "times", "per", "oh", "time"}
_GLUE_KINDS |= {"before", "after", "until", "starting", "since", "between", "within", "-"}
_GLUE_KINDS |= {"shortly", "whose"}
_GLUE_WORDS = {word for word, (kind, _) in VOCABULARY.items() if kind in _GLUE_KINDS}
_GLUE_WORDS |= {"than", "less", "least", "up", "so", "o", "beginning"}
# Words of time that are far more often something else, unless the tagger says otherwise.
_TOO_COMMON = {"may", "march", "fall", "spring", "sat", "sun", "mar", "wed", "am", "close", "start"}
_TOO_COMMON |= {
    "present",
    "current",
    "future",
    "soon",
    "recent",
    "recently",
    "long",
    "once",
    "back",
}
_TOO_COMMON |= {"forward", "central", "eastern", "pacific", "financial", "many", "one", "age"}
_CONTENT_WORDS = {word for word, (kind, _) in VOCABULARY.items() if kind not in _GLUE_KINDS}
_CONTENT_WORDS |= {"st", "nd", "rd", "th", "s", "t", "h", "q", "p", "m", "w", "clock", "beyond"}
_CONTENT_WORDS |= {"corresponding", "comparable"}
_CONTENT_WORDS |= {w for e, (kind, _) in VOCABULARY.items() if kind == "holiday" for w in e.split()}
_ABBREVIATIONS = {w for w, (kind, _) in VOCABULARY.items() if kind in ("month", "weekday")}
_ABBREVIATIONS = {w for w in _ABBREVIATIONS if len(w) <= 4} - {"may", "june", "july"} | {"m", "c"}


def find_windows(
    text: str, phrases: Sequence[tuple[int, int]]
) -> Iterator[tuple[int, str, int, int]]:
    """Yield each window's start and words, and the indices of its first phrase and the next's."""
    index = floor = 0
    while index < len(phrases):
        first = index
        start, end = phrases[index]
        start = _reach_left(text, start, min(floor, start))
        end, sequel = _reach_right(text, end)
        index += 1
        while index < len(phrases) and _is_joined(text, end, phrases[index][0]):
            if phrases[index][1] - start > _LONGEST_WINDOW:
                end, sequel = max(min(end, phrases[index][0]), phrases[index - 1][1]), ""
                break
            if phrases[index][1] > end:
                end, sequel = _reach_right(text, phrases[index][1])
            index += 1
        if text[end - 1] in ".,;":
            end -= text[end - 2] != "m" and end > phrases[index - 1][1]
        floor = end
        if sequel and sequel[1 : -len(_ANY_WORD)] not in _TELLING and _is_closed(text, end):
            sequel = ""
        yield start, text[start : min(end, start + 2 * _LONGEST_WINDOW)] + sequel, first, index


def _is_closed(text: str, end: int) -> bool:
    """Whether a window ends in a word that reads the same whatever follows."""
    return text.endswith(_CLOSING_WORDS, 0, end) or text[end - 4 : end - 2] in ("19", "20")


@lru_cache(maxsize=50_000)
def _classify(chunk: str) -> tuple[int, bool]:
    """What a run of characters without spaces is, and whether it ends a clause."""
    lower = chunk.lower()
    parts = _PARTS.findall(lower)
    ends = lower[-1] in '!?;."”' and not (lower[-1] == "." and _ABBREVIATIONS & set(parts[-1:]))
    if not parts:
        return _GLUE if chunk in ",-–—@/" else _OTHER, ends
    if _QUANTITY.match(lower):
        return _OTHER, ends
    if _GLUE_WORDS.issuperset(parts):
        return _GLUE, ends
    if len(parts) == 1 and parts[0].isdigit():
        return _NUMBER, ends
    if len(parts) == 1 and parts[0] in _TOO_COMMON:
        return _CONTENT if chunk[:3] in ("May", "Mar") else _GLUE, ends
    for part in parts:
        if not (part in _CONTENT_WORDS or part in _GLUE_WORDS or part.isdigit()):
            return _OTHER, ends
    return _CONTENT, ends


def _is_joined(text: str, end: int, start: int) -> bool:
    if start <= end:
        return True
    gap = text[end:start] if start - end < _LONGEST_GAP else "?"
    return "\n\n" not in gap and all(_classify(chunk) == (_GLUE, False) for chunk in gap.split())


def _reach_right(text: str, end: int) -> tuple[int, str]:
    """Where the time words after a phrase end, and a stand-in for the words after that."""
    at, limit = end, end + _REACH
    number_end = 0  # A number belongs only if it does not count the next word: "in May 20 died".
    sequel = None
    if text.startswith(".m. ", end - 2):
        at += 1
    while at < limit and (found := _CHUNK.match(text, at)):
        space, chunk = found.groups()
        if len(space) > 1 and space.count("\n") > 1:
            break
        kind, ends = _classify(chunk)
        if number_end:
            is_year = text[number_end - 5 : number_end - 2] in (" 18", " 19", " 20")
            if kind != _OTHER or is_year or not chunk[0].islower() or chunk in _OPENS_A_CLAUSE:
                end, sequel = number_end, None
            number_end = 0
        if sequel is None:
            is_word = space and chunk[0].isalpha()
            sequel = f" {chunk}{_ANY_WORD}" if chunk in _LINKS else _ANY_WORD if is_word else ""
            if kind == _GLUE and chunk not in _LINKS:
                sequel = f" {chunk}" + _ANY_WORD * (not ends) if is_word else ""
            if chunk in _SUBJECTS and is_word:
                sequel = f" {ANY_SUBJECT}"
            if chunk in _OPENS_A_CLAUSE and text[end - 3 : end].isdigit():
                sequel = ""
        if kind == _OTHER:
            break
        at = found.end()
        if kind == _NUMBER and chunk[-1].isdigit():
            number_end = at
        elif kind != _GLUE:
            end, sequel = at, None
        if ends:
            break
    return (number_end, "") if number_end else (end, sequel or "")


def _reach_left(text: str, start: int, floor: int) -> int:
    """Where the time words before a phrase start, with the preposition before them."""
    first = max(start - _REACH, floor)
    before = text[first:start]
    at = len(before)
    glue_left = 1  # How many more words such as "on" and "the" to take in.
    for chunk in reversed(before.split()[first > floor :]):
        kind, ends = _classify(chunk)
        found = before.rfind(chunk, 0, at)
        is_touching = found + len(chunk) == len(before)
        is_ordinal = kind == _NUMBER and len(chunk) <= 3 and at == len(before)  # "16. Nov."
        if kind == _OTHER or (ends and not is_touching and not is_ordinal):
            break
        if before.count("\n", found, at) > 1:
            break
        if chunk == "last" and _LAST_AS_A_VERB.search(text, max(first + found - 8, 0), start + 8):
            break
        at = found
        if kind != _GLUE:
            start, glue_left = first + at, 2
        elif glue_left:
            start, glue_left = first + at, glue_left - (chunk != "the")
    return start
