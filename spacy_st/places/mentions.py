"""A document's mentions of places, linked to the larger places after them and grouped by name."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from . import clues
from ._candidates import Candidates
from ._ranker import EVIDENCE_ONLY
from .entries import Level
from .lookup import Lookup, Reading

_LABELS = frozenset({"L", "B", "ST", "O", "E", "P", "other"})
_PLACES = frozenset({"L", "B", "ST"})
_STATE, _COUNTY, _TOWN, _POSTCODE = map(
    int, (Level.STATE, Level.COUNTY, Level.TOWN, Level.POSTCODE)
)
_CITY_SIZE = 5.3  # 200,000 people

_JOINER = re.compile(
    r"\.?(?:(?P<comma>\s*,\s*)(?:in\s+)?|\s+in\s+|\s*\(|\s+)(?:the\s+)?"
    r"(?:(?:north|south|east|west|central|far|rural|upstate|downtown|state of)[a-z]*[ -])*",
    re.I,
)
_UNTAGGED = re.compile(
    r"(?:, ?| (?=[A-Z]{2}\b))([A-Za-z]+\.?)(?:( ?[A-Z][a-z]*\.?)( [A-Z][a-z]+)?)?"
)
_LIST_GOES_ON = re.compile(r",?\s+(?:and|or|&)\s", re.I)
_CLAUSE_GOES_ON = re.compile(r"(?:['’]s)? [a-z]")
_PLURAL = re.compile(
    r"(?:(?:,|,? and|,? or) (?:[a-z]+ )?[A-Z][\w.']*(?: [A-Z][a-z]+)??){0,12}?"
    r" (?:[Cc]ount(?:y|ies)|[Pp]arish(?:es)?)\b"
)
_DATELINE_END = re.compile(r"(?:,[^\n,(–—]{1,20}){0,2}?\s*(?:\([\w /]{2,20}\)\s*)?(?:[–—]|--|- )")
_CUE = re.compile(r"[A-Z](?:(?:orth|outh|ew|ri|osta|uerto|est|nited) [A-Z])?[a-z]{3,}")
_BEFORE = {
    **dict.fromkeys(("in", "at", "near", "from", "to", "outside"), clues.AFTER_PREPOSITION),
    "the": clues.AFTER_ARTICLE,
    "downtown": clues.AFTER_PREPOSITION | clues.WANTS_TOWN,
    **dict.fromkeys(("upstate", "rural"), clues.WANTS_STATE),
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
    remembered = lookup.remembered
    for start, end, label, score in spans:
        if label in _LABELS:
            words = text[start:end]
            reading = remembered[label].get(words) or lookup.read(words, label)
            if reading[1].count or label in _PLACES:
                mentions.append(Mention(start, end, label, 1 - (score or 1), reading))
    by_start = {mention.start: mention for mention in mentions}
    for mention in reversed(mentions):
        if mention.candidates.count:
            _read_context(lookup, text, mention)
        if (joiner := _JOINER.match(text, mention.end)) and (outer := by_start.get(joiner.end())):
            _link(lookup, text, mention, outer, joiner["comma"] is not None)
        if mention.outer is None and mention.candidates.count and joiner:
            _read_untagged_qualifier(lookup, text, mention)
    return mentions


def _read_context(lookup: Lookup, text: str, mention: Mention) -> None:
    start, end = mention.start, mention.end
    before = text[max(0, start - 16) : start]
    words = before.lower().split()
    if not words or before[-1] == "\n":
        if _DATELINE_END.match(text, end):
            mention.clues |= clues.DATELINE | clues.WANTS_TOWN
    elif words[-1] == "of":
        mention.clues |= _BEFORE_OF.get(words[len(words) - 2], 0)
    else:
        mention.clues |= _BEFORE.get(words[-1], 0)
    after = text[end : end + 6]
    mention.clues |= _AFTER.get(after, 0)
    # "Lee and Clay counties"
    could_be_county = mention.label in "LP" and after.startswith((",", " and", " count", " Count"))
    if could_be_county and (plural := _PLURAL.match(text, end)):
        is_plural = plural[0].endswith("s") or plural[0].count(" ") == 1
        county = lookup.read(f"{text[start:end]} County", "L")
        if is_plural and county.candidates.count:
            mention.key, mention.candidates, mention.clues, _ = county


def _link(lookup: Lookup, text: str, mention: Mention, outer: Mention, is_comma: bool) -> None:
    """Decide whether the next name holds this one, or only follows it in a list."""
    if outer.label == "ST" or (outer.clues & clues.IN_NAME and outer.label != "B"):
        return
    if outer.label == "B" or not outer.candidates.count:
        if mention.label in ("B", "ST") and outer.label in _PLACES:
            mention.outer, mention.reach, outer.is_outer = outer, outer.reach, True
        return
    candidates, around = mention.candidates, outer.candidates
    is_list = is_comma and _LIST_GOES_ON.match(text, outer.reach) is not None
    if 0 <= candidates.level <= _STATE and is_comma and around.level <= _STATE:
        # "Nevada, Ohio and Texas" is a list, and "Nevada, Ohio" a village.
        before = text[max(0, mention.start - 3) : mention.start]
        goes_on = text[outer.end : outer.end + 3]
        if is_list or before.endswith(", ") or (goes_on[:2] == ", " and goes_on[2:].isupper()):
            if not candidates.inside(around).level == candidates.level:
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
    elif outer.label != "L" or not outer.clues & clues.FREE or mention.label not in _PLACES:
        return
    elif mention.label == "L" and not _is_unknown_there(text, mention, outer, is_comma, is_list):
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
        key = sense.key, candidates.count, candidates.size
        if (name := names.get(key)) is None:
            name = names[key] = Name(candidates, mention.clues, mention.doubt)
        else:
            _merge(name, mention)
        mention.name = name
    if names:
        keys = {key[0] for key in names}
        for word in sorted(lookup.cues.intersection(_CUE.findall(text))):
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
