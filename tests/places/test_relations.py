"""Distances, bearings and the other relations of a phrase to its anchor."""

import random

import pytest
from geographiclib.geodesic import Geodesic

from spacy_st.places.geodesy import Anchor, apply
from spacy_st.places.relations import relation_before

MILE = 1.609344
AMES = "[Ames|L], [Iowa|L]"
POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW".split()  # noqa: SIM905
WORDS = {"N": "north", "E": "east", "S": "south", "W": "west"}
UNITS = {
    **dict.fromkeys(("km", "kilometres", "kilometers", "kms"), 1),
    **dict.fromkeys(("miles", "mi", "mi."), MILE),
    **dict.fromkeys(("nautical miles", "nm", "nmi"), 1.852),
    **{"m": 0.001, "metres": 0.001, "yards": 0.0009144, "feet": 0.0003048, "ft": 0.0003048},
}


def way(start, end):
    line = Geodesic.WGS84.Inverse(start.lat, start.lon, end.lat, end.lon)
    return line["s12"] / 1000, line["azi1"] % 360


def circle(place):
    return place.lat, place.lon, place.radius_km


def spelled(letters, rng):
    words = [WORDS[letter] for letter in letters]
    compound = "-".join([words[0], "".join(words[1:])]) if len(words) == 3 else "".join(words)
    return rng.choice(
        [letters, letters.lower(), ".".join(letters) + ".", compound, "-".join(words)]
    )


def test_random_offsets_go_to_text_and_back(locate):
    rng = random.Random(0)
    towns = [AMES, "[Suva|L]", "[Longyearbyen|L]", "[Ushuaia|L]", "[Anadyr|L]", "[Quito|L]"]
    for _ in range(500):
        town, (unit, km) = rng.choice(towns), rng.choice(list(UNITS.items()))
        number, point = (
            rng.choice([rng.randint(1, 2500), rng.randint(1, 999) / 10]),
            rng.randrange(16),
        )
        written = rng.choice([f"{number:,}", str(number)]) + rng.choice([" ", " ", "", "-"]) + unit
        words = f"{written} {rng.choice(['', 'to the ', 'due '])}{spelled(POINTS[point], rng)} of"
        anchor, place = locate(town), locate(f"[{words}|G] {town}")
        expected = Geodesic.WGS84.Direct(anchor.lat, anchor.lon, 22.5 * point, 1000 * number * km)
        assert (place.lat, place.lon) == pytest.approx(
            (expected["lat2"], expected["lon2"]), abs=1e-4
        ), words
        assert place.radius_km >= anchor.radius_km
        assert place.geonames_id == anchor.geonames_id


@pytest.mark.parametrize(
    ("words", "km", "degrees"),
    [
        ("twenty-five miles west of", 25 * MILE, 270),
        ("a hundred and fifty km south of", 150, 180),
        ("two hundred miles south of", 200 * MILE, 180),
        ("a mile east of", MILE, 90),
        ("half a mile east of", MILE / 2, 90),
        ("a half mile east of", MILE / 2, 90),
        ("a quarter of a mile east of", MILE / 4, 90),
        ("three quarters of a mile east of", 0.75 * MILE, 90),
        ("two and a half miles east of", 2.5 * MILE, 90),
        ("a mile and a half east of", 1.5 * MILE, 90),
        ("1 1/2 mi. S. of", 1.5 * MILE, 180),
        ("1/2 mi S of", 0.5 * MILE, 180),
        ("2½ miles south of", 2.5 * MILE, 180),
        (".5 km south of", 0.5, 180),
        ("2,5 km south of", 2.5, 180),
        ("3-4 miles west of", 3.5 * MILE, 270),
        ("five to seven km west of", 6, 270),
        ("a dozen miles west of", 12 * MILE, 270),
        ("a couple of miles west of", 2 * MILE, 270),
        ("about 5 miles (8 km) to the south-west of", 5 * MILE, 225),
        ("12 km south of the town of", 12, 180),
        ("12 km south east from", 12, 135),
        ("12 km by road south of", 12, 180),
        ("4.2 - 23 km south of", 23, 180),
        ("4 mi W", 4 * MILE, 270),
        ("3 NNW", 3 * MILE, 337.5),
        ("10 km on a bearing of 240° from", 10, 240),
        ("3 km S and 4 km W of", 5, 233.1),
        ("3 mi. south, 4 mi. east of", 5 * MILE, 126.9),
    ],
)
def test_spellings(locate, words, km, degrees):
    found = way(locate(AMES), locate(f"[{words}|G] {AMES}"))
    assert found == (pytest.approx(km, abs=0.02), pytest.approx(degrees, abs=0.2))


def test_a_relation_just_outside_the_phrase(locate):
    whole = locate(f"[9 mi. E. of|G] {AMES}")
    assert circle(locate(f"Taken 9 mi. E. of {{{AMES}}}.")) == circle(whole)
    assert circle(locate(f"Taken 9 mi. {{[E. of|G] {AMES}}}.")) == circle(whole)
    assert circle(locate(f"{{{AMES}}}, 9 mi E, in grass")) == circle(whole)
    assert circle(locate(f"It neared {{{AMES}}}, 9 miles east.")) == circle(locate(AMES))
    assert circle(locate(f"We went 9 miles east. The mayor of {{{AMES}}} waved.")) == circle(
        locate(AMES)
    )


def test_which_name_a_relation_belongs_to(locate):
    expected = circle(locate("[20 km north of|G] [Nairobi|L]"))
    for marked in [
        "[20 km north of|G] [Nairobi|L] [on|G] [the road|US] [to|G] [Thika|L]",
        "[in|G] [Kenya|L] [20 km north of|G] [Nairobi|L]",
        "{[20 km north of|G] [the Kenyan capital|UL]}, [Nairobi|L]",
    ]:
        assert circle(locate(marked)) == expected


def test_the_radius_grows_with_looseness(locate):
    looser = ["22.5 km due north", "22.5 km NNE", "22 km NE", "22 km north", "about 20 km north"]
    radii = [locate(f"[{words} of|G] {AMES}").radius_km for words in looser]
    assert radii == sorted(set(radii))


@pytest.mark.parametrize(
    "words",
    ["near", "just outside", "10 miles from", "10 miles up the road from", "on the outskirts of"],
)
def test_no_bearing_widens_the_circle(locate, words):
    town, place = locate(AMES), locate(f"[{words}|G] {AMES}")
    assert way(town, place)[0] < 0.01
    assert place.radius_km > town.radius_km + (10 * MILE if "10" in words else 3)


def test_a_way_from_somewhere_in_a_town_only_widens_its_circle(locate):
    town, place = locate(AMES), locate(f"[2 km west of|G] [the church|UB] [in|G] {AMES}")
    assert way(town, place)[0] < 0.01
    assert place.radius_km >= town.radius_km + 2


def test_a_bare_direction(locate):
    town = locate(AMES)
    km, degrees = way(town, locate(f"[southwest of|G] {AMES}"))
    assert town.radius_km < km < 25
    assert degrees == pytest.approx(225, abs=0.5)


def test_parts_and_edges_of_an_area(locate):
    ghana, north = locate("[Ghana|L]"), locate("[in northern|G] [Ghana|L]")
    assert 9 < north.lat < 11
    assert north.radius_km < ghana.radius_km
    assert circle(locate("[in the north of|G] [Ghana|L]")) == circle(north)
    assert circle(locate("[northern Ghana|L]")) == circle(north)
    assert locate("[50 km north of|G] [Ghana|L]").lat > 11.2
    assert locate("[eastern|G] [Russia|L]").lon > 120
    assert circle(locate("[South Africa|L]")) == circle(locate("[in|G] [South Africa|L]"))


def test_between(locate):
    ends = locate("[Lisbon|L]"), locate("[Madrid|L]")
    halfway = locate("[halfway between|G] [Lisbon|L] [and|G] [Madrid|L]")
    somewhere = locate("[between|G] [Lisbon|L] [and|G] [Madrid|L]")
    half = way(*ends)[0] / 2
    assert [way(end, halfway)[0] for end in ends] == pytest.approx([half, half], abs=0.01)
    assert halfway.radius_km < half < somewhere.radius_km
    assert locate("[between|G] [Lisbon|L] [and|G] [Zorbington|L]") is None
    assert abs(locate("[midway between|G] [Suva|L] [and|G] [Apia|L]").lon) > 170


def test_off_the_coast(locate):
    assert locate("[20 miles off the coast of|G] [Oregon|L]").lon < -124.3
    assert locate("[off the coast of|G] [Libya|L]").lat > 31
    assert locate("[off the east coast of|G] [Ireland|L]").lon > -6.1
    town = locate("[Durban|L]")
    km, degrees = way(town, locate("[40 km off|G] [Durban|L]"))
    assert 38 < km < 55
    assert 80 < degrees < 160
    assert way(locate("[Denver|L]"), locate("[off|G] [Denver|L]"))[0] < 0.01


def test_over_a_pole_and_the_date_line():
    over = apply(relation_before("300 km north of ", 0), Anchor(89, 10, 1))
    assert (over.lat, over.lon) == pytest.approx((88.314, -170), abs=0.001)
    assert apply(relation_before("111 km south of ", 0), Anchor(90, 0, 1)).lat == pytest.approx(
        89.006, abs=0.001
    )
    assert apply(relation_before("100 km east of ", 0), Anchor(0, 179.5, 1)).lon == pytest.approx(
        -179.602, abs=0.001
    )


def test_any_words_before_a_name_give_a_possible_point(locate):
    rng = random.Random(1)
    pieces = """0 1 3/0 1.2.3 9,9,9 999999 ½ a an and of to half thirds point hundred dozen few zero
        mi km m N S.W. north southern east-west off coast near from - ( ) , at ° bearing""".split()  # noqa: SIM905
    for _ in range(3000):
        words = " ".join(rng.choices(pieces, k=rng.randint(1, 6)))
        words += rng.choice(["", " km north of", " mi of", " of"])
        place = locate(f"[{words}|G] {rng.choice([AMES, '[Fiji|L]'])}")
        assert place, words
        assert abs(place.lat) <= 90 and abs(place.lon) <= 180, words
        assert 0 < place.radius_km <= 20_004, words


def test_a_numbered_block_is_no_distance(locate):
    place = locate("[in the 400 block of|G] [Elm Street|ST] [in|G] " + AMES)
    assert circle(place) == circle(locate(AMES))


def test_thousands_of_miles_are_not_one(locate):
    assert locate("[thousands of miles from|G] " + AMES).radius_km > 5000


@pytest.mark.parametrize(
    ("marked", "lat", "lon"),
    [
        ("{[5 miles south of|G] the [Kansas|L]}-[Nebraska|L] state line", 39.93, -98.7),
        ("{[near|G] the [Iran|L]}–[Iraq|L] border", 33.2, 46.3),
        ("[at|G] the [Texas-Mexico border|L]", 29.3, -100.1),
        ("{[on|G] the [North Carolina|L]}/[Virginia|L] line", 36.55, -79.6),
    ],
)
def test_a_border_is_where_its_two_sides_meet(locate, marked, lat, lon):
    place = locate(marked)
    assert (place.lat, place.lon) == pytest.approx((lat, lon), abs=0.1)
