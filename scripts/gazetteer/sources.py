"""Reading the gazetteer's sources, which lie in one folder."""

import gzip
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spacy_st.errors import InputError

HOW_TO_GET = {
    "geonames": "spacy project run fetch",
    "natural-earth": "micromamba create -y -p {folder} -c conda-forge --no-deps "
    "cartopy_offlinedata=0.25.0",
    "census": "apt-get download weather-util-data && dpkg -x weather-util-data_*.deb {folder}",
}
_CENSUS_RECORD = re.compile(
    r"^\[(?:fips)?(\d+)\]\ncentroid = \((\S+), (\S+)\)\n(?:description = (.+), (\w\w)\n)?", re.M
)


def check_sources(sources: Path) -> None:
    """Say at once how to get every source that is missing."""
    commands = [
        f"`{command.format(folder=sources / source)}`"
        for source, command in HOW_TO_GET.items()
        if not (sources / source).is_dir()
    ]
    if commands:
        raise InputError(f"{sources} lacks some sources: run {', then '.join(commands)}")


def find_file(sources: Path, source: str, name: str) -> Path:
    """Find a file anywhere in a source's folder, or say how to get the source."""
    folder = sources / source
    for path in sorted(folder.rglob(name)):
        return path
    raise InputError(f"{folder} has no {name}: run `{HOW_TO_GET[source].format(folder=folder)}`")


def read_admin_codes(sources: Path, level: int) -> Iterator[tuple[str, str, int]]:
    """GeoNames' states (level 1) or counties (level 2): code, name and id."""
    name = "admin1CodesASCII.txt" if level == 1 else "admin2Codes.txt"
    for line in find_file(sources, "geonames", name).read_text("utf8").splitlines():
        code, name, _, geonames_id = line.split("\t")
        yield code, name, int(geonames_id)


def read_shapes(sources: Path, layer: str) -> Iterator[tuple[dict[str, Any], Any]]:
    """A Natural Earth layer's attributes, with lower-case keys, and Shapely geometries."""
    import shapefile
    from shapely.geometry import shape

    with shapefile.Reader(find_file(sources, "natural-earth", f"ne_{layer}.shp")) as reader:
        for item in reader.iterShapeRecords():
            if item.shape.points:
                record = {key.lower(): value for key, value in item.record.as_dict().items()}
                yield record, shape(item.shape)


def read_census(sources: Path, table: str) -> Iterator[tuple[str, float, float, str, str]]:
    """The Census Bureau's "places" or "zctas": code, latitude, longitude, name and state."""
    with gzip.open(find_file(sources, "census", f"{table}.gz"), "rt", encoding="utf8") as file:
        for code, lat, lon, name, state in _CENSUS_RECORD.findall(file.read()):
            yield code, math.degrees(float(lat)), math.degrees(float(lon)), name, state
