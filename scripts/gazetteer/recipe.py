"""The bundled gazetteer's entries, from all the sources."""

from pathlib import Path

from spacy_st.places.entries import Entry, Usage
from spacy_st.places.names import name_key

from .additions import add_own_names, read_own_places
from .census import read_united_states
from .divisions import read_continents, read_countries, read_districts, read_states
from .extents import distances_km, points_of
from .landforms import read_landforms
from .towns import read_airport_towns, read_airports, read_towns


def read_entries(sources: Path) -> list[Entry]:
    """Every entry, with all its names. `sources` holds geonames/, natural-earth/ and census/."""
    towns = read_towns()
    states = read_states(sources, towns)
    areas = [*read_continents(), *read_countries(sources, towns), *states, *read_own_places()]
    american = read_united_states(sources, towns)
    settled = [entry for entry in (*towns, *american) if entry.kind in ("town", "township")]
    entries = [
        *areas,
        *read_districts(sources, towns, states),
        *towns,
        *american,
        *read_airport_towns([*settled, *areas]),
        *read_airports(towns),
        *_without_repeats(list(read_landforms(sources, towns)), areas),
    ]
    add_own_names(entries)
    regions = {state.region_code: state.name for state in states if state.kind == "state"}
    countries = {
        area.country: name_key(area.name) for area in areas[::-1] if area.kind == "country"
    }
    for state in states:  # "Mexico" is not Mexico City.
        own = countries.get(state.country)
        state.names = {name: usage for name, usage in state.names.items() if name_key(name) != own}
    for entry in entries:
        entry.region = regions.get(entry.region_code, "")
        if not entry.region:
            entry.region_code = ""
    return entries


def _without_repeats(landforms: list[Entry], areas: list[Entry]) -> list[Entry]:
    """Leave out the names by which a landform repeats an area, as the island of Cuba does."""
    by_key: dict[str, list[Entry]] = {}
    for area in areas:
        for name in (area.name, *(n for n, usage in area.names.items() if usage == Usage.ALIAS)):
            by_key.setdefault(name_key(name), []).append(area)

    def repeats(name: str, entry: Entry) -> bool:
        return any(
            distances_km(entry.lat, entry.lon, points_of([area]))[0]
            < max(area.radius_km, entry.radius_km)
            for area in by_key.get(name_key(name), [])
        )

    kept = []
    for entry in landforms:
        if entry.kind not in ("river", "lake"):
            entry.names = {n: usage for n, usage in entry.names.items() if not repeats(n, entry)}
        if repeats(entry.name, entry):
            aliases = [name for name, usage in entry.names.items() if usage == Usage.ALIAS]
            if not aliases:
                continue
            entry.name = aliases[0]
        kept.append(entry)
    return kept
