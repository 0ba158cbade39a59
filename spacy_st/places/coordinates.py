"""Written coordinates: decimal degrees, degrees and minutes, UTM and MGRS."""

import re
from typing import NamedTuple

from .grids import Point, from_mgrs, from_utm


class Coordinates(NamedTuple):
    """Where they stand in the text. `point` is None if there can be no such place."""

    start: int
    end: int
    point: Point | None
    radius_km: float


_KM_PER_DEGREE = 111.2
_NUMBER = r"\d{1,3}(?:\.\d+|,\d+(?=\s?[°º˚'′’\"″”NSEW]))?"
_DEGREE = r"(?:\s?(?:[°º˚]|deg(?:rees?|s)?\b\.?|d(?=\s?\d)))"
_MINUTE = r"(?:\s?(?:['′’‘´](?!['′’])|min(?:utes?|s)?\b\.?|m(?=\s?[\dNSEW])))"
_SECOND = r"(?:\s?(?:[\"″”“]|['′’]{2}|sec(?:onds?|s)?\b\.?|(?-i:s)(?=\s?[NSEW])))"
_SIGN = r"[-+−–]"
_MARKED = (
    rf"(?:\d{{1,3}}{_DEGREE}\s?\d\d?\.\d+(?![\d°º˚]|{_MINUTE})|{_NUMBER}{_DEGREE}(?:\s?{_NUMBER}{_MINUTE}(?:\s?{_NUMBER}(?:{_SECOND}|(?=\s?[NSEW]\b)))?"
    rf"|\s?{_NUMBER}(?=\s?[NSEW]\b))?)"
)
_SPACED = rf"\d{{1,3}}(?:[ :-]\d{{1,2}}){{0,2}}(?:\.\d+)?{_MINUTE}?"
_PACKED = r"\d{4,7}(?:\.\d+)?"
_ANGLE = rf"(?:{_MARKED}|{_PACKED}|{_SPACED})"
_SIGNED = rf"{_SIGN}?(?:{_MARKED}|\d{{1,3}}(?:\.\d+)?)"
_LAT, _LON = r"lat(?:itude)?\b\.?", r"(?:long?(?:itude)?|lng)\b\.?"
_IS = r"\s*(?:[:=]|of|is)?\s*"
_NS, _EW = r"(?:north|south|[NS])", r"(?:east|west|[EW])"
_AND = r"\s*(?:[,;/]|,?\s?and|by|x)?\s*"


def _half(name: str, word: str, sides: str, is_before: bool) -> str:
    side, angle = f"(?P<{name}_side>{sides})", f"(?P<{name}>{_SIGN}?{_ANGLE})"
    if is_before:
        return rf"(?:{word}{_IS})?{side}\s?{angle}"
    return rf"(?:{word}{_IS})?{angle}\s?{side}(?![a-z])(?:\.?\s{word}(?!{_IS}\d))?"


def _compiled(*patterns: str) -> list[re.Pattern[str]]:
    return [re.compile(rf"(?<![\w.+−$£€]){p}(?![\w%]|\.\d)", re.I) for p in patterns]


_PAIRS = _compiled(
    *(
        f"{first}\\.?{_AND}{second}"
        for is_before in (False, True)
        for halves in [(_half("lat", _LAT, _NS, is_before), _half("lon", _LON, _EW, is_before))]
        for first, second in (halves, halves[::-1])
    ),
    rf"{_LAT}{_IS}(?P<lat>{_SIGNED}){_AND}{_LON}{_IS}(?P<lon>{_SIGNED})",
    rf"{_LON}{_IS}(?P<lon>{_SIGNED}){_AND}{_LAT}{_IS}(?P<lat>{_SIGNED})",
    rf"(?P<lat>{_SIGNED})\s{_LAT}{_AND}(?P<lon>{_SIGNED})\s{_LON}",
    rf"(?P<lat>{_SIGN}?{_MARKED})\s*[,;/ ]\s*(?P<lon>{_SIGN}?{_MARKED})",
    rf"(?P<lat>{_SIGN}?\d{{1,3}}\.\d{{2,}})(?:\s*[,;/]\s*|(?<=\d{{3}}) +)"
    rf"(?P<lon>{_SIGN}?\d{{1,3}}\.\d{{2,}})",
)
_MGRS, _UTM = _compiled(
    # With spaces it must be in capitals, or "5 and 1200" would be a reference.
    r"(?=\d+[a-z]{3}\d|(?-i:[\d ]+[A-Z] ?[A-Z]{2}))"
    r"(\d{1,2}) ?([A-Z]) ?([A-Z]{2}) ?(\d{2,5} \d{2,5}|\d{4,10})",
    r"(\d{1,2}) ?(north|south|[A-Z])[\s,:]+(?:(?:easting|E)[ :]*)?(0?\d{6}(?:\.\d+)?)"
    r"(?: ?m? ?E| ?m)?[\s,;/]+(?:(?:northing|N)[ :]*)?(\d{1,8}(?:\.\d+)?)(?: ?m? ?N| ?m)?",
)
_COULD_BE = re.compile(
    r"\d\.\d\d|[°º˚]|\d ?(?:[NSEW]|deg|north|south)|\d{4} \d{4}|\d{6}|lat|[A-Z] ?\d\d \d", re.I
)
_STREET_CORNER = re.compile(r"\d+ [NSEW]\.? (?:and )?\d+ [NSEW]")  # As in Utah: "50 N 100 E"
_PARTS = re.compile(r"\d+(?:[.,]\d+)?")


def find_coordinates(text: str, start: int, end: int) -> Coordinates | None:
    """The coordinates that overlap a stretch of text. They may reach a little beyond it."""
    if not _COULD_BE.search(text, start, end):
        return None
    first, last = max(0, start - 40), end + 60
    for pattern in (_MGRS, _UTM, *_PAIRS):
        for match in pattern.finditer(text, first, last):
            if match.start() < end and match.end() > start:
                if _STREET_CORNER.fullmatch(match[0]):
                    return None
                read = _mgrs if pattern is _MGRS else _utm if pattern is _UTM else _pair
                return Coordinates(match.start(), match.end(), *read(match))
    return None


def read_angle(words: str, sides: str) -> float | None:
    """Read one latitude or longitude, such as 52°22'N. `sides` is "NS" or "EW"."""
    match = re.fullmatch(rf"([{sides}]?)\s?({_SIGN}?{_ANGLE})\s?([{sides}]?)", words, re.I)
    return _angle(match[2], match[1] or match[3])[0] if match else None


def _mgrs(match: re.Match[str]) -> tuple[Point | None, float]:
    halves = match[4].split()
    digits = "".join(halves)
    point = from_mgrs(int(match[1]), match[2].upper(), match[3].upper(), digits)
    return point if len(halves[0]) == len(halves[-1]) else None, 71 / 10 ** (len(digits) // 2)


def _utm(match: re.Match[str]) -> tuple[Point | None, float]:
    letter = match[2][0].upper()
    is_hemisphere = len(match[2]) > 1
    return from_utm(int(match[1]), letter, float(match[3]), float(match[4]), is_hemisphere), 0.001


def _pair(match: re.Match[str]) -> tuple[Point | None, float]:
    groups = match.groupdict()
    lat, lat_step = _angle(groups["lat"], groups.get("lat_side") or "")
    lon, lon_step = _angle(groups["lon"], groups.get("lon_side") or "")
    is_possible = abs(lat) <= 90 and abs(lon) <= 180
    radius_km = max(0.001, 0.71 * _KM_PER_DEGREE * min(lat_step, lon_step))
    return (lat, lon) if is_possible else None, radius_km


def _angle(words: str, side: str) -> tuple[float, float]:
    """An angle in degrees, infinite if it is impossible, and the size of its last digit."""
    parts = [part.replace(",", ".") for part in _PARTS.findall(words)]
    whole, dot, decimals = parts[0].partition(".")
    if len(whole) > 3:  # Packed, as 4916 or 1231107
        cut = 2 + len(whole) % 2
        parts = [whole[:cut], *(whole[at : at + 2] for at in range(cut, len(whole), 2))]
        parts[-1] += dot + decimals
    values = [float(part) for part in parts]
    if max(values[1:], default=0) >= 60 or any("." in part for part in parts[:-1]):
        return float("inf"), 0
    degrees = sum(value / 60**index for index, value in enumerate(values))
    step = 1 / 60 ** (len(parts) - 1) / 10 ** len(parts[-1].partition(".")[2])
    is_negative = side[:1].upper() in ("S", "W") or words[0] in "-−–"
    return -degrees if is_negative else degrees, step
