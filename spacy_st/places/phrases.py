"""From a phrase's resolved names and its relation to one point."""

import math
import re
from typing import Any

from .borders import find_border
from .coordinates import find_coordinates
from .entries import LEVELS, Level
from .geodesy import Anchor, Circle, apply, between, distance_km
from .lookup import Lookup
from .mentions import Mention
from .relations import BETWEEN, SECOND_END, Relation, relation_after, relation_before

Record = tuple[Any, ...]
"""The fields of a `Place`."""

_CONTEXT = 70  # Characters before a phrase in which its relation may start
_MAX_LEAD = 200  # And before its name
_PLAIN = frozenset(
    f"{word}{article}"
    for word in ("in ", "at ", "to ", "into ", "on ", "across ", "through ", "throughout ")
    for article in ("", "the ")
)
_DIVISIONS = "country", "state"
_DIGIT = re.compile(r"\d")
# The last words of a relation that the tagger may have cut off
_RELATION_END = re.compile(
    r"(?:(?:\b[nsew]{1,3}\.?|orth|outh|east|west|ern|coast|miles?|\bmi\.?|km|met(?:er|re)s|\))"
    r"(?: of| from)?|near|off|between|outside(?: of)?) (?:the )?$",
    re.I,
)
_LOCAL_KM = 150  # An unknown place gets the point of no larger place than this.
_PART_KM = 25  # The north of a smaller place is taken as all of it.
_MAX_STEPS = 4  # From a flat to its building, street, district and town
_NO_ENTRY = (None, None, None, None, None, 1.0)


def record_of(lookup: Lookup, mention: Mention, steps: int = _MAX_STEPS) -> Record | None:
    """A mention's entry. One that has none takes that of the town or county that it lies in."""
    record = mention.name.record if mention.name else None
    if mention.postcode is None and (record or mention.outer is None):
        return record
    if record and record[4] != "state":
        return record
    around = record
    if record is None and mention.outer and steps:
        around = record_of(lookup, mention.outer, steps - 1)
    if code := _postcode(lookup, mention, around):
        # An address is at its ZIP code's point, under its town's name.
        return (*code[:3], *around[3:]) if around and around[4] == "town" else (*code, 1.0)
    if record or not around:
        return record
    is_division = around[4] in ("country", "state", "continent")
    return around if around[2] < _LOCAL_KM / (3 if is_division else 1) else None


def _postcode(lookup: Lookup, mention: Mention, around: Record | None) -> Record | None:
    """A mention's ZIP code, unless that lies far from the place that it follows."""
    if not mention.postcode:
        return None
    table, entry = mention.postcode.source(0)
    code = lookup.tables[table].record(entry)
    return None if around and distance_km(*code[:2], *around[:2]) > around[2] + 30 else code


def locate_coordinates(text: str, start: int, end: int) -> tuple[bool, Record | None]:
    """Whether a stretch has written coordinates, and their point if there can be one."""
    if not _DIGIT.search(text, start, end) or not (found := find_coordinates(text, start, end)):
        return False, None
    if found.point is None:
        return True, None
    circle = Circle(*found.point, found.radius_km)
    relation = relation_before(text[start : found.start][-_MAX_LEAD:], 0)
    if relation and relation.kind == "offset":
        circle = apply(relation, Anchor(*circle))
    return True, (*_rounded(circle, 7), *_NO_ENTRY)


def is_in_apposition(text: str, end: int, mention: Mention) -> bool:
    """Whether a mention names what a phrase ends in: "south of the Afghan capital, Kabul"."""
    is_next = (
        mention.label == "L"
        and mention.start - end <= 2
        and text[end : mention.start] in (", ", " ")
    )
    return is_next and text.endswith(("capital", "capital city"), 0, end)


def locate_phrase(
    lookup: Lookup, text: str, start: int, end: int, mentions: list[Mention], floor: int
) -> Record | None:
    """The point of the phrase that holds these mentions. `floor` is where the one before ends."""
    heads = [m for m in mentions if not m.is_outer or m is mentions[0]]
    best, limit_km, first = None, math.inf, max(floor, start - _CONTEXT)
    for index, head in enumerate(heads):
        record = unmoved = record_of(lookup, head)
        lead = text[start : head.start].lower()
        if record and record[4] in _DIVISIONS and (border := find_border(lookup, text, head.start)):
            relation = _relation(text, first, start, head)
            circle = apply(relation, border) if relation else Circle(*border[:3])
            record = *_rounded(circle), *record[3:]
        elif lead not in _PLAIN:
            if index + 1 < len(heads) and (way := _route(text, first, head, heads[index + 1])):
                other = record_of(lookup, heads[index + 1])
                if record and other:
                    circle = between(Circle(*record[:3]), Circle(*other[:3]), bool(way["half"]))
                    return *_rounded(circle), *record[3:8], min(record[8], other[8])
                if way[0].lower().endswith("between") and head.label == "L":
                    return None
            if record and (relation := _relation(text, first, start, head)):
                record = _related(lookup, record, head, relation)
                # "20 km north of Nairobi on the road to Thika" is not in Thika.
                if relation.kind == "offset" and all(relation.legs[0]) and record[2] < limit_km:
                    return record
        if record and record is unmoved and record[2] > _PART_KM and head.label == "L":
            record = _inner_part(lookup, text, head, record)
        if record is None and head.label == "L" and not index:
            limit_km = _LOCAL_KM  # A phrase about an unknown place is not put amid its state.
        elif record and record[2] < limit_km:
            best, limit_km = record, record[2]
        first = start = min(head.reach, end)
    return best


def _inner_part(lookup: Lookup, text: str, head: Mention, record: Record) -> Record:
    """Apply a direction that is inside the name's own span, as in "northern Ghana"."""
    words = text[head.start : head.end]
    side, _, name = words.rpartition(" ")
    while side and lookup.read(name, "whole").key != head.key:
        side, _, word = side.rpartition(" ")
        name = f"{word} {name}"
    relation = relation_before(f"{side} ", 0) if side else None
    return _related(lookup, record, head, relation) if relation else record


def _route(text: str, first: int, head: Mention, second: Mention) -> re.Match[str] | None:
    if SECOND_END.fullmatch(text, head.reach, second.start):
        for match in BETWEEN.finditer(text, max(first, head.start - 40), head.start):
            is_between = match[0].lower().endswith("between")
            if is_between or " to " in text[head.reach : second.start].lower():
                return match
    return None


def _relation(text: str, first: int, start: int, head: Mention) -> Relation | None:
    relation = None
    first, start = (max(position, head.start - _MAX_LEAD) for position in (first, start))
    words = text[start : head.start].count(" ")
    if words > 1 or _RELATION_END.search(text, max(first, head.start - 16), head.start):
        # Look before the phrase too, from the start of a word.
        first = text.find(" ", first, start) + 1 or first if first == start - _CONTEXT else first
        relation = relation_before(" ".join(text[first : head.start].split()) + " ", start - first)
    elif words:
        relation = relation_before(text[start : head.start], 0)
    if relation is None and text[head.reach : head.reach + 2] in (", ", ": ", "; ", " ("):
        return relation_after(text, head.reach)
    return relation


def _related(lookup: Lookup, record: Record, head: Mention, relation: Relation) -> Record:
    name = head.name
    if name is None or name.record is not record:
        # The record is only that of the town round the anchor.
        if relation.kind == "part" or not (relation.legs and relation.legs[0].distance):
            return record
        if relation.legs[0].distance.km < record[2]:
            relation = Relation("around", relation.legs)
        return *_rounded(apply(relation, Anchor(*record[:3]))), *record[3:]
    level = LEVELS.get(record[4], Level.SITE)
    is_area = level <= Level.COUNTY or (level in (Level.REGION, Level.WATER) and record[2] > 25)
    if relation.kind == "offshore" and level == Level.WATER:
        return record
    table, entry = name.candidates.source(name.index)
    box = lookup.gazetteers[table].box(entry) if is_area else None
    return *_rounded(
        apply(relation, Anchor(record[0], record[1], record[2], is_area, box))
    ), *record[3:]


def _rounded(circle: Circle, digits: int = 5) -> tuple[float, float, float]:
    return round(circle.lat, digits), round(circle.lon, digits), round(circle.radius_km, 3)
