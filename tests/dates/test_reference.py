"""Reading a document's date as people spell it."""

from datetime import date, datetime, timedelta, timezone

import pytest

from spacy_st.dates.reference import read_date
from spacy_st.errors import InputError


@pytest.mark.parametrize(
    "cell",
    [
        *["2027-01-25", " 2027/1/25 ", "20270125", 20270125, "Jan 25, 2027", "25 Jan 27"],
        *["Monday, 25th of January 2027", "25.1.2027", "1/25/27", "25-JAN-27", date(2027, 1, 25)],
    ],
)
def test_days(cell):
    assert read_date(cell) == date(2027, 1, 25)


@pytest.mark.parametrize(
    "cell, hours",
    [
        ("25/01/27 2:03 AM", None),
        ("1/25/2027 2:03", None),
        ("25-JAN-27 02:03:00", None),
        ("2027-01-25T02:03:00.000Z", 0),
        ("Mon, 25 Jan 2027 02:03:00 +0100", 1),
        ("1800842580", 0),
        (1800842580000, 0),
    ],
)
def test_times(cell, hours):
    zone = None if hours is None else timezone(timedelta(hours=hours))
    assert read_date(cell) == datetime(2027, 1, 25, 2, 3, tzinfo=zone)


def test_a_short_year_is_from_1950_to_2049():
    assert [read_date(f"29-JAN-{year}").year for year in (50, 49)] == [1950, 2049]


def test_an_ambiguous_date_needs_an_order():
    with pytest.raises(InputError, match=r"2021-03-04 or 2021-04-03.*date_order"):
        read_date("03/04/2021")
    assert read_date("03/04/2021", "dmy") == date(2021, 4, 3)


@pytest.mark.parametrize(
    "cell, message",
    [
        ("2027-02-30", "no date in the calendar"),
        ("May 2020", "lacks"),
        ("yesterday", "lacks"),
        ("43494.5", "serial"),
        ("25 Jan 2027 oops", "not a date"),
        ("2027-01-25T25:00", "not a date"),
        ("", "not a date"),
        (float("nan"), "not a date"),
    ],
)
def test_anything_else_is_refused(cell, message):
    with pytest.raises(InputError, match=message):
        read_date(cell)
