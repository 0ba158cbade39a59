"""Natural Earth's seas, lakes, rivers, islands, ranges and regions."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from spacy_st.places.entries import Entry, Usage
from spacy_st.places.names import name_key

from .extents import Neighbours, centre, distances_km, set_extent
from .sources import read_shapes

_KINDS = {
    "ocean": "ocean",
    "island": "island",
    "island group": "island",
    "range/mtn": "range",
    "desert": "desert",
    "cape": "cape",
    "valley": "valley",
    "waterfall": "site",
}
_ABBREVIATIONS = {"I.": "Island", "Is.": "Islands", "Ra.": "Range", "Pen.": "Peninsula"}
_GENERIC = re.compile(r" (?:Islands?|Mountains|Desert|Peninsula|Sea|Ocean)$")
_LAKE_WORD = re.compile(r"\b(?:Lakes?|Reservoir|Sea|Loch|Lough|Lagoon|Dam|Bay)\b")
_RIVER_GAP_DEGREES = 1.0


def read_landforms(sources: Path, towns: list[Entry]) -> Iterator[Entry]:
    neighbours, town_keys = Neighbours(towns), {name_key(town.name) for town in towns}
    for entry, shape, rank in (*_areas(sources), *_lakes(sources), *_rivers(sources)):
        points = shapely.get_coordinates(shape)
        entry.lat, entry.lon = centre(points)
        if entry.kind == "river" or not shapely.intersects_xy(shape, entry.lon, entry.lat):
            inner = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(shape)))
            choices = points if entry.kind == "river" else inner
            entry.lon, entry.lat = choices[distances_km(entry.lat, entry.lon, choices).argmin()]
        set_extent(entry, points, margin_km=10 * (len(points) == 1))
        # A map's scale rank, from 0 for the largest, stands in for a population.
        entry.population = int(10 ** (6.5 - 0.35 * rank))
        if entry.kind == "lake":  # "Tahoe" is the lake, but "Winnipeg" is not.
            entry.names = {
                name: usage
                for name, usage in entry.names.items()
                if usage != Usage.SHORT or name_key(name) not in town_keys
            }
        if entry.kind not in ("sea", "ocean"):
            _assign_parents(entry, points, neighbours)
        yield entry


def _assign_parents(entry: Entry, points: Any, neighbours: Neighbours) -> None:
    """Give it the country and the state of the towns all round it, if they agree."""
    sample = points[np.linspace(0, len(points) - 1, 24).astype(int)]
    nearest = neighbours.nearest([Entry("", "", lat, lon, 0) for lon, lat in sample])
    for field in ("country", "region_code"):
        votes = Counter(getattr(town, field) for town, km in nearest if km < 250)
        if votes and votes.most_common(1)[0][1] >= 0.9 * len(sample):
            setattr(entry, field, votes.most_common(1)[0][0])


def _tidied(name: str | None) -> str:
    words = (name or "").title().split() if (name or "").isupper() else (name or "").split()
    words = [_ABBREVIATIONS.get(word, word) for word in words]
    return " ".join(words).replace("Mts.", "Mountains").replace(" Of ", " of ")


def _areas(sources: Path) -> Iterator[tuple[Entry, Any, float]]:
    for layer in ("marine_polys", "regions_polys", "regions_points"):
        for record, shape in read_shapes(sources, f"10m_geography_{layer}"):
            name, english = _tidied(record["name"]), _tidied(record["name_en"])
            feature = record["featurecla"].lower()
            if name and feature not in ("continent", "dragons-be-here"):
                kind = _KINDS.get(feature, "sea" if layer == "marine_polys" else "region")
                entry = Entry(name, kind, 0, 0, 0)
                entry.add_names(Usage.ALIAS, english)
                entry.add_names(Usage.SHORT, _GENERIC.sub("", name), _GENERIC.sub("", english))
                yield entry, shapely.make_valid(shape), record["scalerank"]


def _lakes(sources: Path) -> Iterator[tuple[Entry, Any, float]]:
    for record, shape in read_shapes(sources, "10m_lakes"):
        if name := _tidied(record["name"]):
            english = _tidied(record["name_en"]) or name
            entry = Entry(name, "lake", 0, 0, 0)
            if _LAKE_WORD.search(english):
                entry.add_names(Usage.ALIAS, english)
            else:
                entry.add_names(Usage.ALIAS, f"Lake {english}")
                entry.add_names(Usage.SHORT, english)
            yield entry, shapely.make_valid(shape), max(3, record["scalerank"])


def _rivers(sources: Path) -> Iterator[tuple[Entry, Any, float]]:
    """A river comes in stretches. Those of one name that nearly touch are joined."""
    stretches = defaultdict(list)
    for record, shape in read_shapes(sources, "10m_rivers_lake_centerlines"):
        if name := _tidied(record["name_en"] or record["name"]).removesuffix(" River"):
            stretches[name].append((record, shape))
    for name, parts in stretches.items():
        reaches = [shape.envelope.buffer(_RIVER_GAP_DEGREES) for _, shape in parts]
        for basin in shapely.get_parts(shapely.union_all(reaches)):
            records, shapes = zip(*(p for p in parts if basin.intersects(p[1])), strict=True)
            is_whole = re.search(r"^R[ií]o |Canal|branch|Creek", name)
            entry = Entry(name if is_whole else f"{name} River", "river", 0, 0, 0)
            for short in dict.fromkeys([name, *(_tidied(record["name"]) for record in records)]):
                if name_key(short):
                    entry.add_names(Usage.ALIAS, f"{short} River", f"River {short}")
                    entry.add_names(Usage.SHORT, short)
            rank = min(record["scalerank"] for record in records)
            yield entry, shapely.GeometryCollection(shapes), rank + 1
