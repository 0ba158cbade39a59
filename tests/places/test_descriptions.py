"""What the words between two names say of them, and texts with other spaces than the plain one."""

import pytest


@pytest.mark.parametrize(
    ("marked", "words", "where"),
    [
        ("in [Paris|L], a small town in [Texas|L]", "Paris", "Texas"),
        ("[Moscow|L] is a college town in northern [Idaho|L].", "Moscow", "Idaho"),
        ("in [Vienna|L], a town of 16,000 people in [Fairfax County|L]", "Vienna", "Virginia"),
        ("in [Florence|P], a city in [Alabama|L]", "Florence", "Alabama"),
        ("in [Dublin|L], a suburb of [Columbus|L]", "Dublin", "Ohio"),
        ("in [Victoria|L], on [Vancouver Island|L]", "Victoria", "CA"),
        ("in [Naples|L] on the west coast of [Florida|L]", "Naples", "Florida"),
        ("at [Alexandria|L], just outside [Washington|L]", "Alexandria", "Virginia"),
        ("in [Rome|L], about 70 miles northwest of [Atlanta|L]", "Rome", "Georgia"),
        ("[Canada|L]: [Ontario|L]: 5 km W of [Perth|L]", "Perth", "CA"),
        ("[Arizona|L]: [Cochise Co.|O], 1650 m", "Cochise Co.", "Arizona"),
        ("[OREGON|L]. [Lincoln Co.|L]", "Lincoln Co.", "Oregon"),
        ("from [Texas|L] to [Georgia|L]", "Georgia", "US"),
        ("through [Brewster County|L]", "Brewster County", "Texas"),
        # These say nothing of where the first one is.
        ("[Paris|L], the sister city of [Chicago|L]", "Paris", "FR"),
        ("[Paris|L], a city in [Russia|L]'s sights", "Paris", "FR"),
        ("in [Paris|L], near [Dallas|L] and in [Rome|L]", "Paris", "FR"),
        ("in [Athens|L], 5,000 miles from [Atlanta|L]", "Athens", "GR"),
        ("[Texas|L]: [Paris|L] talks fail", "Paris", "FR"),
        ("[Russia|L] and [Georgia|L]", "Georgia", "GE"),
        ("from [Texas|L] to [Mexico|L]", "Mexico", "MX"),
    ],
)
def test_a_description_settles_namesakes(geocode, marked, words, where):
    place = geocode(marked)[words]
    assert where in (place.region, place.country)


@pytest.mark.parametrize(
    ("marked", "words"),
    [
        ("at [Paris|L], a village in [Kenya|L]", "Paris"),
        ("[Peru|L]: 5 km E of [Sydney|L]", "Sydney"),
        ("at [China Grade Loop|L]", "China Grade Loop"),
    ],
)
def test_no_far_namesake_is_taken_against_a_description(geocode, marked, words):
    assert geocode(marked)[words] is None


@pytest.mark.parametrize("label", ["P", "ST"])
def test_one_end_of_a_way_makes_the_other_a_place(locate, label):
    expected = locate("[between|G] [Bath|L] [and|G] [Wells|L]")
    place = locate(f"[between|G] [Bath|L] [and|G] [Wells|{label}]")
    assert (place.lat, place.lon) == (expected.lat, expected.lon)


@pytest.mark.parametrize("space", ["\xa0", "\u202f", "\n"])
@pytest.mark.parametrize(
    "marked",
    [
        "[3_miles_north_of|G]_[Dayton|L]",
        "[in_northern|G]_[Ghana|L]",
        "{[in|G] [Lee|L]} and_[Clay_counties|L],_[Iowa|L]",
        "{[in|G] [Paris|L]},_a small_town in_[Texas|L]",
    ],
)
def test_no_break_spaces_and_wrapped_lines_change_nothing(locate, marked, space):
    expected = locate(marked.replace("_", " "))
    assert expected is not None
    assert locate(marked.replace("_", space)) == expected


def test_names_on_lines_of_their_own_stay_apart(geocode):
    assert geocode("[Paris|L]\n[Texas|L]\n[Rome|L]")["Paris"].country == "FR"
