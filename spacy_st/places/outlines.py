"""Simplified outlines of countries and states, for drawing a map. Made with Natural Earth."""

import gzip
import json
from itertools import accumulate
from pathlib import Path

OUTLINES_PATH = Path(__file__).with_name("outlines.json.gz")
STEPS_PER_DEGREE = 100

Line = list[tuple[float, float]]


def read_outlines() -> dict[str, list[Line]]:
    """Lines of (lon, lat): "countries" are closed rings of land, and "states" are inner borders."""
    layers = json.loads(gzip.decompress(OUTLINES_PATH.read_bytes()))
    return {name: [_decoded(steps) for steps in lines] for name, lines in layers.items()}


def _decoded(steps: list[int]) -> Line:
    """A line is stored as its first point and then the steps from each point to the next."""
    points = zip(accumulate(steps[::2]), accumulate(steps[1::2]), strict=True)
    return [(lon / STEPS_PER_DEGREE, lat / STEPS_PER_DEGREE) for lon, lat in points]
