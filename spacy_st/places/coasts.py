"""Which way the sea lies.

The world is a grid of tenths of a degree, read in rows from the south-west. A gazetteer's `coasts`
are the cells at which sea turns to land or land to sea.
"""

import numpy as np
from numpy.typing import NDArray

CELLS_PER_DEGREE = 10
ROWS, COLUMNS = 180 * CELLS_PER_DEGREE, 360 * CELLS_PER_DEGREE

_EARTH_RADIUS_KM = 6371.0
_BEARINGS, _STEPS = 32, 48


def find_coast(
    coasts: NDArray[np.uint32], lat: float, lon: float, reach_km: float, bearing: float | None
) -> tuple[float, float] | None:
    """The bearing of the nearest open sea and the distance to its shore, if it is within reach.

    With a `bearing`, look only that way.
    """
    bearings = np.arange(_BEARINGS) * 360 / _BEARINGS if bearing is None else np.array([bearing])
    kms = np.linspace(0, 2 * reach_km, _STEPS)
    is_sea = _is_sea(coasts, lat, lon, bearings[:, None], kms)
    # A ray that meets land again has only crossed a bay.
    is_open = is_sea[:, : _STEPS // 2] & is_sea[:, 4 : _STEPS // 2 + 4]
    openness = is_sea.mean(axis=1) * is_open.any(axis=1)
    if not openness.any():
        return None
    # The middle of the widest stretch of sea is straight out from the shore.
    smoothed = sum(np.roll(openness, shift) * (5 - abs(shift)) for shift in range(-4, 5))
    best = int(np.argmax(smoothed * (openness > 0)))
    return float(bearings[best]), float(kms[is_open[best].argmax()])


def _is_sea(
    coasts: NDArray[np.uint32], lat: float, lon: float, bearings: NDArray, kms: NDArray
) -> NDArray[np.bool_]:
    """The cells are too coarse for the ellipsoid to matter."""
    start, turn, arc = np.radians(lat), np.radians(bearings), kms / _EARTH_RADIUS_KM
    sine = np.sin(start) * np.cos(arc) + np.cos(start) * np.sin(arc) * np.cos(turn)
    east = np.arctan2(
        np.sin(turn) * np.sin(arc) * np.cos(start), np.cos(arc) - np.sin(start) * sine
    )
    rows = ((np.degrees(np.arcsin(sine.clip(-1, 1))) + 90) * CELLS_PER_DEGREE).clip(0, ROWS - 1)
    columns = ((lon + np.degrees(east) + 180) * CELLS_PER_DEGREE).astype(int) % COLUMNS
    cells = (rows.astype(int) * COLUMNS + columns).astype(np.uint32)
    return coasts.searchsorted(cells, "right") % 2 == 0
