"""A document's mentions of places, linked to the larger places after them and grouped by name."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from . import clues
from ._candidates import Candidates
from ._ranker import EVIDENCE_ONLY
from .entries import Level
from .lookup import BARE_MODIFIERS, Lookup, Reading
from .names import capitalised_words

_PLACES = frozenset({"L", "B", "ST"})
_STATE, _COUNTY, _TOWN, _POSTCODE = map(
    int, (Level.STATE, Level.COUNTY, Level.TOWN, Level.POSTCODE)
)
_CITY_SIZE = 5.3  # 200,000 people

_JOINER = re.compile(
    r"(?:(?P<comma>\.?\s*,\s*)(?:in\s+)?|\s+(?P<inside>in|of)\s+|(?P<conjunction> and | & |-)"
    r"|(?P<owner>['’]s\s+)|\s*\(| +)(?:the\s+)?"
    r"(?:(?:north|south|east|west|central|far|rural|upstate|downtown|state of)[a-z]*[ -])*",
    re.I,
)
_UNTAGGED = re.compile(
    r"(?:, ?| (?=[A-Z]{2}\b))([A-Za-z]+\.?)(?:( ?[A-Z][a-z]*\.?)( [A-Z][a-z]+)?)?"
)
_LIST_GOES_ON = re.compile(r",?\s+(?:and|or|&)\s", re.I)
_CLAUSE_GOES_ON = re.compile(r"(?:['’]s)? [a-z]")
_ENDS_NOUN_PHRASE = re.compile(
    r"[.;:!?)]|,(?! [A-Z])|$| (?:at|in|near|for|to|on|by|from|with|is|was|has|had|last|this)\b"
)
_PLURAL = re.compile(
    r"(?:(?:,|,? and|,? or) (?:[a-z]+ )?[A-Z][\w.']*(?: [A-Z][a-z]+)??){0,12}?"
    r" (?:[Cc]ount(?:y|ies)|[Pp]arish(?:es)?)\b"
)
_DATELINE_END = re.compile(r"(?:,[^\n,(–—]{1,20}){0,2}?\s*(?:\([A-Z][\w /]{1,20}\)|[–—]|--|- )")
_BEFORE = {
    **dict.fromkeys(("in", "at", "near", "from", "to", "outside"), clues.AFTER_PREPOSITION),
    "downtown": clues.AFTER_PREPOSITION | clues.WANTS_TOWN,
    **dict.fromkeys(("northern", "southern"), clues.WANTS_STATE),
    **dict.fromkeys(("upstate", "rural", "central", "eastern", "western"), clues.WANTS_STATE),
}
_BEFORE_OF = {
    **dict.fromkeys(("city", "town", "village", "community", "mayor"), clues.WANTS_TOWN),
    **dict.fromkeys(("state", "province", "governor"), clues.WANTS_STATE),
    **dict.fromkeys(("north", "south", "east", "west", "northeast", "northwest"), clues.WANTS_TOWN),
    **dict.fromkeys(("southeast", "southwest", "n", "s", "e", "w"), clues.WANTS_TOWN),
}
_AFTER = {
    " state": clues.WANTS_STATE,
    " provi": clues.WANTS_STATE,
    " Gov. ": clues.WANTS_STATE,
    " city ": clues.WANTS_TOWN,
    " Mayor": clues.WANTS_TOWN,
    " mayor": clues.WANTS_TOWN,
}
_GENERIC_AFTER = {
    f" {spelling}"[:6]: word
    for word in ("River", "Valley", "Island", "Mountains", "Township", "Airport")
    for spelling in (word, word.lower())
}
_DEGREES = frozenset({"md", "ms", "ma", "pa", "ba", "dc", "sc"})


class Name:
    """What the ranker chooses for: all the mentions of one name in one sense."""

    __slots__ = ("candidates", "clues", "doubt", "index", "record")

    def __init__(self, candidates: Candidates, found: int, doubt: float = 0.0) -> None:
        self.candidates, self.clues, self.doubt = candidates, found, doubt
        self.index = 0
        self.record: tuple[Any, ...] | None = None  # The fields of its `Place`, once chosen


class Mention:
    """A span that may name a place. `outer` is the place after it that it lies in."""

    __slots__ = (
        *("candidates", "clues", "doubt", "end", "is_outer", "key", "label", "name", "outer"),
        *("postcode", "reach", "start"),
    )

    def __init__(self, start: int, end: int, label: str, doubt: float, reading: Reading) -> None:
        self.start, self.end, self.label, self.doubt = start, end, label, doubt
        self.key, self.candidates, self.clues, self.postcode = reading
        self.reach = end  # Where its qualifiers end
        self.outer: Mention | None = None
        self.is_outer = False
        self.name: Name | None = None


def find_mentions(lookup: Lookup, text: str, spans: Iterable[Sequence[Any]]) -> list[Mention]:
    """Read spans of (start, end, label, score), which come in order of their starts."""
    mentions = []
    remembered, labels = lookup.remembered, lookup.labels
    person_end = -3
    for start, end, label, score in spans:
        if label := labels.get(label):
            words = text[start:end]
            reading = remembered[label].get(words) or lookup.read(words, label)
            if label == "P" and " " in words:
                person_end = end
            elif start == person_end + 2 and reading[0] in _DEGREES:  # "Ann Lee, MD"
                if not (mentions and mentions[-1].end == person_end):
                    continue
            if reading[1].count or (label in _PLACES and reading[0] not in BARE_MODIFIERS):
                mentions.append(Mention(start, end, label, 1 - (score or 1), reading))
    by_start = {mention.start: mention for mention in mentions}
    for mention in reversed(mentions):
        if mention.candidates.count:
            _read_context(lookup, text, mention)
        if not (joiner := _JOINER.match(text, mention.end)):
            continue
        if following := by_start.get(joiner.end()):
            if joiner["owner"]:
                _link_owner(mention, following)
            elif joiner["comma"] or not _join(lookup, text, mention, following):
                if not joiner["conjunction"]:
                    _link(lookup, text, mention, following, joiner)
        if mention.outer is None and mention.candidates.count:
            _read_untagged_qualifier(lookup, text, mention)
    return mentions


def _join(lookup: Lookup, text: str, first: Mention, second: Mention) -> bool:
    """Mend a name that the tagger cut in two, such as "Trinidad" and "Tobago"."""
    whole = lookup.read(text[first.start : second.end], "whole")
    if not whole.candidates.count or "L" not in (first.label, second.label):
        return False
    if second.outer and (inside := whole.candidates.inside(second.outer.candidates)):
        whole = whole._replace(candidates=inside, clues=whole.clues | clues.QUALIFIED)
    for mention in (first, second):
        mention.key, mention.candidates, mention.clues, _ = whole
    first.reach, second.is_outer = second.reach, True
    return True


def _link_owner(owner: Mention, mention: Mention) -> None:
    """ "Cairo's Abbasiya" lies in Cairo."""
    if owner.label == "L" and mention.label in _PLACES and owner.candidates.count:
        if inside := mention.candidates.inside(owner.candidates):
            mention.candidates = inside
            mention.clues |= clues.QUALIFIED
        elif mention.candidates.size < _CITY_SIZE:
            mention.candidates = inside
        else:
            return
        mention.outer = mention.outer or owner


def _read_context(lookup: Lookup, text: str, mention: Mention) -> None:
    start, end = mention.start, mention.end
    before = text[max(0, start - 18) : start]
    words = before.lower().split()
    is_capitals = end - start > 4 and text[start:end].isupper()
    if not words or before[-1] == "\n" or (is_capitals and before.endswith(". ")):
        if _DATELINE_END.match(text, end) or (is_capitals and not text[end : end + 9].isupper()):
            mention.clues |= clues.DATELINE | clues.WANTS_TOWN
    elif words[-1] == "of":
        if wanted := _BEFORE_OF.get(words[len(words) - 2]):
            mention.clues |= wanted
            if mention.clues & (clues.PERSON | clues.WHOLE_NAME):  # "30 miles south of Pierre"
                mention.clues, mention.doubt = mention.clues & ~clues.ROLES | clues.FREE, 0.5
    elif words[-1] == "the":
        # "On the Ohio" is the river, and "the Ohio senator" is from the state.
        mention.clues |= clues.AFTER_ARTICLE if _ENDS_NOUN_PHRASE.match(text, end) else 0
    else:
        mention.clues |= _BEFORE.get(words[-1], 0)
    after = text[end : end + 6]
    mention.clues |= _AFTER.get(after, 0)
    if generic := _GENERIC_AFTER.get(after):
        longer = lookup.read(f"{text[start:end]} {generic}", "whole")
        if longer.candidates.count:
            mention.key, mention.candidates, mention.clues, _ = longer
    # "Lee and Clay counties"
    could_be_county = mention.label in "LP" and after.startswith((",", " and", " count", " Count"))
    if could_be_county and (plural := _PLURAL.match(text, end)):
        is_plural = plural[0].endswith("s") or plural[0].count(" ") == 1
        county = lookup.read(f"{text[start:end]} County", "L")
        if is_plural and county.candidates.count:
            mention.key, mention.candidates, mention.clues, _ = county


def _link(
    lookup: Lookup, text: str, mention: Mention, outer: Mention, joiner: re.Match[str]
) -> None:
    """Decide whether the next name holds this one, or only follows it in a list."""
    is_comma = joiner["comma"] is not None
    if outer.label == "ST" or (outer.clues & clues.IN_NAME and outer.label != "B"):
        return
    if outer.label == "B" or not outer.candidates.count:
        if mention.label in ("B", "ST") and outer.label in _PLACES:
            mention.outer, mention.reach, outer.is_outer = outer, outer.reach, True
        return
    candidates, around = mention.candidates, outer.candidates
    is_list = is_comma and _LIST_GOES_ON.match(text, outer.reach) is not None
    if 0 <= candidates.level <= _STATE and around.level <= _STATE:
        # "Nevada, Ohio and Texas" is a list, and "Nevada, Ohio" a village.
        before = text[max(0, mention.start - 3) : mention.start]
        goes_on = text[outer.end : outer.end + 3]
        is_listed = (
            is_list or before.endswith(", ") or (goes_on[:2] == ", " and goes_on[2:].isupper())
        )
        # Nor is "China, U.S." a village, though "Georgia, U.S." is the state.
        if (is_listed or around.level < _STATE) and candidates.inside(around).level != _STATE:
            return
    inside = candidates.inside(around)
    if inside.count and around.level >= _COUNTY and is_comma and inside.size < candidates.size - 1:
        # Some county or town of the second name holds a hamlet of the first, by chance.
        if around.level != _POSTCODE and (is_list or candidates.size >= _CITY_SIZE):
            return
    if inside.count:
        if mention.label == "P" and (mention.clues & clues.SEVERAL_WORDS or not is_comma):
            return
        mention.candidates, outer.candidates = inside, around.around(inside)
        mention.clues |= clues.QUALIFIED
        if outer.label != "L":
            outer.clues = outer.clues & ~clues.ROLES | clues.FREE
    elif (
        joiner["inside"] == "of"
        or outer.label != "L"
        or not outer.clues & clues.FREE
        or mention.label not in _PLACES
    ) or (mention.label == "L" and not _is_unknown_there(text, mention, outer, is_comma, is_list)):
        return
    else:
        mention.candidates = lookup.nothing
    mention.outer, mention.reach, outer.is_outer = outer, outer.reach, True
    mention.postcode = mention.postcode or outer.postcode
    if mention.label == "L":
        outer.clues |= clues.QUALIFIER


def _is_unknown_there(
    text: str, mention: Mention, outer: Mention, is_comma: bool, is_list: bool
) -> bool:
    """Whether a name is of a place that the gazetteer lacks, in the larger one that follows."""
    candidates, level = mention.candidates, outer.candidates.level
    if level == _POSTCODE:
        if candidates.count:
            outer.candidates = outer.candidates.around(candidates)
        return not candidates.count
    if not is_comma and " in " not in text[mention.end : outer.start]:
        return level <= _STATE and not candidates.count
    if not candidates.count or not mention.clues & clues.FREE:
        return not is_list or level <= _COUNTY
    if candidates.level <= _STATE or candidates.size >= _CITY_SIZE:
        is_city = candidates.level == _TOWN and level <= _STATE
        return is_city and not is_list and not _CLAUSE_GOES_ON.match(text, outer.reach)
    if level > _COUNTY or outer.candidates.level == candidates.level:
        return not is_comma and outer.candidates.size >= _CITY_SIZE
    # "Lee" in "Alden, Lee and Troy" is no county, and "in" may only say roughly where.
    is_division = level <= _STATE or outer.key.endswith(("county", "parish"))
    return is_division and (level <= _STATE or not is_list) and candidates.level <= Level.TOWNSHIP


def _read_untagged_qualifier(lookup: Lookup, text: str, mention: Mention) -> None:
    """Narrow a name by a state or country after it that the tagger missed."""
    match = _UNTAGGED.match(text, mention.end)
    if match is None or mention.label == "P":
        return
    if match[1].islower() and not (mention.clues & clues.LOWER_CASE and len(match[1]) > 1):
        return
    for group in range(match.lastindex or 1, 0, -1):
        outer = lookup.read(text[match.start(1) : match.end(group)], "qualifier")
        if outer.candidates.count:
            is_word = outer.clues & clues.COMMON_WORD and _CLAUSE_GOES_ON.match(text, match.end(1))
            inside = mention.candidates.inside(outer.candidates)
            if inside.count and mention.candidates.level > _STATE and not is_word:
                mention.candidates, mention.reach = inside, match.end(group)
                mention.clues |= clues.QUALIFIED
            return


def group_names(lookup: Lookup, text: str, mentions: list[Mention]) -> list[Name]:
    """Give each mention its `Name`. A bare name keeps the sense that a qualifier gave it."""
    senses: dict[str, Mention] = {}
    for mention in reversed(mentions):
        if _has_own_sense(mention):
            senses[mention.key] = mention
    names: dict[Any, Name] = {}
    for mention in mentions:
        sense = mention
        if senses and _has_own_sense(mention):
            senses[mention.key] = mention
        elif senses and not mention.is_outer:
            sense = senses.get(mention.key, mention)
        candidates = sense.candidates
        if not candidates.count:
            continue
        is_narrowed = sense.clues & clues.QUALIFIED or sense.is_outer
        key = (sense.key, candidates.count, candidates.size) if is_narrowed else (sense.key,)
        if (name := names.get(key)) is None:
            name = names[key] = Name(candidates, mention.clues, mention.doubt)
        else:
            if mention.clues & ~name.clues & clues.FREE:
                name.candidates = candidates
            _merge(name, mention)
        mention.name = name
    if names:
        keys = {key[0] for key in names}
        cues = lookup.cues & capitalised_words(text)
        # "South African" is no evidence for all that "African" is.
        for word in sorted(cues.difference(cue.partition(" ")[2] for cue in cues)):
            cue = lookup.read(word, "cue")
            if cue.candidates.count and cue.key not in keys:
                names[word] = Name(cue.candidates, cue.clues | EVIDENCE_ONLY)
    return list(names.values())


def _has_own_sense(mention: Mention) -> bool:
    is_unknown = mention.outer is not None and mention.label == "L"
    return bool(mention.clues & clues.QUALIFIED or is_unknown)


def _merge(name: Name, mention: Mention) -> None:
    """A name that is tagged as a place anywhere is a place everywhere."""
    known, new = name.clues, mention.clues
    if new & clues.FREE:
        name.doubt = min(name.doubt, mention.doubt) if known & clues.FREE else mention.doubt
        known &= ~clues.ROLES
    elif known & clues.FREE:
        new &= ~clues.ROLES
    name.clues = known | new
