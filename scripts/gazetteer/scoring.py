"""When a point counts as right, and the storm reports that have one to compare with."""

from collections.abc import Sequence
from typing import Any

from corpora.reports import read_storms
from corpora.toponyms import Toponym
from spacy_st.places.geodesy import distance_km

RIGHT_KM = 161  # The field's usual 100 miles


def is_right(record: Sequence[Any], toponym: Toponym) -> bool:
    """The same entry, or a point within 161 km.

    Corpora put a country's centre where they like. Where they give no id, a country or continent
    is therefore right if their point lies well inside it.
    """
    lat, lon, radius_km, _, kind, _, _, geonames_id = record[:8]
    km = distance_km(lat, lon, toponym.lat, toponym.lon)
    if toponym.geonames_id is None and kind in ("country", "continent"):
        return km <= max(RIGHT_KM, 0.6 * radius_km)
    return km <= RIGHT_KM or (geonames_id is not None and geonames_id == toponym.geonames_id)


def located_storms(*parts: str) -> list[tuple[str, str, float, float]]:
    """Each event that has a narrative and coordinates: narrative, state, latitude and longitude."""
    return [
        (row["EVENT_NARRATIVE"], row["STATE"], float(row["BEGIN_LAT"]), float(row["BEGIN_LON"]))
        for row in read_storms(*parts)
        if row["EVENT_NARRATIVE"].strip() and row["BEGIN_LAT"]
    ]
