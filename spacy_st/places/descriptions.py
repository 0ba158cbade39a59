"""Narrowing two names by the words between them, as in "Paris, a small town in Texas"."""

import re
from functools import lru_cache
from typing import NamedTuple

from . import clues
from ._candidates import Candidates
from .entries import Level
from .index import bits
from .lookup import Lookup
from .mentions import Mention
from .relations import relation_before

_MAX_GAP = 80
_NEAR_KM = 100  # What "near" may mean
_FAR_KM = 1000  # A longer way says more about where a place is not.
_SLACK_KM, _SLACK_FACTOR = 40, 1.3  # On a stated distance
_COUNTRY, _STATE, _COUNTY = map(int, (Level.COUNTRY, Level.STATE, Level.COUNTY))

_SETTLEMENT = re.compile(
    r"(?:,| is| was| \(| [–—-]) ?(?:an?|the) (?:[a-z-]+,? ){0,3}?"
    r"(?:town|city|village|hamlet|community|township|resort|port|capital|county seat|county"
    r"|(?P<suburb>suburb|neighbou?rhood))(?: of (?:[a-z]+ ){0,2}[\d,]+(?: people| residents)?)? "
)
_PART = r"(?:the )?(?:(?:north|south|east|west|central|far|rural|upstate)[a-z]*[ -])*"
_INSIDE = re.compile(rf"(?:(?P<word>in|of|on) ){_PART}(?:(?:coast|shore|tip|island) of {_PART})?")
_WAY = re.compile(
    r"(?!(?:and|or|but|then|in|at|to|from|with|while|which|who)\b)(?:[^,;:]|,(?=\d))*"
    r"\b(?:of|from|near|outside|[NSEW]{1,3}\.?) (?:the )?"
)
_LIST_GOES_ON = re.compile(r",? (?:and|or) (?:near|in|at|on|\d)|[,;] (?:near|in|at|\d+ (?!m\b))")
_COUNTY_NAME = re.compile(r" (?:County|Parish|Co\.?)$", re.I)
_COORDINATORS = frozenset({" to ", " and ", " or ", " into "})


class _Tie(NamedTuple):
    """How near two places are said to be. With no `km`, the first is inside the second."""

    km: float | None
    is_settlement: bool = False  # The first is called a town or the like.
    is_firm: bool = False  # The words can hardly mean anything else.
    is_far: bool = False  # They are at least `km` apart.


def read_description(lookup: Lookup, text: str, first: Mention, second: Mention) -> None:
    """Keep the candidates of two neighbouring names that fit what the text says of them."""
    if second.start - first.end > _MAX_GAP or first.outer or not first.candidates.count:
        return
    gap = text[first.end : second.start]
    if gap in _COORDINATORS:
        _prefer_state(lookup, first, second)
        _prefer_state(lookup, second, first)
        if text.endswith(("between ", "Between "), 0, first.start):
            _take_as_place(first, second)
            _take_as_place(second, first)
    elif gap in (": ", ", ", ". "):
        if first.label == "L" and first.candidates.level <= _STATE:
            _read_heading(lookup, text, first, second)
    elif second.label == "L" and second.candidates.count and (tie := _tie(gap)):
        is_place = first.label == "L" or (tie.is_settlement and first.label in ("P", "O"))
        is_place &= not _is_owner(text, second)
        if is_place and (tie.is_settlement or not _LIST_GOES_ON.match(text, second.reach)):
            if tie.km is None:
                _put_inside(lookup, first, second, tie)
            elif tie.is_far:
                first.candidates = (
                    first.candidates.beyond(second.candidates, tie.km) or first.candidates
                )
            else:
                _put_near(lookup, first, second, tie.km, tie.is_firm)


@lru_cache(maxsize=4096)
def _tie(gap: str) -> _Tie | None:
    if settlement := _SETTLEMENT.match(gap):
        rest = gap[settlement.end() :]
    elif gap.startswith((", ", ": ", " (", " on ")):
        rest = gap.lstrip(",:( ")
    else:
        return None
    if inside := _INSIDE.fullmatch(rest):
        if settlement and settlement["suburb"]:
            return _Tie(_NEAR_KM, True)
        if settlement or inside["word"] == "on":
            return _Tie(None, bool(settlement), inside["word"] == "in")
    elif _WAY.fullmatch(rest) and (relation := relation_before(rest, 0)):
        distances = [leg.distance for leg in relation.legs if leg.distance]
        if sum(each.km for each in distances) > _FAR_KM:
            return _Tie(_FAR_KM / 2, is_far=True)
        if relation.kind == "near" or (relation.kind == "offset" and distances):
            way_km = sum(_SLACK_FACTOR * each.km + each.error_km for each in distances)
            km = way_km + (_SLACK_KM if distances else _NEAR_KM)
            return _Tie(km, bool(settlement), bool(distances) and all(relation.legs[0]))
    return None


def _put_inside(lookup: Lookup, first: Mention, second: Mention, tie: _Tie) -> None:
    if inside := first.candidates.inside(second.candidates):
        if tie.is_settlement or first.candidates.level != _COUNTRY:
            _narrow(first, inside)
    elif tie.is_firm and second.candidates.level <= _COUNTY:
        first.candidates, first.outer = lookup.nothing, second


def _is_owner(text: str, mention: Mention) -> bool:
    """Whether a name only qualifies the next words: "a town in Russia's sights"."""
    return text.startswith(("'", "’", "-"), mention.end)


def _put_near(lookup: Lookup, first: Mention, second: Mention, km: float, is_firm: bool) -> None:
    is_open = not second.clues & clues.QUALIFIED and not second.candidates.is_own
    if near := first.candidates.near(second.candidates, km):
        _narrow(second, second.candidates.near(near, km))
        _narrow(first, near)
    elif is_firm and is_open and first.candidates.level <= _STATE < second.candidates.level:
        # "Peru: 5 km E of Santa Rosa" is at a village that the gazetteer lacks.
        second.candidates = lookup.nothing


def _read_heading(lookup: Lookup, text: str, first: Mention, second: Mention) -> None:
    """Read the specimen labels' order, from the largest down: "Arizona: Cochise Co."."""
    words = text[second.start : second.end]
    if second.outer is None and _COUNTY_NAME.search(words):
        county = lookup.read(words, "L")
        is_heading = text[first.end] != "." or text[first.start : first.end].isupper()
        is_company = second.label != "L" and text[first.end] == ","
        if is_heading and not is_company and (inside := county.candidates.inside(first.candidates)):
            second.key, second.label = county.key, "L"
            second.candidates, second.clues = inside, county.clues | clues.QUALIFIED


def _prefer_state(lookup: Lookup, mention: Mention, peer: Mention) -> None:
    """Take a state over a foreign country of its name, beside a state: "Texas to Georgia"."""
    if mention.candidates.level == _COUNTRY and peer.candidates.level == _STATE:
        states = mention.candidates.of_levels(bits(Level.STATE))
        if states.count == 1 and not states.inside(mention.candidates):
            peers = peer.candidates.of_levels(bits(Level.STATE))
            if _country(lookup, states, 0) in (
                _country(lookup, peers, i) for i in range(len(peers))
            ):
                _narrow(mention, states)


def _take_as_place(mention: Mention, peer: Mention) -> None:
    """One end of "between Bath and Wells" is a place if the other is, whatever its label."""
    if peer.label == "L" and mention.label in ("P", "ST") and mention.candidates.count:
        mention.clues, mention.doubt = mention.clues & ~clues.ROLES | clues.FREE, 0.5


def _country(lookup: Lookup, candidates: Candidates, index: int) -> str | None:
    table, entry = candidates.source(index)
    return lookup.tables[table].record(entry)[6]


def _narrow(mention: Mention, kept: Candidates) -> None:
    mention.candidates = kept
    mention.clues |= clues.QUALIFIED
