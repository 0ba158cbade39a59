"""Applying a relation to its anchor on the WGS 84 ellipsoid, by the point-radius method."""

import math
from typing import NamedTuple

from geographiclib.geodesic import Geodesic

from .coasts import find_coast
from .gazetteer import Box, bundled
from .measures import Bearing, Distance
from .relations import Leg, Relation

_KM_PER_DEGREE = 111.2
_HALF_WAY_ROUND_KM = 20_004.0
_WGS84 = Geodesic.WGS84
_POINT = Geodesic.LATITUDE | Geodesic.LONGITUDE


class Circle(NamedTuple):
    lat: float
    lon: float
    radius_km: float


class Anchor(NamedTuple):
    """A way from an area starts at its edge, and a way from a town at its centre."""

    lat: float
    lon: float
    radius_km: float
    is_area: bool = False
    box: Box | None = None


def apply(relation: Relation, anchor: Anchor) -> Circle:
    """The point that a relation means, and how far from it the true place may be."""
    lat, lon, extent = anchor[:3]
    if relation.kind == "near":
        return Circle(lat, lon, extent + _vicinity_km(anchor))
    distance, bearing = relation.legs[0]
    if relation.kind == "part":
        return _part(anchor, bearing) if bearing else Circle(lat, lon, extent)
    if relation.kind == "offshore":
        return _offshore(anchor, distance, bearing)
    if relation.kind == "around" or not all(leg.bearing for leg in relation.legs):
        way = sum(sum(leg.distance) for leg in relation.legs if leg.distance)
        return Circle(lat, lon, min(_HALF_WAY_ROUND_KM, extent + (way or _vicinity_km(anchor))))
    assert bearing is not None
    if distance is None or not distance.km:
        return _direction(anchor, bearing, is_close=distance is not None)
    return _offset(anchor, relation.legs)


def between(first: Circle, second: Circle, is_halfway: bool) -> Circle:
    """The midpoint. The circle holds both ends, unless the text says "halfway"."""
    line = _WGS84.InverseLine(first.lat, first.lon, second.lat, second.lon)
    middle, km = line.Position(line.s13 / 2), line.s13 / 1000
    extent = (first.radius_km + second.radius_km) / 2
    return Circle(middle["lat2"], middle["lon2"], extent + km / (6 if is_halfway else 2))


def destination(lat: float, lon: float, degrees: float, km: float) -> tuple[float, float]:
    found = _WGS84.Direct(lat, lon, degrees, km * 1000, _POINT)
    return found["lat2"], found["lon2"]


def distance_km(lat: float, lon: float, other_lat: float, other_lon: float) -> float:
    """The distance on a sphere, which is near enough for extents and errors."""
    a, b, across = math.radians(lat), math.radians(other_lat), math.radians(lon - other_lon)
    half = math.sin((a - b) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(across / 2) ** 2
    return 12_742 * math.asin(min(1.0, math.sqrt(half)))


def _vicinity_km(anchor: Anchor) -> float:
    return min(max(8.0, 0.5 * anchor.radius_km), 100.0) if anchor.radius_km >= 1.5 else 1.0


def _offset(anchor: Anchor, legs: tuple[Leg, ...]) -> Circle:
    lat, lon, radius = anchor[:3]
    for distance, bearing in legs:
        if distance is None or bearing is None:
            continue
        if anchor.is_area and len(legs) == 1:
            lat, lon, radius = _edge(anchor, bearing.degrees)
        lat, lon = destination(lat, lon, bearing.degrees, distance.km)
        radius += distance.error_km
        if len(legs) == 1:
            # The farthest corner of the sector. Two legs are measured square, and have none.
            far, angle = distance.km + radius, math.radians(bearing.error_degrees)
            radius = math.hypot(far * math.cos(angle) - distance.km, far * math.sin(angle))
    return Circle(lat, lon, min(radius, _HALF_WAY_ROUND_KM))


def _direction(anchor: Anchor, bearing: Bearing, is_close: bool) -> Circle:
    """With no distance, the place is taken to lie a little way beyond the anchor's edge."""
    beyond = _vicinity_km(anchor) / (4 if is_close else 1.6)
    lat, lon, across = _edge(anchor, bearing.degrees)
    return Circle(*destination(lat, lon, bearing.degrees, beyond), across + 2 * beyond)


def _edge(anchor: Anchor, degrees: float) -> Circle:
    """Where a bearing leaves the anchor, and half the anchor's width there."""
    if anchor.box is None:
        point = destination(anchor.lat, anchor.lon, degrees, 0.8 * anchor.radius_km)
        return Circle(*point, 0.8 * anchor.radius_km)
    return _in_box(anchor.box, degrees, 1.0)


def _part(anchor: Anchor, bearing: Bearing) -> Circle:
    if anchor.box is None:
        point = destination(anchor.lat, anchor.lon, bearing.degrees, anchor.radius_km / 2)
        return Circle(*point, 0.8 * anchor.radius_km)
    lat, lon, radius = _in_box(anchor.box, bearing.degrees, 0.55)
    return Circle(lat, lon, min(radius, anchor.radius_km))


def _in_box(box: Box, degrees: float, share: float) -> Circle:
    """The point a share of the way to the ellipse in a box, with a radius that holds that side."""
    south, north, west, east = box
    up, right = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    height, width = (north - south) / 2, (east - west) / 2
    lat, lon = south + height * (1 + share * up), west + width * (1 + share * right)
    across = width * math.cos(math.radians(lat)) * (1 - 0.5 * abs(right))
    radius = _KM_PER_DEGREE * math.hypot(across, height * (1 - 0.5 * abs(up)))
    return Circle(lat, (lon + 180) % 360 - 180, radius)


def _offshore(anchor: Anchor, distance: Distance | None, bearing: Bearing | None) -> Circle:
    lat, lon, extent = anchor[:3]
    km, error_km = distance or (_vicinity_km(anchor), _vicinity_km(anchor))
    reach_km = 1.2 * extent + 40
    coast = find_coast(bundled().arrays["coasts"], lat, lon, reach_km, bearing and bearing.degrees)
    if coast is None:
        return Circle(lat, lon, extent + km + error_km)
    degrees, shore_km = coast
    return Circle(*destination(lat, lon, degrees, shore_km + km), extent + error_km + 0.75 * km)
