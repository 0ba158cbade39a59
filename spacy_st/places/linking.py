"""Linking a name to the larger place beside it, as in "Paris, Texas", but not in a list."""

import re

from . import clues
from .entries import Level
from .lookup import Lookup
from .mentions import Mention

PLACE_LABELS = frozenset({"L", "B", "ST"})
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
_LIST_GOES_ON = re.compile(r"(?:, [A-Z][\w.' -]{1,30}){0,6}?,?\s+(?:and|or|&)\s+(?:the )?[A-Z]")
_CLAUSE_GOES_ON = re.compile(r"(?:['’]s)? [a-z]")


def link_to_next(lookup: Lookup, text: str, mention: Mention, by_start: dict[int, Mention]) -> None:
    """Relate a mention to the one straight after it, which must have been linked already."""
    if not (joiner := _JOINER.match(text, mention.end)):
        return
    if following := by_start.get(joiner.end()):
        if joiner["owner"]:
            _link_owner(mention, following)
        elif not joiner["comma"] and _join(lookup, text, mention, following):
            return
        elif not joiner["conjunction"]:
            _link(lookup, text, mention, following, joiner)
    if mention.outer is None and mention.candidates.count:
        _read_untagged_qualifier(lookup, text, mention)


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
    """Put "Cairo's Abbasiya" in Cairo."""
    if owner.label == "L" and mention.label in PLACE_LABELS and owner.candidates.count:
        if inside := mention.candidates.inside(owner.candidates):
            mention.candidates = inside
            mention.clues |= clues.QUALIFIED
        elif mention.candidates.size < _CITY_SIZE:
            mention.candidates = inside
        else:
            return
        mention.outer = mention.outer or owner


def _link(
    lookup: Lookup, text: str, mention: Mention, outer: Mention, joiner: re.Match[str]
) -> None:
    """Decide whether the next name holds this one, or only follows it in a list."""
    is_comma = joiner["comma"] is not None
    if outer.label == "ST" or (outer.clues & clues.IN_NAME and outer.label != "B"):
        return
    if outer.label == "B" or not outer.candidates.count:
        if mention.label in ("B", "ST") and outer.label in PLACE_LABELS:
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
    is_lesser = inside.count and inside.size < candidates.size - 1
    is_local = is_comma and around.level >= _COUNTY and around.level != _POSTCODE
    if is_lesser and is_local and (is_list or candidates.size >= _CITY_SIZE):
        return  # Some county or town of the second name holds a hamlet of the first, by chance.
    if inside.count:
        if mention.label == "P" and (mention.clues & clues.SEVERAL_WORDS or not is_comma):
            return
        mention.candidates, outer.candidates = inside, around.around(inside)
        mention.clues |= clues.QUALIFIED
        if outer.label != "L":
            outer.clues = outer.clues & ~clues.ROLES | clues.FREE
    elif joiner["inside"] != "of" and _is_unknown_there(text, mention, outer, is_comma, is_list):
        mention.candidates = lookup.nothing
    else:
        return
    mention.outer, mention.reach, outer.is_outer = outer, outer.reach, True
    mention.postcode = mention.postcode or outer.postcode
    if mention.label == "L":
        outer.clues |= clues.QUALIFIER


def _is_unknown_there(
    text: str, mention: Mention, outer: Mention, is_comma: bool, is_list: bool
) -> bool:
    """Whether a name is of a place that the gazetteer lacks, in the larger one that follows."""
    if outer.label != "L" or not outer.clues & clues.FREE:
        return False
    if mention.label != "L":
        is_own = mention.candidates.is_own and outer.candidates.level > _STATE
        is_known = mention.clues & clues.FREE and (is_list or is_own)
        return mention.label in PLACE_LABELS and not is_known
    candidates, level = mention.candidates, outer.candidates.level
    if level == _POSTCODE:
        if candidates.count:
            outer.candidates = outer.candidates.around(candidates)
        return not candidates.count
    if not is_comma and " in " not in text[mention.end : outer.start]:
        return level <= _STATE and not candidates.count
    # "Lee" in "Alden, Lee and Troy" is no county.
    is_division = level <= _STATE or outer.key.endswith(("county", "parish"))
    if not candidates.count or not mention.clues & clues.FREE:
        return not is_list or is_division
    if candidates.is_own:
        return is_division
    if candidates.level <= _STATE or candidates.size >= _CITY_SIZE:
        is_city = candidates.level == _TOWN and level <= _STATE
        return is_city and not is_list and not _CLAUSE_GOES_ON.match(text, outer.reach)
    if level > _COUNTY or outer.candidates.level == candidates.level:
        return not is_comma and outer.candidates.size >= _CITY_SIZE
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
