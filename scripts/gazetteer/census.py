"""The United States' counties, townships, smallest places and ZIP codes, from the Census Bureau."""

import re
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from spacy_st.places.entries import Entry, Usage
from spacy_st.places.names import name_key

from .extents import Neighbours, distances_km, points_of
from .sources import read_admin_codes, read_census

_COUNTY_DIGITS, _PLACE_DIGITS = 5, 7
_COUNTY_WORD = re.compile(r" (?:County|Parish|City and Borough|Borough|Census Area|Municipio)$")
_PLACE_WORD = re.compile(
    r" (?:city and borough|city|town|village|borough|CDP|municipality|comunidad|zona urbana)$"
)
_TOWNSHIP_WORD = re.compile(r" (?:charter township|township|town|CCD|plantation)$")
_TINY_POPULATION = 150  # What a place too small for GeoNames' list is taken to have.


def read_united_states(sources: Path, towns: list[Entry]) -> list[Entry]:
    """The entries that GeoNames' towns lack. Those towns are told their counties."""
    counties: list[Entry] = []
    places: list[Entry] = []
    subdivisions: list[Entry] = []
    for code, lat, lon, name, state in read_census(sources, "places"):
        if state != "PR":
            entry = Entry(name, "town", lat, lon, 2, "US", region_code=f"US.{state}")
            if len(code) == _PLACE_DIGITS:
                places.append(entry)
            else:
                entry.county_code = f"US.{state}.{code[2:_COUNTY_DIGITS]}"
                (counties if len(code) == _COUNTY_DIGITS else subdivisions).append(entry)
    towns = [town for town in towns if town.country == "US"]
    known = defaultdict(list)
    for town in towns:
        for key in {name_key(name) for name in (town.name, *town.names)}:
            known[town.region_code, key].append(town)
    places = [place for place in places if _is_new_place(place, known)]
    _assign_counties(towns + places, subdivisions)
    _describe_counties(sources, counties, towns + places)
    townships = [entry for entry in subdivisions if _is_new_township(entry, known)]
    counties = [county for county in counties if _COUNTY_WORD.search(county.name)]
    return [*counties, *places, *townships, *_zip_codes(sources, towns + places)]


def _namesake(entry: Entry, name: str, known: dict, km: float) -> Entry | None:
    for town in known[entry.region_code, name_key(name)]:
        if distances_km(entry.lat, entry.lon, points_of([town]))[0] < km + town.radius_km:
            return town
    return None


def _is_new_place(place: Entry, known: dict) -> bool:
    place.name, count = _PLACE_WORD.subn("", re.sub(r" \(.*?\)", "", place.name))
    if not count:
        return False
    if town := _namesake(place, place.name, known, 30):
        town.add_names(Usage.ALIAS, place.name)
        return False
    place.population = _TINY_POPULATION
    known[place.region_code, name_key(place.name)].append(place)
    return True


def _is_new_township(entry: Entry, known: dict) -> bool:
    """New England's towns and the census divisions go by their bare names, and townships not."""
    is_township = entry.name.endswith("township")
    short, count = _TOWNSHIP_WORD.subn("", entry.name)
    if not count or re.search(r"\d|-|,", short):
        return False
    entry.kind, entry.radius_km = "township", 15 if entry.name.endswith("CCD") else 7
    entry.name = f"{short} Township" if is_township else short
    if town := _namesake(entry, short, known, 20):
        if is_township:
            town.add_names(Usage.ALIAS, entry.name)
        return False
    entry.add_names(Usage.SHORT, short)
    return True


def _assign_counties(towns: list[Entry], subdivisions: list[Entry]) -> None:
    """The source has no outlines, so a town is put in the county of the nearest subdivision."""
    for state in sorted({town.region_code for town in towns}):
        inside = [town for town in towns if town.region_code == state]
        if parts := [entry for entry in subdivisions if entry.region_code == state]:
            for town, (part, _) in zip(inside, Neighbours(parts).nearest(inside), strict=True):
                town.county_code = part.county_code


def _describe_counties(sources: Path, counties: list[Entry], towns: list[Entry]) -> None:
    ids = {code: geonames_id for code, _, geonames_id in read_admin_codes(sources, 2)}
    populations: Counter[str] = Counter()
    for town in towns:
        populations[town.county_code] += town.population
    spacing = Neighbours(counties).nearest(counties, rank=5)
    for county, (_, km) in zip(counties, spacing, strict=True):
        # On a square grid, a county's corners lie at 0.7 of the way to its four neighbours.
        county.kind, county.radius_km = "county", float(np.clip(0.75 * km, 10, 300))
        county.population = populations[county.county_code]
        county.geonames_id = ids.get(county.county_code, 0)
        county.add_names(Usage.SHORT, _COUNTY_WORD.sub("", county.name))


def _zip_codes(sources: Path, towns: list[Entry]) -> list[Entry]:
    codes = [
        Entry(code, "postcode", lat, lon, 0, "US")
        for code, lat, lon, _, _ in read_census(sources, "zctas")
    ]
    nearest, spacing = Neighbours(towns).nearest(codes), Neighbours(codes).nearest(codes, rank=4)
    for code, (town, km), (_, apart) in zip(codes, nearest, spacing, strict=True):
        code.radius_km = float(np.clip(0.8 * apart, 1, 60))
        if km < 200:
            code.region_code, code.county_code = town.region_code, town.county_code
    # A code's first three digits settle its state, which the nearest town may not.
    states = defaultdict(list)
    for code in codes:
        states[code.name[:3]].append(code.region_code)
    for code in codes:
        state = Counter(states[code.name[:3]]).most_common(1)[0][0]
        if state != code.region_code:
            code.region_code, code.county_code = state, ""
    return codes
