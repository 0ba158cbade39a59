"""Tense, narratives, references and the settings."""

import pytest
from marked_times import times, values

LAST, NEXT = "2026-03-06", "2026-03-13"


@pytest.mark.parametrize(
    "marked, value",
    [
        ("She left [on Friday].", LAST),
        ("[On Friday], the board met.", LAST),
        ("A blizzard shut the road [on Friday].", LAST),
        ("They sank two ships [on Friday].", LAST),
        ("The parcel was due [on Friday].", LAST),
        ("He said [Friday] that he will stay.", LAST),
        ("[Friday]'s ruling is final.", LAST),
        ("we will go. it broke [on friday]", LAST),
        ("She will leave [on Friday].", NEXT),
        ("I won't be in [on Friday].", NEXT),
        ("It is closed [on Friday].", NEXT),
        ("He said it ships [on Friday].", NEXT),
        ("They agreed to meet [on Friday].", NEXT),
        ("We're getting married [on Friday].", NEXT),
        ("Meeting moved [to Friday].", NEXT),
        ("It will sell preferred shares [on Friday].", NEXT),
        ("It rained in May. See you [Friday]!", NEXT),
        ("He was hired [on 3 April].", "2025-04-03"),
        ("He will start [on 3 March].", "2027-03-03"),
        ("He gave no reason for the [March 20] deadline.", "2026-03-20"),
        ("It happened [on 29 February].", "2024-02-29"),
        ("They extended the deadline [until Friday].", f"../{NEXT}"),
        ("She was named chair, effective [April 1].", "2026-04-01/.."),
        ("The fee rises [effective Jan. 1].", "2027-01-01/.."),
        ("The man, who was held, appears in court [Friday].", NEXT),
        ("The club has not lost, and hosts Leeds [on Friday].", NEXT),
        ("We leave [on 2 October].", "2026-10-02"),
        ("They said they would cut jobs [in the second quarter].", "2026-04/2026-06"),
        ("Two are dead after a crash [Friday].", LAST),
        ("He is in hospital [following Friday]'s crash.", LAST),
        ("They will look into [Friday]'s crash.", LAST),
        ("They will play in [Friday]'s final.", NEXT),
        ("It will top a summit set for Oslo [in April].", "2026-04"),
        ("He is accused of a fraud [on Dec. 12].", "2025-12-12"),
        ("[As of Tuesday], 40 are missing.", "2026-03-10"),
        ("They called a rally to protest at the ruling [on Thursday].", "2026-03-12"),
        ("We closed [at 5].", "2026-03-10T17:00"),
    ],
)
def test_tense_places_a_bare_date(marked, value):
    assert values(marked) == [value]


def test_prefer_overrides_the_tense():
    assert values("She left [on Friday].", prefer="future") == [NEXT]
    assert values("She will leave [on 20 March].", prefer="past") == ["2025-03-20"]


def test_a_bare_hour_is_the_one_that_comes_soon():
    assert values("There [by 7:45]", "2026-03-11T19:30") == ["2026-03-11T19:45"]


def test_a_narrative_follows_the_last_date_told():
    marked = (
        "[In 1941] they advanced. [That June] they took Minsk. [On 5 July] they halted. "
        "[The next day] it rained, and [two weeks later] they left. [In January] it snowed."
    )
    expected = ["1941", "1941-06", "1941-07-05", "1941-07-06", "1941-07-20", "1942-01"]
    assert values(marked) == values(marked, None) == expected


def test_a_year_told_in_passing_does_not_move_the_story():
    marked = "[In May 1941] they broke the [1934] treaty. [On 5 July] they halted."
    assert values(marked)[-1] == "1941-07-05"


def test_a_narrative_runs_before_the_year_one():
    marked = "He fell [on 15 March 44 BC]. [The following year] Cicero died."
    assert values(marked) == ["-0043-03-15", "-0042"]


def test_news_returns_to_its_own_date():
    marked = "He said [Tuesday] that he joined [in 1998]. He resigned [on 2 March]."
    assert values(marked) == ["2026-03-10", "1998", "2026-03-02"]
    assert values("Born [in 1990], he will start [on 5 May].") == ["1990", "2026-05-05"]


def test_a_date_follows_an_earlier_one_in_its_sentence():
    marked = "Flooding began [on March 5th] and continued [into April]."
    assert values(marked) == ["2026-03-05", "2026-04"]


def test_a_time_takes_the_day_of_its_sentence():
    assert values("The call is [at 3pm] in room 4 [on Friday].") == [f"{NEXT}T15:00", NEXT]


def test_so_does_a_time_that_is_given_in_two_zones():
    found = values("It struck [at 4:31 a.m. local time] ([1131 GMT]) [on Friday].")
    assert found == [f"{LAST}T04:31", f"{LAST}T11:31+00:00", LAST]
    assert values("It starts [at 11am PT] / [2pm ET on Friday].")[0] == f"{NEXT}T11:00-07:00"


def test_a_report_on_a_quarter_compares_like_quarters():
    marked = "Sales [in the fourth quarter] were up from [a year earlier]."
    assert values(marked) == ["2025-10/2025-12", "2024-10/2024-12"]


def test_an_offset_from_a_date_that_is_not_known_has_no_interval():
    for marked in (
        "He came [the day before].",
        "He was held. [Two days later] he fled.",
        "[In 1942] he fled. [The next day]…",
    ):
        assert times(marked)[-1].start is None


def test_with_no_reference_there_is_no_interval():
    found = times("He left [yesterday] and is back [on 5 May at 3pm].", None)
    assert [(time.value, time.start) for time in found] == [
        ("XXXX-XX-XX", None),
        ("XXXX-05-05T15:00", None),
    ]


def test_a_dateline_is_the_reference():
    marked = "LEEDS, [March 3, 2021] (AP) - A mill built [on 1 May 1900] burned [yesterday]."
    assert values(marked, None)[-1] == "2021-03-02"


def test_a_full_date_is_the_reference_unless_it_is_a_birth():
    assert values("I write this [on 3 March 2021]. It snowed [yesterday].", None)[1] == "2021-03-02"
    assert times("He was born [on 3 March 1950]. He retired [yesterday].", None)[1].start is None


def test_hours_from_a_reference_with_no_clock_give_its_day():
    (time,) = times("[two hours ago]", "2026-03-11")
    assert (time.kind, time.value, time.approximate) == ("date", "2026-03-11", True)


def test_date_order():
    assert values("[03/04/2021]") == ["2021-03-04"]
    assert values("[03/04/2021]", country="GB") == ["2021-04-03"]
    assert values("[03/04/2021], paid 25/04/2021") == ["2021-04-03"]
    assert values("[03/04/2021], paid 04/25/2021", country="GB") == ["2021-03-04"]
    assert values("[03/04/2021], paid 25/04/2021", date_order="MDY") == ["2021-03-04"]
    assert values("[21/03/04]", date_order="YMD") == ["2021-03-04"]
    assert values("[03.04.2021]") == ["2021-04-03"]


@pytest.mark.parametrize(
    "marked, country, value",
    [
        ("[Thanksgiving 2026]", "CA", "2026-10-12"),
        ("[Thanksgiving 2026]", "GB", "2026-11-26"),
        ("[Mother's Day 2026]", "GB", "2026-03-15"),
        ("[Mother's Day 2026]", "US", "2026-05-10"),
        ("[Independence Day 2026]", "IN", "2026-08-15"),
        ("[Waitangi Day 2026]", "NZ", "2026-02-06"),
        ("[Waitangi Day 2026]", "US", None),
        ("[summer 2026]", "AU", "2026-12/2027-02"),
        ("[9am IST tomorrow]", "IE", "2026-03-12T09:00+01:00"),
    ],
)
def test_country(marked, country, value):
    assert values(marked, country=country) == [value]


@pytest.mark.parametrize(
    "marked, value",
    [
        ("[In November 1941] they halted. [In March] they moved.", "1942-03"),
        ("[In June 1941] they halted. [In March] they had moved.", "1941-03"),
        ("[In May 1975] they thought it would end [in 1976]. [On 9 June] it ended.", "1975-06-09"),
    ],
)
def test_a_story_changes_its_year_only_when_it_must(marked, value):
    assert values(marked)[-1] == value


def test_a_story_does_not_run_past_its_next_date():
    marked = "[In December 1941] it ended. [In April] it had begun. [In June 1941] it spread."
    assert values(marked)[1] == "1941-04"


@pytest.mark.parametrize(
    "marked, value",
    [
        ("He spoke [Friday] and [Thursday].", "2026-03-05"),
        ("He spoke [on Tuesday], and again [later in the day].", "2026-03-10"),
        ("The firm, founded [in 1998], plans a sale [in May].", "2026-05"),
        ("Seats for the [2032] games will be sold [in May].", "2026-05"),
        (
            "Sales [for the quarter ended Sept. 30] beat those of [a year earlier].",
            "2024-07/2024-09",
        ),
        (
            "It said [Monday] that [fourth-quarter] sales beat [the 2024 quarter]. "
            "[Year-ago] sales were weak.",
            "2024-10/2024-12",
        ),
    ],
)
def test_news_keeps_its_bearings(marked, value):
    assert values(marked)[-1] == value


def test_a_time_takes_the_day_of_a_later_time_beside_it():
    assert values("Doors open [7pm], show [8pm on Friday].")[0] == f"{NEXT}T19:00"


HISTORY = "".join(f"[In {year}] they fought. " for year in range(1938, 1944))
HISTORY += "[In May 1944] they rested. "


@pytest.mark.parametrize(
    "marked, value",
    [
        ("They met men who had landed [in late 1943]. [By June] they won.", "1944-06"),
        ("They hailed [the August 1943] rising. [On 24 June] they won.", "1944-06-24"),
        ("It had been theirs [since 1910]. [The following year] it fell.", "1945"),
        ('He said, "[Two years ago] we had nothing."', "1942"),
        ('He said, "No." The site was found [two years ago].', "2024"),
        ("Prices would double [in two years].", "P2Y"),
    ],
)
def test_a_history_keeps_its_place(marked, value):
    assert values(HISTORY + marked)[-1] == value


@pytest.mark.parametrize(
    "marked, value",
    [
        ("[In 218 BC] they marched. [In 216] they won.", "-0215"),
        ("[In 58 BC] he came. [In September 52] the fort fell.", "-0051-09"),
        ("[In 58 BC] he came. [On January 10, 49] he left.", "-0048-01-10"),
        ("[In 264 BC] it was a city of [the 9th century].", "-0899/-0800"),
        ("[In 264 BC] it rose, as one wrote [in AD 370]. [In 241] it fell.", "-0240"),
        ("[In 532] they rioted. [In June] 533 the fleet sailed.", "0533-06"),
        ("[In 50 BC] it rose. [In 1901], [in 1950] and [in 1999] we dug. Look [in 48].", None),
    ],
)
def test_a_bare_number_is_a_year_of_the_texts_era(marked, value):
    assert values(marked)[-1] == value
