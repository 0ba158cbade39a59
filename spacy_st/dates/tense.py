"""The tense of the clause around a phrase, from its words alone."""

import re

PAST, PRESENT, FUTURE = "past", "present", "future"

_REACH = 160  # Characters on each side.
_SENTENCE_END = re.compile(
    r"""(?<![A-Z])(?<![A-Z][a-z])(?<![A-Z][a-z][a-z])(?<!\.m)[.!?;]["'”’)]*\s+(?![a-z\d])|\n\s*\n"""
)
_WORD = re.compile(r"[A-Za-z]+|['’](?:ll|m|re|ve)\b")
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
    **_cues(PRESENT, "is are am isn aren 'm ’m 're ’re"),
    **_cues(
        FUTURE,
        """will 'll ’ll shall would gonna wanna should must can let please scheduled slated due
        payable expected expects expect plans planning hopes intends postponed rescheduled
        deadline expires expire matures maturing starts begins opens closes ends resumes leaves
        arrives departs returns meets takes goes comes runs forecast remind upcoming""",
    ),
    # These look ahead only before "to", "for" or "until": "agreed to meet on Friday".
    **_cues(
        _INTENT,
        """agreed decided promised ordered planned set going want wants need needs hope plan
        likely booked moved extended delayed adjourned pushed vowed pledged threatened invited""",
    ),
    **_cues(_BASE, "see meet call come book schedule join send bring pick submit"),
}
_BEFORE_AN_ADJECTIVE = {"the", "a", "an", "its", "their", "his", "her", "of", "in", "with", "for"}
_BEFORE_A_PARTICIPLE = {"be", "is", "are", "being", "get", "'m", "’m", "'re", "’re", "am"}
_NOT_PAST = {"need", "speed", "indeed", "hundred", "exceed", "proceed", "succeed", "feed", "seed"}


def sentence_ends(text: str, start: int, end: int) -> bool:
    """Whether a sentence ends between two offsets."""
    return end - start > 3 * _REACH or _SENTENCE_END.search(text, start, end + 1) is not None


def tense_at(text: str, start: int, end: int) -> str | None:
    """The tense of the nearest verb before `text[start:end]` in its sentence, or else after."""
    first = max(start - _REACH, 0)
    for found in _SENTENCE_END.finditer(text, first, start + 1):
        first = found.end()
    words = _WORD.findall(text, first, start)
    for index in range(len(words) - 1, -1, -1):
        if tense := _tense_of(words, index):
            return tense
    stop = _SENTENCE_END.search(text, end, end + _REACH)
    words = _WORD.findall(text, end, stop.start() if stop else end + _REACH)
    return next(filter(None, (_tense_of(words, index) for index in range(len(words)))), None)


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
        if after in ("to", "until", "") and word != "moved" or "for" in words[index + 1 :][-2:]:
            return FUTURE
        if word[-2:] != "ed" or word == "need":
            return None
    if word == "won" and after == "t":
        return FUTURE
    if word in ("has", "have"):
        return FUTURE if after in ("to", "until") else PRESENT if after in ("a", "an") else None
    if before in _BEFORE_A_PARTICIPLE or (before in _BEFORE_AN_ADJECTIVE and after):
        return None
    return PAST
