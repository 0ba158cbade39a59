"""The tense of the clause around a phrase, from its words alone."""

import re

PAST, PRESENT, FUTURE = "past", "present", "future"

_NEAR = 6  # Words.
_REACH = 160  # Characters on each side.
_SENTENCE_END = re.compile(
    r"""(?<![A-Z])(?<![A-Z][a-z])(?<![A-Z][a-z][a-z])(?<!\.m)[.!?;]["'”’)]*\s+(?![a-z\d])|\n\s*\n"""
)
_WORD = re.compile(r"[Ii]t['’]s\b|[A-Za-z]+|['’](?:ll|m|re|ve)\b")
_INTENT, _BASE = "intent", "base"


def _cues(cue: str, words: str) -> dict[str, str]:
    return dict.fromkeys(words.split(), cue)


_CUES = {
    **_cues(
        PAST,
        """was were wasn weren had hadn did didn has have hasn haven 've ’ve been ate became began
        begun blew bore bought broke brought built came caught chose drew drove fell felt fled flew
        forgot fought found gave got grew heard held hit kept knew laid led left lost made met paid
        ran rang rode rose said sang sank saw sent shook shot slept slid sold spent spoke stole
        stood struck swept taught threw told took tore went withdrew woke won wore wrote born
        seen taken given gone known written stolen done fallen risen died sued used since""",
    ),
    **_cues(PRESENT, "it's it’s is are am isn aren 'm ’m 're ’re"),
    **_cues(
        FUTURE,
        """will 'll ’ll shall would gonna wanna should must can might let please scheduled slated due
        payable expected expects expect plans planning hopes intends postponed rescheduled
        effective deadline expires expire matures maturing starts begins opens closes ends resumes leaves
        reopens renews launches lands ships kicks continues premieres airs
        arrives departs returns meets takes goes comes runs forecast remind upcoming""",
    ),
    # These look ahead only before "to", "for" or "until": "agreed to meet on Friday".
    **_cues(
        _INTENT,
        """agreed decided promised ordered planned set going want wants need needs hope plan aim
        likely booked moved extended delayed adjourned pushed vowed pledged threatened invited""",
    ),
    **_cues(_BASE, "see meet call come book schedule join send bring pick submit"),
}
_BEFORE_AN_ADJECTIVE = {
    "the",
    "a",
    "an",
    "its",
    "their",
    "his",
    "her",
    "of",
    "in",
    "with",
    "still",
    "newly",
    "for",
}
_BEFORE_A_PARTICIPLE = {"be", "is", "are", "being", "get", "'m", "’m", "'re", "’re", "am"}
_FUNCTION_WORDS = frozenset(
    """the a an its their his her my our your this that these those it him them me us you on in at
    by to for from with of into over up out off down back and or as about after before""".split()
)
_NOT_PAST = {"need", "speed", "indeed", "hundred", "exceed", "proceed", "succeed", "feed", "seed"}


def sentence_ends(text: str, start: int, end: int) -> bool:
    """Whether a sentence ends between two offsets."""
    return end - start > 3 * _REACH or _SENTENCE_END.search(text, start, end + 1) is not None


def tense_at(text: str, start: int, end: int) -> tuple[str | None, bool]:
    """The tense of the nearest verb before `text[start:end]` in its sentence, or else after.

    With it comes whether that verb is near enough to be trusted.
    """
    first = max(start - _REACH, 0)
    for found in _SENTENCE_END.finditer(text, first, start + 1):
        first = found.end()
    words = _WORD.findall(text, first, start)
    is_possessive = text[end : end + 2] in ("'s", "’s")
    tense, is_near = _tense_before(words)
    if is_possessive and not (tense == FUTURE and is_near):
        return _tense_after(text, end, _NEAR)[0] or PAST, False  # As in "Tuesday's ruling".
    if tense is None:
        return _tense_after(text, end, _REACH)
    # In "set the May 4 deadline", the verb says little of the date.
    is_attribute = words[-1] in ("the", "a", "its") and text[end + 1 : end + 2].isalpha()
    return tense, is_near and not is_attribute


def _tense_before(words: list[str]) -> tuple[str | None, bool]:
    doubtful = None
    for index in range(len(words) - 1, -1, -1):
        if tense := _tense_of(words, index):
            if doubtful is not None and tense != FUTURE:
                break
            if tense != PAST:
                return tense, len(words) - index <= 2 * _NEAR
            is_before_a_noun = index + 2 < len(words) and words[index + 1] not in _FUNCTION_WORDS
            if not (is_before_a_noun and words[index][-2:] == "ed"):
                return PAST, _is_near(words, index)
            doubtful = index  # It may be an adjective: "will sell preferred shares on Friday".
    return (None, False) if doubtful is None else (PAST, _is_near(words, doubtful))


def _is_near(words: list[str], index: int) -> bool:
    """Whether a past verb is near the end of the words, with no infinitive after it."""
    pairs = zip(words[index:], words[index + 1 :], strict=False)
    has_infinitive = any(a == "to" and b.islower() and b not in _FUNCTION_WORDS for a, b in pairs)
    return len(words) - index <= _NEAR and not has_infinitive


def _tense_after(text: str, end: int, most: int) -> tuple[str | None, bool]:
    stop = _SENTENCE_END.search(text, end, end + _REACH)
    words = _WORD.findall(text, end, stop.start() if stop else end + _REACH)
    for index in range(min(len(words), most)):
        if tense := _tense_of(words, index):
            return tense, index <= _NEAR
    return None, False


def _tense_of(words: list[str], index: int) -> str | None:
    word = words[index]
    if not word.islower():
        if index and not word.isupper():
            return None  # A name.
        word = word.lower()
    cue = _CUES.get(word)
    if cue is None and (word[-2:] != "ed" or len(word) < 5 or word in _NOT_PAST):
        return None
    before = words[index - 1].lower() if index else ""
    after = words[index + 1].lower() if index + 1 < len(words) else ""
    if cue in (PRESENT, FUTURE):
        return None if word == "due" and after == "to" and before not in ("is", "are") else cue
    if cue == _BASE:
        return FUTURE if before in ("", "and", "so", "but", "you", "we") else None
    if cue == _INTENT:
        if after in ("to", "from") and index + 2 == len(words):
            return FUTURE  # "Moved to Friday"
        is_noun = before in _BEFORE_AN_ADJECTIVE
        if not is_noun and (
            after in ("to", "until", "") and word != "moved" or "for" in words[index + 1 :][-2:]
        ):
            return FUTURE
        if word[-2:] != "ed" or word == "need":
            return None
    if word == "dated":
        return PAST
    if word == "won" and after == "t":
        return FUTURE
    if word in ("has", "have"):
        return FUTURE if after in ("to", "until") else PRESENT if after in ("a", "an") else None
    if before in _BEFORE_A_PARTICIPLE or (before in _BEFORE_AN_ADJECTIVE and after):
        return None
    return PAST
