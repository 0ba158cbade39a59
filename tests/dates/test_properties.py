"""Random moments, offsets and ranges, written in many forms and read back."""

import calendar
import random
from datetime import datetime, timedelta, timezone
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from marked_times import times

from spacy_st.dates.words import VOCABULARY

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)
ROUNDS = 300
NUMBERS = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen twenty"""


@pytest.fixture
def rng(request):
    return random.Random(request.node.name)


def some_day(rng):
    """Most often at a month's edge, and often in the February of a leap year."""
    year, month = rng.choice([(rng.randint(1900, 2100), rng.randint(1, 12)), (2024, 2), (2025, 12)])
    last = calendar.monthrange(year, month)[1]
    return datetime(year, month, rng.choice([1, last, last, rng.randint(1, last)]))


def ordinal(number):
    suffix = {1: "st", 2: "nd", 3: "rd"}.get(number % 10 if number // 10 != 1 else 0, "th")
    return f"{number}{suffix}"


def count(rng, number):
    return NUMBERS.split()[number] if number <= 20 and rng.random() < 0.5 else str(number)


def write_day(rng, day):
    forms = [
        f"{day.day} {day:%B %Y}",
        f"{day:%B} {day.day}, {day.year}",
        f"{day:%a}, {day:%b}. {ordinal(day.day)} {day.year}".replace("May.", "May"),
        f"{day:%A} the {ordinal(day.day)} of {day:%B}, {day.year}",
        f"{day:%Y-%m-%d}",
        f"{day:%Y/%m/%d}",
        f"{day:%m/%d/%Y}",
        f"{day:%d-%b-%Y}",
    ]
    return rng.choice([str, str.lower, str.upper])(rng.choice(forms))


def write_time(rng, time):
    hour, half = time.hour % 12 or 12, "am" if time.hour < 12 else "pm"
    forms = [
        f"{hour}:{time:%M} {half}",
        f"{hour}.{time:%M}{half}",
        f"{hour}:{time:%M} {half[0].upper()}.M.",
        f"{time:%H%M} hours",
    ]
    if 5 <= time.hour < 21:
        part = "morning" if time.hour < 12 else "afternoon" if time.hour < 17 else "evening"
        forms.append(f"{hour}:{time:%M} in the {part}")
    return rng.choice(forms)


def interval(words, now="2026-03-11T10:00"):
    (time,) = times(f"It will be [{words}].", now)
    assert time is not None, words
    return time.start, time.end


def test_days(rng):
    for _ in range(ROUNDS):
        day = some_day(rng)
        words = write_day(rng, day)
        assert interval(words) == (day, day + DAY), words


def test_times_on_days(rng):
    for _ in range(ROUNDS):
        time = some_day(rng) + MINUTE * rng.choice([0, 720, 1439, rng.randrange(1440)])
        form = rng.choice(["{0} at {1}", "at {1} on {0}", "{0}, {1}"])
        words = form.format(write_day(rng, time), write_time(rng, time))
        assert interval(words) == (time, time + MINUTE), words


def test_offsets_in_days_and_weeks(rng):
    for _ in range(ROUNDS):
        origin, number = some_day(rng), rng.randint(2, 60)
        unit, size = rng.choice([("days", 1), ("weeks", 7)])
        amount, written = f"{count(rng, number)} {unit}", write_day(rng, origin)
        now, sign, words = rng.choice(
            [
                (origin, -1, f"{amount} ago"),
                (origin, 1, f"in {amount}"),
                (origin - DAY, 1, f"{amount} from tomorrow"),
                (None, 1, f"{amount} after {written}"),
                (None, -1, f"{amount} before {written}"),
            ]
        )
        day = origin + DAY * sign * number * size
        assert interval(words, now) == (day, day + DAY), words


def test_offsets_in_months_stop_at_a_short_months_end(rng):
    for _ in range(ROUNDS):
        origin, number, sign = some_day(rng), rng.randint(2, 50), rng.choice([-1, 1])
        year, month = divmod(origin.year * 12 + origin.month - 1 + sign * number, 12)
        day = datetime(year, month + 1, min(origin.day, calendar.monthrange(year, month + 1)[1]))
        words = f"{number} months {'after' if sign > 0 else 'before'} {write_day(rng, origin)}"
        assert interval(words) == (day, day + DAY), words


def test_weekdays_of_a_month_and_after_them(rng):
    for _ in range(ROUNDS):
        month, weekday, other = some_day(rng).replace(day=1), rng.randrange(7), rng.randrange(7)
        days = [month + DAY * n for n in range(31)]
        days = [day for day in days if day.month == month.month and day.weekday() == weekday]
        index, which = rng.choice([(0, "first"), (1, "2nd"), (3, "fourth"), (-1, "last")])
        words = f"the {which} {calendar.day_name[weekday]} of {month:%B %Y}"
        assert interval(words)[0] == days[index], words
        later = days[index] + DAY * ((other - weekday - 1) % 7 + 1)
        assert interval(f"the {calendar.day_name[other]} after {words}")[0] == later, words


def test_ranges_of_days_share_their_month_and_year(rng):
    for _ in range(ROUNDS):
        first = some_day(rng)
        last = first + DAY * rng.choice([1, 3, rng.randint(1, 300)])
        start = rng.choice([write_day(rng, first), f"{first.day} {first:%b}"])
        if (first.year, first.month) == (last.year, last.month):
            start = rng.choice([start, str(first.day)])
        form = rng.choice(["from {} to {}", "between {} and {}", "{} – {}", "{} through {}"])
        words = form.format(start, f"{last.day} {last:%B %Y}")
        if rng.random() < 0.5:
            end = f"{last:%B} {last.day}" if first.month != last.month else last.day
            words = form.format(f"{first:%B} {first.day}", f"{end}, {last.year}")
        assert interval(words) == (first, last + DAY), words


def test_ranges_of_times_cross_midnight_and_new_year(rng):
    for _ in range(ROUNDS):
        first = some_day(rng) + MINUTE * 15 * rng.randrange(96)
        last = first + MINUTE * 15 * rng.randint(1, 47)
        day, start, end = write_day(rng, first), write_time(rng, first), write_time(rng, last)
        form = rng.choice(["{0} from {1} to {2}", "{0}, {1} - {2}", "from {1} until {2} on {0}"])
        words = form.format(day, start, end)
        assert interval(words) == (first, last), words


@pytest.mark.parametrize(
    "zone, change",
    [
        ("America/New_York", "2026-03-08T07:00"),
        ("America/New_York", "2026-11-01T06:00"),
        ("Europe/London", "2026-10-25T01:00"),
        ("Australia/Lord_Howe", "2026-04-04T15:00"),
    ],
)
def test_hours_are_real_and_days_keep_the_clock_across_summer_time(rng, zone, change):
    utc, zone = timezone.utc, ZoneInfo(zone)
    change = datetime.fromisoformat(change).replace(tzinfo=utc)
    for _ in range(ROUNDS // 3):
        instant = change + MINUTE * rng.choice([-1, 0, rng.randint(-200, 200)])
        now, minutes, sign = instant.astimezone(zone), rng.randint(2, 300), rng.choice([-1, 1])
        start, end = interval(f"in {minutes} minutes" if sign > 0 else f"{minutes} mins ago", now)
        assert start.tzinfo == zone
        assert start.astimezone(utc) == instant + MINUTE * sign * minutes
        assert end.astimezone(utc) - start.astimezone(utc) == MINUTE
        noon = datetime(now.year, now.month, now.day, 12, tzinfo=zone)
        assert interval("tomorrow at noon", now)[0] == noon + DAY


def test_no_run_of_time_words_raises_or_gives_an_unsound_value(rng):
    common = "the of on at in to and - / , last next after before from ago 5 12 2020 days May 3pm"
    odd = "0 00 31 99 0001 9999 99999999999 1.5 24:00 1/2 12/31/9999 0000-00-00 1st 0th 90s ² ٣ ½"
    pools = [sorted(VOCABULARY), common.split(), common.split(), odd.split()]
    references = ["2026-03-11", "2026-03-08T01:30-05:00[America/New_York]", "9999-12-29", None]
    for _ in range(10 * ROUNDS):
        words = [rng.choice(rng.choice(pools)) for _ in range(rng.randint(1, 8))]
        text = rng.choice([" ", " ", "-", ""]).join(words)
        (time,) = times(f"[{text}]", rng.choice(references))
        if time is not None:
            assert not (time.start and time.end) or time.start < time.end, text
            edges = [at for timex in time.timexes for at in (timex.start_char, timex.end_char)]
            assert all(a <= b for a, b in pairwise([0, *edges, len(text)])), text


@pytest.mark.parametrize("words", ["the day after ", "last day of ", "1, ", "early ", "since "])
def test_deep_nesting_ends(words):
    assert len(times(f"[{words * 2000}May]")) == 1
