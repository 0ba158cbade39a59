"""Making an entry of one row of a user's file. A bad row raises `ValueError`, saying why."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from ..io.problems import excerpt
from .coordinates import read_angle
from .entries import Entry, Usage, town_radius_km
from .gazetteer import bundled
from .geodesy import distance_km
from .lookup import Lookup
from .names import name_key

GEONAMES_COLUMNS = 19

# Each field, with the names that a column or property may have for it, the best first.
_FIELDS = {
    "name": "name placename sitename locationname title place site location label town city",
    "lat": "lat latitude decimallatitude latdd y",
    "lon": "lon lng long longitude decimallongitude londd longdd x",
    "radius_km": "radiuskm",
    "kind": "kind type category",
    "region": "region state province stateprovince admin1",
    "country": "country countrycode",
    "population": "population pop",
    "aliases": "aliases alias alternatenames alternativenames altnames othernames",
    "geonames_id": "geonamesid geonameid",
}
# GeoNames' feature codes, or else its classes: our kind, and a usual extent in km.
_FEATURES = {
    **dict.fromkeys(("PCL", "PCLI", "PCLD", "PCLF", "PCLS", "PCLIX", "PCLH"), ("country", 400)),
    **dict.fromkeys(("LK", "LKS", "LKN", "RSV"), ("lake", 3)),
    **dict.fromkeys(("SEA", "GULF"), ("sea", 300)),
    **dict.fromkeys(("STM", "STMI", "STMC", "CNL"), ("river", 20)),
    **dict.fromkeys(("MT", "PK", "VLC", "HLL"), ("mountain", 2)),
    **dict.fromkeys(("ISL", "ISLS"), ("island", 5)),
    **dict.fromkeys(("AIRP", "AIRF", "AIRB"), ("airport", 3)),
    **{"CONT": ("continent", 4000), "OCN": ("ocean", 7000), "RGN": ("region", 100)},
    **{"ADM1": ("state", 100), "ADM2": ("county", 25), "MTS": ("range", 50), "PRK": ("park", 3)},
    **{"DSRT": ("desert", 100), "CAPE": ("cape", 3), "VAL": ("valley", 10), "V": ("forest", 5)},
    **{"A": ("township", 8), "P": ("town", 0), "H": ("water", 3), "L": ("region", 5)},
    "T": ("landform", 2),
}
_SITE_KM, _MAX_RADIUS_KM = 0.5, 20_000


@lru_cache(maxsize=256)
def find_fields(columns: tuple[str, ...]) -> dict[str, str]:
    """Which column holds each field. Case, punctuation and a unit in brackets do not count."""
    keys = {re.sub(r"\((?!km).*\)|[\W_]", "", name.lower()): name for name in reversed(columns)}
    return {
        field: found[0]
        for field, names in _FIELDS.items()
        if (found := [keys[name] for name in names.split() if name in keys])
    }


class Importer:
    """Gives users' places the bundled gazetteer's codes, so that each can support the other."""

    def __init__(self) -> None:
        self._lookup = Lookup()
        self._states: dict[str, str] = bundled().header["states"]
        self._codes = {(code[:2], name): code for code, name in self._states.items()}
        self._parents = lru_cache(maxsize=4096)(self._find_parents)

    def from_geonames(self, cells: list[str]) -> Entry:
        """Read a row of a dump such as allCountries.txt."""
        if len(cells) < GEONAMES_COLUMNS or any(cells[GEONAMES_COLUMNS:]):
            raise ValueError(f"{len(cells)} columns, where GeoNames has {GEONAMES_COLUMNS}")
        number, name, ascii_name, others, lat, lon, family, code, country = cells[:9]
        country = country.strip().upper()
        kind, radius_km = _FEATURES.get(code) or _FEATURES.get(family) or ("site", _SITE_KM)
        population = _count(cells[14].lstrip("-"), "population")
        names = others.split(",") if others else []
        entry = Entry(
            _name(name),
            kind,
            *_point(lat, lon),
            radius_km or town_radius_km(population),
            country if len(country) == 2 and country.isascii() else "",
            population=population,
            languages=len(names),
            geonames_id=_count(number, "id", 1 << 32),
            names=dict.fromkeys(names, Usage.OTHER),
        )
        if ascii_name != name:
            entry.names[ascii_name] = Usage.ALIAS
        if cells[10] not in ("", "00"):
            entry.region_code = f"{country}.{cells[10]}"
            entry.region = self._states.get(entry.region_code, "")
            entry.county_code = cells[11] and f"{entry.region_code}.{cells[11]}"
        return entry

    def from_fields(self, row: Mapping[str, Any]) -> Entry:
        """Read a table's row, by its columns' names."""
        fields = _fields(row)
        return self._own(fields, *_point(fields.get("lat", ""), fields.get("lon", "")), None)

    def from_feature(self, feature: Any) -> Entry:
        """Read a GeoJSON feature. A line or an area becomes its middle, with a radius."""
        if not isinstance(feature, dict):
            raise ValueError(f"not a feature: {excerpt(feature)}")
        if "geometry" not in feature and "properties" not in feature:
            return self.from_fields(feature)
        properties = feature.get("properties")
        fields = _fields(properties if isinstance(properties, dict) else {})
        try:
            points = list(_positions(feature.get("geometry")))
        except RecursionError:
            points = []
        if not points:
            raise ValueError("it has no coordinates")
        lats = [lat for lat, _ in points]
        lons = [(lon - points[0][1] + 180) % 360 - 180 + points[0][1] for _, lon in points]
        lat, lon = (min(lats) + max(lats)) / 2, (min(lons) + max(lons)) / 2
        extent_km = max(distance_km(lat, lon, *point) for point in points)
        entry = self._own(fields, lat, (lon + 180) % 360 - 180, extent_km or None)
        if len(points) > 3:
            shift = 360 * (min(lons) < -180)
            entry.box = min(lats), max(lats), min(lons) + shift, max(lons) + shift
        return entry

    def _own(
        self, fields: dict[str, Any], lat: float, lon: float, extent_km: float | None
    ) -> Entry:
        entry = Entry(_name(fields.get("name", "")), "site", lat, lon, _SITE_KM, is_own=True)
        entry.kind = str(fields.get("kind", entry.kind)).strip()
        entry.population = _count(fields.get("population", ""), "population")
        entry.geonames_id = _count(fields.get("geonames_id", ""), "GeoNames id", 1 << 32)
        if "radius_km" in fields:
            entry.radius_km = _number(str(fields["radius_km"]).removesuffix("km"), "radius")
            if not 0 <= entry.radius_km <= _MAX_RADIUS_KM:
                raise ValueError(f"the radius {excerpt(fields['radius_km'])} km is impossible")
        elif extent_km or entry.population:
            entry.radius_km = extent_km or town_radius_km(entry.population)
        aliases = fields.get("aliases", [])
        listed = aliases if isinstance(aliases, list) else re.split(r"[|;,]", str(aliases))
        entry.add_names(Usage.ALIAS, *(str(alias).strip() for alias in listed if alias))
        parents = (str(fields.get(field, "")).strip() for field in ("country", "region"))
        entry.country, entry.region, entry.region_code = self._parents(*parents)
        return entry

    def _find_parents(self, country: str, region: str) -> tuple[str, str, str]:
        """A country's code, and a state's name and code. An unknown state is kept as it is."""
        if country:
            found = [r[6] for r in self._divisions(country) if r[4] == "country" and r[6]]
            if not found:
                raise ValueError(f"unknown country {excerpt(country)}")
            country = found[0]
        states = [r for r in self._divisions(region) if r[4] == "state" and country in ("", r[6])]
        if len(states) != 1:
            return country, region, ""
        return states[0][6], states[0][3], self._codes[states[0][6], states[0][3]]

    def _divisions(self, name: str) -> list[tuple[Any, ...]]:
        found = self._lookup.read(name, "qualifier").candidates
        return [bundled().table.record(found.source(index)[1]) for index in range(found.count)]


def _fields(row: Mapping[str, Any]) -> dict[str, Any]:
    values = {field: row[column] for field, column in find_fields(tuple(row)).items()}
    return {f: value for f, value in values.items() if value is not None and str(value).strip()}


def _name(value: Any) -> str:
    name = unicodedata.normalize("NFC", " ".join(str(value).replace("\0", "").split()))
    if not (name.isalnum() or name_key(name)):
        raise ValueError("it has no name")
    return name


def _number(value: Any, what: str) -> float:
    try:
        return float(str(value).replace(",", ".").replace("−", "-"))
    except ValueError:
        raise ValueError(f"the {what} {excerpt(value)} is not a number") from None


def _count(value: Any, what: str, limit: int = 10**11) -> int:
    """A whole number, with any marks between its thousands."""
    digits = str(value).strip()
    if not digits.isdecimal():
        digits = re.sub(r"[\s,.'’](?=\d{3}\b)|[.,]0+$", "", digits) or "0"
    if not (digits.isdecimal() and len(digits) < 20 and int(digits) < limit):
        raise ValueError(f"the {what} {excerpt(value)} is not a whole number that it could be")
    return int(digits)


def _point(lat: Any, lon: Any) -> tuple[float, float]:
    return _degrees(lat, "latitude", "NS", 90), _degrees(lon, "longitude", "EW", 180)


def _degrees(value: Any, what: str, sides: str, limit: int) -> float:
    if value == "":
        raise ValueError(f"it has no {what}")
    try:
        degrees = _number(value, what)
    except ValueError:
        if (written := read_angle(str(value).strip(), sides)) is None:
            raise
        degrees = written
    if not abs(degrees) <= limit:
        raise ValueError(f"the {what} {excerpt(value)} is not between -{limit} and {limit}")
    return degrees


def _positions(geometry: Any) -> Iterator[tuple[float, float]]:
    if isinstance(geometry, dict):
        yield from _positions(geometry.get("coordinates") or geometry.get("geometries"))
    elif isinstance(geometry, list) and geometry:
        if isinstance(geometry[0], list | dict):
            for part in geometry:
                yield from _positions(part)
        else:
            yield _point(geometry[1] if len(geometry) > 1 else "", geometry[0])
