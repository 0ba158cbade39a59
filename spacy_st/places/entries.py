"""A gazetteer's entry, as it is given to the writer."""

from dataclasses import dataclass, field
from enum import IntEnum


class Level(IntEnum):
    """The kinds of place that the ranker tells apart. Files store these numbers."""

    CONTINENT = 0
    COUNTRY = 1
    STATE = 2
    COUNTY = 3
    TOWN = 4
    TOWNSHIP = 5
    POSTCODE = 6
    AIRPORT = 7
    REGION = 8
    WATER = 9
    SITE = 10


class Usage(IntEnum):
    """How a name is used of its place, from the surest on. Files store these numbers."""

    MAIN = 0
    ALIAS = 1  # As good as the main name: "Holland", "Calif."
    SHORT = 2  # Without its generic word: "Cook" for Cook County
    OTHER = 3  # Old, foreign or rare
    CODE = 4  # Only in capitals, or after a smaller place: "OR"
    NATIONALITY = 5  # Evidence for a place, but never its name
    QUALIFIER = 6  # Only after a smaller place: "FR"


_LEVELS = {
    Level.CONTINENT: "continent",
    Level.COUNTRY: "country",
    Level.STATE: "state",
    Level.COUNTY: "county",
    Level.TOWN: "town city village hamlet suburb neighbourhood neighborhood",
    Level.TOWNSHIP: "township",
    Level.POSTCODE: "postcode",
    Level.AIRPORT: "airport",
    Level.REGION: "region island range mountain desert cape park forest valley",
    Level.WATER: "ocean sea lake river water",
}
LEVELS = {kind: level for level, kinds in _LEVELS.items() for kind in kinds.split()}
"""Any other kind is a site."""


@dataclass(slots=True)
class Entry:
    """A place with its names.

    Attributes:
        names: Its names besides `name`.
        region_code, county_code: What tells the state and the county that it is, or lies in,
            from all others. They are GeoNames' codes where it has them: "US.OH", "US.OH.049".
        languages: How many names it has in all languages, which measures its fame.
        box: South, north, west and east. Across the date line, east is over 180.
        is_own: It is from a user's own list, and so is meant wherever its name stands.
    """

    name: str
    kind: str
    lat: float
    lon: float
    radius_km: float
    country: str = ""
    region: str = ""
    region_code: str = ""
    county_code: str = ""
    population: int = 0
    languages: int = 0
    geonames_id: int = 0
    names: dict[str, Usage] = field(default_factory=dict)
    box: tuple[float, float, float, float] | None = None
    is_own: bool = False

    def add_names(self, usage: Usage, *names: str) -> None:
        """Add names. One that it has already keeps the surer usage."""
        for name in names:
            if name and name != self.name:
                self.names[name] = min(usage, self.names.get(name, usage))


def town_radius_km(population: int) -> float:
    """Estimate a town's extent: 2 km for a village, 7 for 100,000 people, 17 for a million."""
    return max(2.0, 0.08 * population**0.39)
