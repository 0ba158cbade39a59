"""Measuring places: their radius and box, and which lie near which."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from spacy_st.places.entries import Entry

EARTH_RADIUS_KM = 6371.0


def positions(lat: Any, lon: Any) -> NDArray[np.float64]:
    """Points in space, in km. Between near ones a straight line is as long as the way round."""
    lat, lon = np.radians(lat), np.radians(lon)
    unit = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    return EARTH_RADIUS_KM * np.stack(unit, axis=-1)


def points_of(entries: Sequence[Entry]) -> NDArray[np.float64]:
    """Rows of longitude and latitude, as Shapely has them."""
    return np.array([(entry.lon, entry.lat) for entry in entries])


def distances_km(lat: float, lon: float, points: NDArray[np.float64]) -> NDArray[np.float64]:
    chords = np.linalg.norm(positions(points[:, 1], points[:, 0]) - positions(lat, lon), axis=1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / (2 * EARTH_RADIUS_KM), 1))


def centre(points: NDArray[np.float64]) -> tuple[float, float]:
    """The latitude and longitude of the middle of the points' box."""
    lons = _unwrapped(points[:, 0], points[0, 0])
    lon = (lons.min() + lons.max()) / 2
    return float(points[:, 1].min() + points[:, 1].max()) / 2, float((lon + 180) % 360 - 180)


def mainland(geometry: Any) -> NDArray[np.float64]:
    """A shape's vertices, less those of small, far-off parts such as overseas territories."""
    parts = shapely.get_parts(geometry)
    areas = shapely.area(parts) * np.cos(np.radians(shapely.bounds(parts)[:, [1, 3]].mean(axis=1)))
    large = parts[areas >= 0.25 * areas.max()]
    surroundings = shapely.union_all(shapely.envelope(large)).buffer(1.5)
    return shapely.get_coordinates(parts[shapely.intersects(parts, surroundings)])


def set_extent(entry: Entry, points: NDArray[np.float64], margin_km: float = 0) -> None:
    """Give an entry the radius and the box that hold the points."""
    entry.radius_km = max(1.0, float(distances_km(entry.lat, entry.lon, points).max()) + margin_km)
    lats, lons = points[:, 1], _unwrapped(points[:, 0], entry.lon)
    if len(points) > 3:
        shift = 360 * (lons.min() < -180)
        entry.box = lats.min(), lats.max(), lons.min() + shift, lons.max() + shift


def _unwrapped(lons: NDArray[np.float64], middle: float) -> NDArray[np.float64]:
    return (lons - middle + 180) % 360 - 180 + middle


class Neighbours:
    """Finds the nearest of some entries."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        self._tree = KDTree(self._positions(entries))

    def nearest(self, entries: Sequence[Entry], rank: int = 1) -> list[tuple[Entry, float]]:
        """For each entry the nearest, or the second nearest and so on, with its distance."""
        kms, found = self._tree.query(self._positions(entries), [min(rank, len(self.entries))])
        return [(self.entries[i], float(km)) for i, km in zip(found[:, 0], kms[:, 0], strict=True)]

    @staticmethod
    def _positions(entries: Sequence[Entry]) -> NDArray[np.float64]:
        points = points_of(entries)
        return positions(points[:, 1], points[:, 0])
