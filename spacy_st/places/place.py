"""What a place phrase or name resolves to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A point with a radius, and the gazetteer's entry for the anchor.

    Attributes:
        lat, lon: WGS 84 degrees. For a phrase the relation is applied.
        radius_km: The anchor's extent, plus how loosely the distance and direction were put.
        name, kind, region, country, geonames_id: The entry. `region` is the state or province,
            and `country` the ISO two-letter code. Written coordinates have none of them.
        score: The chance that it is the right entry.
    """

    lat: float
    lon: float
    radius_km: float
    name: str | None = None
    kind: str | None = None
    region: str | None = None
    country: str | None = None
    geonames_id: int | None = None
    score: float = 1.0
