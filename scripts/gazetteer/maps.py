"""The coasts in the gazetteer, and the outlines for the offline map."""

import gzip
import json
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from spacy_st.places.coasts import CELLS_PER_DEGREE, COLUMNS, ROWS
from spacy_st.places.outlines import STEPS_PER_DEGREE

from .sources import read_shapes

_TOLERANCE_DEGREES = 0.02


def find_coasts(sources: Path) -> NDArray[np.uint32]:
    """The cells at which sea turns to land or back. The great lakes count as sea."""
    is_land = np.zeros((ROWS, COLUMNS), bool)
    for _, country in read_shapes(sources, "50m_admin_0_countries_lakes"):
        for part in shapely.get_parts(country):
            west, south, east, north = (np.array(part.bounds) + [180, 90] * 2) * CELLS_PER_DEGREE
            rows = np.arange(int(south), min(ROWS, int(north) + 1))[:, None]
            columns = np.arange(int(west), min(COLUMNS, int(east) + 1))
            lats = (rows + 0.5) / CELLS_PER_DEGREE - 90
            lons = (columns + 0.5) / CELLS_PER_DEGREE - 180
            shapely.prepare(part)
            is_land[rows, columns] |= shapely.contains_xy(part, lons, lats)
    return np.flatnonzero(np.diff(is_land.ravel(), prepend=False)).astype(np.uint32)


def draw_outlines(sources: Path) -> bytes:
    """The content of the file that `read_outlines` reads."""
    countries = [shape for _, shape in read_shapes(sources, "50m_admin_0_countries_lakes")]
    layer = "50m_admin_1_states_provinces_lakes"
    states = [shape.boundary for _, shape in read_shapes(sources, layer)]
    edges = shapely.union_all(shapely.boundary(countries)).buffer(0.001, quad_segs=1)
    borders = shapely.line_merge(shapely.union_all(states).difference(edges))
    # An enclave is drawn after the country round it.
    parts = sorted(shapely.get_parts(countries), key=lambda part: -part.area)
    layers = {
        "countries": [_encoded(part.exterior) for part in parts],
        "states": [_encoded(line) for line in shapely.get_parts(borders) if line.length > 0.1],
    }
    return gzip.compress(json.dumps(layers, separators=(",", ":")).encode(), mtime=0)


def _encoded(line: Any) -> list[int]:
    points = shapely.get_coordinates(line.simplify(_TOLERANCE_DEGREES))
    steps = np.diff(np.round(points * STEPS_PER_DEGREE).astype(int), axis=0, prepend=0)
    return steps.ravel().tolist()
