"""UTM and MGRS references as latitude and longitude, by Krüger's series for the projection."""

import math

BANDS = "CDEFGHJKLMNPQRSTUVWX"
_LETTERS = "ABCDEFGHJKLMNPQRSTUVWXYZ"
_SQUARE, _ROW_CYCLE = 100_000, 2_000_000
_FALSE_EASTING, _FALSE_NORTHING = 500_000, 10_000_000
_MARGIN_DEGREES = 0.1  # A square may straddle two bands.

_N = 1 / (2 * 298.257223563 - 1)  # The third flattening of WGS 84
_SCALE = 0.9996 * 6378137 / (1 + _N) * (1 + _N**2 / 4 + _N**4 / 64)
_BETA = _N / 2 - 2 * _N**2 / 3 + 37 * _N**3 / 96, _N**2 / 48 + _N**3 / 15, 17 * _N**3 / 480
_DELTA = 2 * _N - 2 * _N**2 / 3 - 2 * _N**3, 7 * _N**2 / 3 - 8 * _N**3 / 5, 56 * _N**3 / 15

Point = tuple[float, float]


def from_utm(
    zone: int, letter: str, easting: float, northing: float, is_hemisphere: bool
) -> Point | None:
    """`letter` is a band of latitude. Where N or S cannot be that, it is the hemisphere."""
    if not (1 <= zone <= 60 and 100_000 <= easting <= 900_000 and northing <= _FALSE_NORTHING):
        return None
    if letter in BANDS and not is_hemisphere:
        point = _unproject(zone, easting, northing - _FALSE_NORTHING * (letter < "N"))
        if _is_in_band(point[0], letter):
            return point
    if letter in "NS":
        point = _unproject(zone, easting, northing - _FALSE_NORTHING * (letter == "S"))
        if -80.5 <= point[0] <= 84.5:
            return point
    return None


def from_mgrs(zone: int, band: str, square: str, digits: str) -> Point | None:
    """The middle of the square that the reference names."""
    if not 1 <= zone <= 60 or len(digits) % 2 or not set(band + square) <= set(_LETTERS):
        return None
    column = _LETTERS.index(square[0]) - 8 * ((zone - 1) % 3)
    row = _LETTERS.index(square[1])
    if band not in BANDS or not 0 <= column < 8 or row >= 20:
        return None
    half = len(digits) // 2
    side = _SQUARE / 10**half
    easting = (column + 1) * _SQUARE + (int(digits[:half]) + 0.5) * side
    northing = (row - 5 * (zone % 2 == 0)) % 20 * _SQUARE + (int(digits[half:]) + 0.5) * side
    # Rows repeat every 2,000 km, and the band says which time round is meant.
    for cycle in range(-5, 5):
        point = _unproject(zone, easting, northing + cycle * _ROW_CYCLE)
        if _is_in_band(point[0], band):
            return point
    return None


def _is_in_band(lat: float, band: str) -> bool:
    south = -80 + 8 * BANDS.index(band)
    return south - _MARGIN_DEGREES <= lat <= south + (12 if band == "X" else 8) + _MARGIN_DEGREES


def _unproject(zone: int, easting: float, northing: float) -> Point:
    north, east = northing / _SCALE, (easting - _FALSE_EASTING) / _SCALE
    xi, eta = north, east
    for order, beta in enumerate(_BETA, 1):
        xi -= beta * math.sin(2 * order * north) * math.cosh(2 * order * east)
        eta -= beta * math.cos(2 * order * north) * math.sinh(2 * order * east)
    chi = math.asin(math.sin(xi) / math.cosh(eta))
    lat = chi + sum(delta * math.sin(2 * order * chi) for order, delta in enumerate(_DELTA, 1))
    lon = 6 * zone - 183 + math.degrees(math.atan2(math.sinh(eta), math.cos(xi)))
    return math.degrees(lat), (lon + 180) % 360 - 180
