"""The tense of the clause around a phrase, from its words alone."""

import re

PAST, PRESENT, FUTURE = "past", "present", "future"

_NEAR = 6  # Words.
_REACH = 160  # Characters on each side.
_ABBREVIATIONS = """Mr Mrs Ms Dr St Mt Co Inc Corp Ltd Gen Gov Sen Rep Lt Col No Jan Feb Mar Apr
    Jun Jul Aug Sep Sept Oct Nov Dec Mon Tue Tues Wed Thu Thurs Fri [A-Z] m vs c ca"""
_NOT_AN_ABBREVIATION = "".join(rf"(?<!\b{word}\.)" for word in _ABBREVIATIONS.split())
_SENTENCE_END = re.compile(rf"""[.!?;\n](?:(?<=\n)\s*\n|(?<!\n){_NOT_AN_ABBREVIATION}["'”’)]*\s)""")
_WORD = re.compile(r"[Ii]t['’]s\b|[A-Za-z]+|['’](?:ll|m|re|ve)\b|,")
# Verbs whose tense depends on their neighbours.
_INTENT, _BASE, _SAME, _OR_NOUN = "intent", "base", "same in the past", "verb or noun"


def _words(words: str) -> frozenset[str]:
    return frozenset(words.split())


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
        dug hung lit sat sought spun stuck swam swung tied fed bent froze hid overtook thought
        seen taken given gone known written stolen done fallen risen died sued used since""",
    ),
    **_cues(PRESENT, "it's it’s is are am isn aren 'm ’m 're ’re"),
    **_cues(
        FUTURE,
        """will 'll ’ll shall would gonna wanna should must can might let please scheduled slated
        due payable expected expects expect intends postponed rescheduled effective expires expire
        matures maturing begins opens closes resumes reopens renews continues arrives departs
        meets takes goes comes remind upcoming appears""",
    ),
    **_cues(
        _OR_NOUN,
        """starts ends leaves launches lands ships kicks premieres airs returns runs plays flies
        plans hopes planning forecast deadline hosts faces visits travels heads votes retires""",
    ),
    # These look ahead only before "to", "for" or "until": "agreed to meet on Friday".
    **_cues(
        _INTENT,
        """agreed decided promised ordered planned set going want wants need needs hope plan aim
        likely booked moved extended delayed adjourned pushed vowed pledged threatened invited""",
    ),
    **_cues(_SAME, "shut split cut put burst spread cost hurt quit upset cast shed beat read"),
    **_cues(
        _BASE,
        """see meet call come book schedule join send bring pick submit leave go start open close
        fly arrive return vote resume begin launch move""",
    ),
}
_REPORTING = _words("said told announced confirmed added heard")
# With no verb in the past, these still look back: "is accused of a robbery on Friday".
_LOOKING_BACK = _words("accused charged suspected convicted blamed speaking dating")
_HAPPENINGS = _words(
    """statement letter filing remarks ruling crash attack shooting accident collision fire blast
    explosion robbery killing arrest death incident raid quake earthquake loss defeat victory"""
)
_BEFORE_AN_ADJECTIVE = _words("the a an its their his her of in with still newly for")
_BEFORE_A_PARTICIPLE = _words("be is are being get getting 'm ’m 're ’re am it's it’s")
_BEFORE_A_BASE_FORM = _words("to i we you they will 'll ’ll not can could would must please") | {""}
_FUNCTION_WORDS = _words(
    """the a an its their his her my our your this that these those it him them me us you on in at
    by to for from with of into over up out off down back and or as about after before ,
    abroad away here there"""
)
_NOT_PAST = _words("need speed indeed hundred exceed proceed succeed feed seed breed bleed")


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
    if is_possessive and (not (tense == FUTURE and is_near) or _names_an_outcome(text, end + 2)):
        # "Tuesday's ruling" has most often been made.
        return FUTURE if _tense_after(text, end, _NEAR)[0] == FUTURE else PAST, False
    if tense in (None, PRESENT) and _looks_back(words):
        return PAST, False
    if words[-1:] == ["effective"]:  # "Was named, effective 1 May" may be told a little late.
        return FUTURE, _tense_before(words[:-1])[0] != PAST
    if tense is None:
        return _tense_after(text, end, _REACH)
    # In "set the May 4 deadline", the verb says little of the date.
    has_article = words[-1] in ("the", "a", "its") or text.startswith("the ", start)
    following = _WORD.match(text, end + 1) if has_article and text[end : end + 1] == " " else None
    return tense, is_near and (not following or following[0] in _FUNCTION_WORDS)


def _names_an_outcome(text: str, start: int) -> bool:
    """Whether the next word is one that is seldom foreseen, whatever "will" is done about it."""
    found = _WORD.match(text, start + 1)
    return found is not None and found[0] in _HAPPENINGS


def _looks_back(words: list[str]) -> bool:
    """Whether the last words tell of something that has happened, as "a crash on" does."""
    near = [word.lower() for word in words[-_NEAR - 2 :]]
    if near[-2:] == ["as", "of"] or not _HAPPENINGS.isdisjoint(near[-2:]):
        return True
    return not _LOOKING_BACK.isdisjoint(near) and "until" not in near


def _tense_before(words: list[str]) -> tuple[str | None, bool]:
    doubtful = None
    for index in range(len(words) - 1, -1, -1):
        if tense := _tense_of(words, index):
            if doubtful is not None and tense != FUTURE:
                break
            if tense != PAST:
                return tense, len(words) - index <= 2 * _NEAR or words[index] == "will"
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
    if word == "due" and (before in ("was", "were") or (after == "to" and before != "is")):
        return None
    if cue in (PRESENT, FUTURE):
        return cue
    if cue == _OR_NOUN:
        opens_a_clause = before in (",", "and") and after not in (",", "and", "of", "were")
        is_verb = after == "to" or not _is_an_object(words, index)
        return FUTURE if is_verb or (opens_a_clause and _has_no_main_past(words, index)) else None
    if cue == _BASE:
        return FUTURE if before in ("", "and", "so", "but", "you", "we") else None
    is_noun = before in _BEFORE_AN_ADJECTIVE and (after != "" or word[-2:] != "ed")
    if cue == _INTENT and not is_noun and _looks_ahead(word, words[index + 1 :]):
        return FUTURE
    if cue == _SAME or word == "set":
        is_noun |= before in _BEFORE_A_BASE_FORM
    elif cue == _INTENT and (word[-2:] != "ed" or word == "need"):
        return None
    if word == "won" and after == "t":
        return FUTURE
    if word in ("has", "have"):
        return FUTURE if after in ("to", "until") else PRESENT if after in ("a", "an") else None
    return None if is_noun or (before in _BEFORE_A_PARTICIPLE and word != "dated") else PAST


def _is_an_object(words: list[str], index: int) -> bool:
    """Tell "sank two ships on Friday" from "said it ships on Friday"."""
    nearby = range(max(index - _NEAR, 0), index)
    others = (
        at for at in nearby if words[at] not in _REPORTING and _CUES.get(words[at]) != _OR_NOUN
    )
    return any(_tense_of(words, at) == PAST for at in others)


def _has_no_main_past(words: list[str], index: int) -> bool:
    """Whether the past verbs so far are in an aside or in the present perfect."""
    before = words[:index]
    return "has" in before or (before[-1] == "," and before.count(",") == 2)


def _looks_ahead(verb: str, rest: list[str]) -> bool:
    """As in "agreed to meet", "moved to" and "booked a table for"."""
    if rest in (["to"], ["from"]) or "for" in rest[-2:] or rest[-1:] == ["until"]:
        return True
    if verb in ("set", "planned") and rest[:1] == ["for"]:  # "Set for Oslo in May"
        return True
    return verb != "moved" and rest[:1] in ([], ["to"], ["until"])
