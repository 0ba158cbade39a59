"""Reading where a phrase puts its point in relation to its anchor."""

import re
from functools import lru_cache
from typing import NamedTuple

from .measures import BEARING, DISTANCE, SHORT_BEARING, Bearing, Distance, bearing_of, distance_of


class Leg(NamedTuple):
    """A way from the anchor. Either half may be missing."""

    distance: Distance | None
    bearing: Bearing | None


class Relation(NamedTuple):
    """`kind` is "offset", "part", "near", "offshore", or "around" for a way from an inner place."""

    kind: str
    legs: tuple[Leg, ...] = ()


_D, _B = f"(?:{DISTANCE})", f"(?:{BEARING})"
_TOWARDS = (
    r"(?:(?:due|directly|straight|just|roughly|further|farther|out|away|off|to the|to|by \w+)\s+)*"
)
_LEG = re.compile(
    rf"(?P<distance>{DISTANCE})[\s,]*(?P<towards>{_TOWARDS})(?P<bearing>{BEARING})", re.I
)
_ONE = rf"{_D}[\s,]*{_TOWARDS}{_B}"
_LEGS = rf"{_ONE}(?:[\s,;]*(?:(?:and|&|\+|then|by)\s*){{0,2}}{_ONE}){{0,2}}"
_OF = r"(?:of|from|o)\b"
_COAST = rf"(?:the\s+)?(?:(?P<side>{BEARING})\s+)?(?:coast|shore)(?:line|s)?(?:\s+(?:of|near)\b)?"
_OFFSHORE = rf"(?:off[ -]?shore(?:\s+{_OF})?|off\s+{_COAST}|out to sea from|off(?:\s+of)?\b)"
_NEAR = (
    r"near(?:by| to)?|nr\.?|close to|around|outside(?: of)?|next to|beside|beyond|adjacent to"
    r"|not far from|(?:outskirts|edge|suburbs?|fringes?|vicinity|environs|vic\.?) of|vic\."
)
# Each alternative is a named group, and the last match before the name counts.
_RELATION = re.compile(
    rf"""(?<![\w.'’])(?:
    (?P<legs>{_LEGS})(?:\s+(?:by|via|on|along)\s+[\w.]+(?:\s+\d+)?(?=\s+(?:of|from)))?
        (?:\s+(?:of|from|off)\b)?(?P<from_coast>\s+the\s+coast\s+of)?
    |(?P<reported>\d{{1,2}}(?:\.\d)?\s+(?-i:[NSEW]{{1,3}}))(?:\s+of)?(?=\s)
    |(?P<offshore>(?:(?P<out>{DISTANCE})\s+)?{_OFFSHORE})
    |(?P<range>{DISTANCE})\s+(?:(?:up|down|along)\s+the\s+[a-z]+\s+|[a-z]+\s+)??
        (?:from|of|outside(?:\s+of)?|past|beyond|above|below)\b
    |(?P<part>(?:in|across|over|throughout|through|into|for|of|from)\s+the\s+(?:far\s+|extreme\s+)?
        (?P<inner>{BEARING})\s+of
        |(?P<quarter>{BEARING})\s+(?:part|portion|half|corner|tip|end|side|edge|area|section|region
        |coast|shore|suburb)s?\s+of)\b
    |(?P<direction>(?P<just>(?:just|immediately|slightly)\s+)?(?:to\s+the\s+)?(?P<way>{BEARING})
        \s+(?:of|from))\b
    |(?P<near>{_NEAR})(?!\w)
    |(?P<modifier>{BEARING})(?=[ -](?:central\s)?\s*$)
    )""".replace("\n", "").replace("    ", ""),
    re.I,
)
_FILLER = re.compile(
    r"[\s,:.-]*(?:(?:the|a|downtown|central|[a-z]+ern|[a-z]+(?:ish|ian|an|ese)|small|little|port"
    r"|coastal|capital(?: city)?,?|(?:town|city|village|community|hamlet|island|capital|cent(?:re"
    r"|er)|state|border|coast|limits|resort) of)\s+)*",
    re.I,
)
_AFTERWARDS = re.compile(rf"\s*[,:;(]\s*(?P<legs>{_LEGS})(?=\s*(?:[,;:.)\n]|$))", re.I)
_SHORT_BEARING = re.compile(SHORT_BEARING, re.I)

BETWEEN = re.compile(
    r"\b(?:(?P<half>half[ -]?way|mid[ -]?way|midpoint)\s+)?(?:between|from)\b", re.I
)
SECOND_END = re.compile(r"(?:,?\s+(?:and|&|to)\s+)(?:the\s+)?(?:\w+\s+of\s+)?", re.I)


@lru_cache(maxsize=4096)
def relation_before(lead: str, first: int) -> Relation | None:
    """Read the words that lead up to a name. The relation must reach `first`, or beyond."""
    found = None
    for match in _RELATION.finditer(lead):
        is_adjacent = _FILLER.fullmatch(lead, match.end()) is not None
        if match.end() < first - 1 and not is_adjacent:
            continue
        relation = _relation(match)
        if found and found.kind in ("offset", "offshore") and relation.kind == "part":
            continue
        if relation.kind in ("offset", "offshore") and not is_adjacent:
            # "Two miles east of the school in Alden": the way starts somewhere in Alden.
            relation = Relation("around", relation.legs)
        elif not is_adjacent:
            continue
        found = relation
    return found


def relation_after(text: str, position: int) -> Relation | None:
    """Read the specimen labels' "Moab, 9 mi. E". In prose, with "east", Moab itself lies east."""
    if match := _AFTERWARDS.match(text, position, position + 80):
        legs = list(_LEG.finditer(match["legs"]))
        if all(_SHORT_BEARING.fullmatch(leg["bearing"]) for leg in legs):
            return Relation("offset", tuple(map(_leg, legs)))
    return None


def _relation(match: re.Match[str]) -> Relation:
    if match["legs"]:
        kind = "offshore" if match["from_coast"] else "offset"
        return Relation(kind, tuple(map(_leg, _LEG.finditer(match["legs"]))))
    if match["reported"]:
        # The National Weather Service writes "3 NNW Tucson", in miles.
        number, letters = match["reported"].split()
        return Relation("offset", (Leg(distance_of(f"{number} mi"), bearing_of(letters)),))
    if match["offshore"]:
        distance = distance_of(match["out"]) if match["out"] else None
        bearing = bearing_of(match["side"]) if match["side"] else None
        return Relation("offshore", (Leg(distance, bearing),))
    if match["range"]:
        return Relation("offset", (Leg(distance_of(match["range"]), None),))
    if match["direction"]:
        distance = Distance(0, 0) if match["just"] else None
        return Relation("offset", (Leg(distance, bearing_of(match["way"])),))
    if match["near"]:
        return Relation("near")
    side = match["inner"] or match["quarter"] or match["modifier"]
    return Relation("part", (Leg(None, bearing_of(side)),))


def _leg(match: re.Match[str]) -> Leg:
    is_exact = match["towards"].lower().startswith(("due", "directly", "straight"))
    return Leg(distance_of(match["distance"]), bearing_of(match["bearing"], is_exact))
