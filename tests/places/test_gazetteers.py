"""Users' own gazetteers: the command, the file and their place in the ranking."""

import gzip
import json
import random
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

import pytest
from saved_files import as_parquet, as_xlsx, as_zip

from spacy_st.cli import main
from spacy_st.errors import InputError
from spacy_st.io.compression import LIMIT_VARIABLE
from spacy_st.places.gazetteer import Gazetteer
from spacy_st.places.resolver import Resolver

VERSION_1 = Path(__file__).with_name("version-1.gazetteer")
TABLE = """name,lat,lon,kind,region,country,radius_km,aliases
North Depot,41.512,-81.61,depot,Ohio,US,0.4,Depot 7
Springfield,35.105,-106.62,well,NM,,1.5,
Café Ridge,46.25,7.35,ridge,,Switzerland,2,Kaffeegrat|Crête du Café
"""
ROWS = [line.split(",") for line in TABLE.splitlines()]


def geonames_row(number, name, lat, lon, code="PPL", others="", population=0):
    cells = [number, name, name, others, lat, lon, code[0], code, "NL", "", "07", "0363", "", ""]
    return "\t".join(map(str, [*cells, population, "", "0", "Europe/Amsterdam", "2020-01-01"]))


@pytest.fixture
def compiled(tmp_path, capsys):
    """Run the command on one file. Returns the exit status, the messages and a resolver."""

    def run(name, content, *options):
        source, output = tmp_path / name, tmp_path / f"{name}.gazetteer"
        if content is not None:
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        with pytest.raises(SystemExit) as stopped:
            main(["gazetteer", str(source), "-o", str(output), *options])
        resolver = Resolver([Gazetteer(output)]) if output.exists() else None
        return stopped.value.code, capsys.readouterr().err, resolver

    return run


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.replace(",", "\t"),
        TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
        ("Our sites\n\n" + TABLE.replace("name,lat,lon", "Name,Latitude,Longitude")).encode(
            "utf-16"
        ),
        gzip.compress(TABLE.replace("46.25,7.35", "46°15'N,7°21'E").encode()),
        pytest.param(as_xlsx([], [["Notes"]], [["Our sites"], [], *ROWS]), id="xlsx"),
        pytest.param(
            as_parquet([dict(zip(ROWS[0], row, strict=True)) for row in ROWS[1:]]), id="parquet"
        ),
    ],
)
def test_tables(compiled, geocode, content):
    status, _, resolver = compiled("sites.csv", content)
    found = geocode("[Depot 7|B], the [cafe ridge|L] and [Kaffeegrat|O]", resolver=resolver)
    depot, ridge = found["Depot 7"], found["cafe ridge"]
    assert status == 0
    assert (depot.name, depot.kind, depot.region) == ("North Depot", "depot", "Ohio")
    assert (depot.lat, depot.lon, depot.radius_km) == (41.512, -81.61, 0.4)
    assert (ridge.name, ridge.lat, ridge.lon, ridge.country) == ("Café Ridge", 46.25, 7.35, "CH")
    assert found["Kaffeegrat"].name == "Café Ridge"


def test_own_places_come_first_unless_the_text_says_otherwise(compiled, locate):
    resolver = compiled("sites.csv", TABLE)[2]
    assert locate("[in|G] [Springfield|L]", "Illinois", resolver=resolver).kind == "well"
    assert locate("[in|G] [Springfield|L], [N.M.|L]", resolver=resolver).kind == "well"
    assert locate("[in|G] [Springfield|L], [Ill.|L]", resolver=resolver).region == "Illinois"
    assert locate("[2 km north of|G] [the north depot|UB]", resolver=resolver).lat > 41.52
    assert locate("[in|G] [Tucson|L]", resolver=resolver).region == "Arizona"


def test_earlier_files_come_first(compiled, locate):
    files = [compiled(f"{lat}.csv", f"name,y,x\nZorb,{lat},5\n")[2] for lat in (1, 2)]
    for order in (files, files[::-1]):
        both = Resolver([resolver.lookup.gazetteers[0] for resolver in order])
        assert locate("[Zorb|L]", resolver=both).lat == locate("[Zorb|L]", resolver=order[0]).lat


def test_bad_rows_are_reported_and_the_rest_is_kept(compiled, locate):
    rows = "Zorb,91,5,\n,1,5,\nYarb,x,5,\nWurb,1,,\nVerb,1,5,Narnia\nQuorb,nan,5,\nGood Zorb,1,5,\n"
    status, messages, resolver = compiled("a.csv", "name,lat,lon,country\n" + rows)
    assert status == 1
    for line, cause in enumerate(["'91'", "no name", "'x'", "no longitude", "Narnia", "nan"], 2):
        assert any(f"a.csv:{line}: " in text and cause in text for text in messages.splitlines())
    assert locate("[Good Zorb|L]", resolver=resolver).lon == 5


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "No such file"),
        ("", "no place could be read"),
        ("name,town\nZorb,Yarb\n", "name, lat and lon"),
        pytest.param(as_xlsx([["name"], ["Zorb"]]), "name, lat and lon", id="xlsx"),
        ('{"features": [', "not valid JSON"),
        ('{"crs": {"properties": {"name": "EPSG:27700"}}, "features": []}', "not WGS 84"),
    ],
)
def test_unreadable_files_write_nothing(compiled, content, cause):
    status, messages, resolver = compiled("a.txt", content)
    assert (status, resolver) == (2, None)
    assert cause in messages


def test_geojson(compiled, locate):
    ring = [[179.9, -16.1], [-179.9, -16.1], [-179.9, -16.3], [179.9, -16.3], [179.9, -16.1]]
    shapes = {
        "Zorb Marsh": {"type": "Polygon", "coordinates": [ring]},
        "Nowhere": None,
        "Zorb Pier": {"type": "Point", "coordinates": [4.28, 52.11, 3]},
    }
    features = [{"properties": {"NAME": name}, "geometry": shape} for name, shape in shapes.items()]
    status, messages, resolver = compiled("a.geojson", json.dumps({"features": features}))
    marsh, pier = (locate(f"[Zorb {kind}|L]", resolver=resolver) for kind in ("Marsh", "Pier"))
    assert status == 1
    assert "feature 2: it has no coordinates" in messages
    assert (marsh.lat, abs(marsh.lon), marsh.radius_km) == (-16.2, 180, 15.4)
    assert (pier.lat, pier.lon) == (52.11, 4.28)


def test_compressed_geojson_is_limited_and_a_dump_is_not(compiled, monkeypatch):
    monkeypatch.setenv(LIMIT_VARIABLE, "1")
    padding = (b" " * 999 + b"\n") * 2000
    place = b'{"name": "Zorb", "lat": 1, "lon": 5}' + padding
    for name, content in {"a.gz": gzip.compress(place), "a.zip": as_zip({"a": place})}.items():
        status, messages, _ = compiled(name, content)
        assert (status, "unpacks to over 1 MB" in messages) == (2, True)
    dump = geonames_row(1, "Zorb", 1, 5).encode() + b"\n" + padding
    assert compiled("b.zip", as_zip({"NL.txt": dump}))[0] == 0


def test_the_option_that_a_stray_quote_asks_for_exists(compiled, locate):
    content = 'name,lat,lon\n"Big Zorb,1,2\nYarb,3,4\nLittle Zorb",5,6\n'
    assert "--no-quotes" in compiled("a.csv", content)[1]
    status, messages, resolver = compiled("b.csv", content, "--no-quotes")
    assert (status, "Places: 3." in messages) == (0, True)
    assert locate("[Yarb|L]", resolver=resolver).lat == 3


def test_a_geonames_dump(compiled, locate, tmp_path):
    rows = [
        geonames_row(90_000_001, "Zorbwijk", 52.4, 4.9, others="Zorbwyk,Зорбвейк"),
        geonames_row(90_000_002, "Canada", 52.9, 6.3),
        "90000003\tcut short",
        geonames_row(2759794, "Amsterdam", 52.37, 4.89, population=900_000),
    ]
    with zipfile.ZipFile(tmp_path / "NL.zip", "w") as archive:
        archive.writestr("readme.txt", "About this dump")
        archive.writestr("NL.txt", "\n".join(rows))
    status, messages, resolver = compiled("NL.zip", None)
    assert status == 1
    assert "NL.txt:3: 2 columns" in messages
    hamlet = locate("[Zorbwyk|L], [Netherlands|L]", resolver=resolver)
    assert (hamlet.geonames_id, hamlet.region) == (90_000_001, "North Holland")
    assert locate("[in|G] [Zorbwijk|L]", resolver=resolver).geonames_id == 90_000_001
    assert locate("[in|G] [Amsterdam|L]", resolver=resolver).lat == 52.37
    assert locate("[in|G] [Canada|L]", resolver=resolver).kind == "country"


def test_version_1_opens(locate):
    resolver = Resolver([Gazetteer(VERSION_1)])
    place = locate("[Crete du Cafe|L]", resolver=resolver)
    assert (place.name, place.lat, place.lon, place.country) == ("Café Ridge", 46.25, 7.35, "CH")
    assert locate("[Depot 7|L], [Ohio|L]", resolver=resolver).radius_km == 0.4


def test_a_damaged_file_is_refused():
    content = VERSION_1.read_bytes()
    for damaged, cause in [
        (b"", "not a gazetteer"),
        (TABLE.encode(), "not a gazetteer"),
        (content[:-100], "damaged"),
        (content[:24], "damaged"),
        (content[:40] + b"x" + content[41:], "checksum"),
        (content[:16] + b"\x02" + content[17:], "version 2"),
    ]:
        with pytest.raises(InputError, match=f"mine: .*{cause}"):
            Gazetteer(damaged, "mine")


def test_damage_under_a_good_checksum_is_never_followed(geocode):
    rng, content, refused = random.Random(0), VERSION_1.read_bytes()[:-4], 0
    for _ in range(150):
        damaged = bytearray(content)
        for _ in range(4):
            damaged[rng.choice([rng.randrange(24, 260), -rng.randrange(1, 450)])] = rng.randrange(
                256
            )
        refused += 1
        with suppress(InputError):
            file = Gazetteer(bytes(damaged) + zlib.crc32(damaged).to_bytes(4, "little"), "mine")
            geocode("{[north of|G] [Depot 7|L]}, [Springfield|L]", resolver=Resolver([file]))
            refused -= 1
    assert 0 < refused < 150
