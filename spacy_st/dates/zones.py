"""Time zones, as texts name them."""

from datetime import timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

# An offset or a key of the tz database, and its names. An underscore joins the words of one.
ZONE_NAMES = {
    "+00:00": "utc gmt z zulu greenwich_mean_time",
    "+01:00": "bst cet british_summer_time",
    "+02:00": "cest eet sast",
    "+03:00": "eest msk",
    "+05:00": "pkt",
    "IST": "ist",
    "+08:00": "sgt hkt awst",
    "+09:00": "jst kst",
    "+09:30": "acst",
    "+10:00": "aest",
    "+10:30": "acdt",
    "+11:00": "aedt",
    "+12:00": "nzst",
    "+13:00": "nzdt",
    "-02:30": "ndt",
    "-03:00": "adt brt",
    "-03:30": "nst",
    "-04:00": "edt ast eastern_daylight_time",
    "-05:00": "est cdt eastern_standard_time central_daylight_time",
    "CST": "cst central_standard_time",
    "-06:00": "mdt mountain_daylight_time",
    "-07:00": "mst pdt mountain_standard_time pacific_daylight_time",
    "-08:00": "pst akdt pacific_standard_time",
    "-09:00": "akst",
    "-10:00": "hst",
    "America/New_York": "et eastern eastern_time",
    "America/Chicago": "ct central central_time",
    "America/Denver": "mt mountain_time",
    "America/Los_Angeles": "pt pacific pacific_time",
    "Europe/London": "uk_time",
    "Europe/Paris": "central_european_time",
    "Asia/Shanghai": "beijing_time",
    "local": "local_time lst",
}
# Abbreviations that mean different zones in different countries. None is for all the rest.
_BY_COUNTRY: dict[str, dict[str | None, str]] = {
    "IST": {None: "+05:30", "IE": "+01:00", "IL": "+02:00"},
    "CST": {None: "-06:00", "CN": "+08:00", "TW": "+08:00", "CU": "-05:00"},
}
_AREAS = ("Europe", "America", "Asia", "Australia", "Africa", "Pacific")


@lru_cache(maxsize=1024)
def find_zone(name: str, country: str | None = None) -> tzinfo | None:
    """The zone for an offset such as "-05:00", or a key of the tz database. None if unknown."""
    if choices := _BY_COUNTRY.get(name):
        name = choices.get(country, choices[None])
    if name[0] in "+-":
        offset = timedelta(hours=int(name[1:3]), minutes=int(name[4:]))
        return timezone(-offset if name[0] == "-" else offset)
    try:
        return ZoneInfo(name) if name != "local" else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


@lru_cache(maxsize=1024)
def zone_of_city(city: str) -> str | None:
    """The tz database's key for a city that it names a zone after, as in "Tokyo time"."""
    keys = (f"{area}/{city.title().replace(' ', '_')}" for area in _AREAS)
    return next((key for key in keys if find_zone(key)), None)
