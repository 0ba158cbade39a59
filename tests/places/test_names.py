"""Finding a name's entries, and choosing among namesakes."""

import pytest

from spacy_st.places import lookup
from spacy_st.places.gazetteer import BUNDLED_PATH
from spacy_st.places.resolver import Resolver


def test_the_bundled_file_is_small():
    assert BUNDLED_PATH.stat().st_size <= 20_000_000


@pytest.mark.parametrize(
    ("words", "name", "kind", "country"),
    [
        ("Africa", "Africa", "continent", None),
        ("U.S.", "United States", "country", "US"),
        ("the Netherlands", "Netherlands", "country", "NL"),
        ("Burma", "Myanmar", "country", "MM"),
        ("USSR", "Soviet Union", "country", None),
        ("Scotland", "Scotland", "state", "GB"),
        ("Wales", "Wales", "state", "GB"),
        ("Calif.", "California", "state", "US"),
        ("W. Va.", "West Virginia", "state", "US"),
        ("NYC", "New York City", "town", "US"),
        ("Ft. Lauderdale", "Fort Lauderdale", "town", "US"),
        ("KRAKOW", "Kraków", "town", "PL"),
        ("reykjavik", "Reykjavík", "town", "IS"),
        ("Duesseldorf", "Düsseldorf", "town", "DE"),
        ("Bombay", "Mumbai", "town", "IN"),
        ("downtown Chicago", "Chicago", "town", "US"),
        ("E. Texas", "Texas", "state", "US"),
        ("Maricopa Co.", "Maricopa County", "county", "US"),
        ("Devon", "Devon", "county", "GB"),
        ("OH 45402", "45402", "postcode", "US"),
        ("Heathrow", "London Heathrow Airport", "airport", "GB"),
        ("Baltic Sea", "Baltic Sea", "sea", None),
        ("Lake Tahoe", "Lake Tahoe", "lake", "US"),
        ("River Thames", "Thames River", "river", "GB"),
        ("Rockies", "Rocky Mountains", "range", None),
        ("Middle East", "Middle East", "region", None),
    ],
)
def test_kinds_and_spellings(geocode, words, name, kind, country):
    place = geocode(f"It is in [{words}|L].")[words]
    assert (place.name, place.kind, place.country) == (name, kind, country)


def test_an_entry_has_its_parents_extent_and_id(geocode):
    place = geocode("[Tucson|L]")["Tucson"]
    assert (place.region, place.country, place.geonames_id) == ("Arizona", "US", 5318313)
    assert (place.lat, place.lon) == pytest.approx((32.22, -110.93), abs=0.05)
    assert 8 < place.radius_km < 25
    assert 0.8 < place.score <= 1


@pytest.mark.parametrize(
    ("marked", "words", "where"),
    [
        ("in [Paris|L]", "Paris", "FR"),
        ("in [Paris|L], [Texas|L]", "Paris", "Texas"),
        ("in [Paris|L], Tenn., today", "Paris", "Tennessee"),
        ("in [Paris TX|L]", "Paris TX", "Texas"),
        ("in [Columbus,GA|L]", "Columbus,GA", "Georgia"),
        ("in [portland|L] [maine|L]", "portland", "Maine"),
        ("in [Perth|L] in western [Scotland|L]", "Perth", "GB"),
        ("in [Lebanon|L], [Pa.|L]", "Lebanon", "Pennsylvania"),
        ("in [Nevada|L], [Ohio|L].", "Nevada", "Ohio"),
        ("[Nevada|L], [Ohio|L] and [Texas|L]", "Nevada", "Nevada"),
        ("[Paris|L], [London|L] and [Rome|L]", "Paris", "FR"),
        ("[Georgia|L], [USA|L]", "Georgia", "US"),
        ("from [China|L]. [U.S.|L] buyers", "China", "CN"),
        ("[China|L], [U.S.|L] sign a deal", "China", "CN"),
        ("[London|L], [Ont.|L], grew. Now [London|L] is large.", "London", "CA"),
        ("from [Raleigh|L] to [Greensboro|L] by way of [Durham|L]", "Durham", "US"),
        ("from [Leeds|L] to [Sunderland|L] by way of [Durham|L]", "Durham", "GB"),
        ("The Argentine team trained in [Cordoba|L].", "Cordoba", "AR"),
        ("[TOLEDO|L], [Ohio|L] (AP) - A barn in [Findlay|L] burned.", "Findlay", "Ohio"),
        ("[Trinidad|L] and [Tobago|L]", "Tobago", "TT"),
        ("30 miles south of [Pierre|P], [S.D.|L]", "Pierre", "South Dakota"),
        ("The [Pineville|L], [La.|L], man told the [Alexandria Police Department|O].",
         "Alexandria Police Department", "Louisiana"),
        ("the [University of Leeds|O]", "University of Leeds", "GB"),
        ("the [Boston Marathon|E]", "Boston Marathon", "Massachusetts"),
    ],
)  # fmt: skip
def test_context_settles_namesakes(geocode, marked, words, where):
    place = geocode(marked)[words]
    assert where in (place.region, place.country)


def test_the_words_around_a_name_tell_its_kind(geocode):
    assert geocode("the state of [Washington|L]")["Washington"].kind == "state"
    assert geocode("the city of [New York|L]")["New York"].kind == "town"
    found = geocode("in [Lee|L], [Clay|P] and [Polk counties|L]", "Iowa")
    assert [place.name for place in found.values()] == ["Lee County", "Clay County", "Polk County"]


@pytest.mark.parametrize(
    "near", [("Oregon",), ("OR",), ((44.0, -123.0),), ("44, -123",), ("LANE", "OREGON")]
)
def test_a_hint_tips_the_choice_and_forbids_nothing(geocode, near):
    assert geocode("in [Springfield|L]", *near)["Springfield"].region == "Oregon"
    assert geocode("to [Tokyo|L]", *near)["Tokyo"].country == "JP"
    assert geocode("in [Springfield|L], [Ill.|L]", *near)["Springfield"].region == "Illinois"


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("in [Zorbington|L]", "Zorbington"),
        ("in [Zorbington|L], [Kansas|L]", "Zorbington"),
        ("in [Tucson|L], [Vermont|L].", "Tucson"),
        ("[Zorbington|L], [Paris|L], [Oslo|L] and [Rome|L]", "Zorbington"),
        ("by [Jack London|P]", "Jack London"),
        ("said [Austin|P]", "Austin"),
        ("by [Ann Okoro|P], [MD|L], a surgeon", "MD"),
        ("by [Ann Okoro|P], [M.S.|L]", "M.S."),
        ("the [Ford Motor Company|O]", "Ford Motor Company"),
        ("on [London Road|ST]", "London Road"),
        ("in the [West|L]", "West"),
    ],
)
def test_nothing_rather_than_something_wrong(geocode, marked, words):
    assert geocode(marked)[words] is None


def test_a_small_place_far_from_the_hint_is_not_taken(geocode):
    assert geocode("near [Elkton|L]", "Utah")["Elkton"] is None


def test_an_unknown_place_takes_its_town_or_county(geocode, locate):
    found = geocode("[Zorbington|L], [Lee County|L], [Iowa|L]")
    assert found["Zorbington"] == found["Lee County"]
    assert geocode("[Cairo|L]'s [Zorb Market|B]")["Zorb Market"].name == "Cairo"
    assert locate("[behind|G] [the library|UB] [in|G] [Leeds|L]").name == "Leeds"
    assert locate("[behind|G] [the library|UB]") is None
    assert locate("[5 miles north of|G] [Zorbington|L] [in|G] [Kansas|L]") is None


def test_an_address_is_at_its_zip_code(geocode, locate):
    address = locate("[9 Elm Road|ST], [Dayton|L], [OH 45402|L]")
    assert (address.name, address.region) == ("Dayton", "Ohio")
    assert address.radius_km < 5
    assert locate("[9 Elm Road|ST], [Berlin 10115|L]").country == "DE"  # Also a code in New York


def test_a_long_chain_of_names(locate):
    assert locate(", ".join(["[Zorb Hall|B]"] * 3000)) is None
    assert locate(" [in|G] ".join(["[Zorbington|L]"] * 3000)) is None


def test_remembered_names_are_capped(monkeypatch):
    monkeypatch.setattr(lookup, "MAX_REMEMBERED", 200)
    names = Resolver().lookup
    for number in range(500):
        names.read(f"Zorb{number}", "L")
    assert len(names.remembered["L"]) <= 51
