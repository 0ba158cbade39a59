"""Periods of the calendar, and their arithmetic."""

from dataclasses import dataclass
from datetime import datetime, timedelta, timezone, tzinfo

from dateutil.relativedelta import relativedelta

from .expressions import Amount
from .units import (
    DAY,
    HOUR,
    MINUTE,
    MONTH,
    MONTHS_IN,
    SECOND,
    SECONDS_IN,
    WEEK,
    WEEKEND,
    YEAR,
)

ONE_DAY = timedelta(days=1)
LENGTHS = {unit: timedelta(seconds=seconds) for unit, seconds in SECONDS_IN.items()}
# `datetime` has no years BC. The calendar repeats every 400 years, so they are kept this much on.
BC_SHIFT = 8000
SATURDAY = 5
_DAYS_IN_A_MONTH = 30


class NoSuchDate(ValueError):
    """The text names a date that does not exist, such as 30 February."""


class Unanchored(Exception):
    """The expression needs a date that is not known, or known only to lie in `within`."""

    def __init__(self, within: "Period | None" = None) -> None:
        super().__init__()
        self.within = within


@dataclass(slots=True)
class Period:
    """A half-open interval of wall-clock time, in `zone` if it has one.

    `unit` is its size, or with `is_run` the size of each of its several units. `name` is
    TimeML's code for a season or a part of the day.
    """

    start: datetime
    end: datetime
    unit: int
    zone: tzinfo | None = None
    is_bc: bool = False
    name: str = ""
    is_run: bool = False

    def inner(self, start: datetime, end: datetime, unit: int, name: str = "") -> "Period":
        """Another period of the same zone and era."""
        return Period(start, end, unit, self.zone, self.is_bc, name)

    def around(self, time: datetime, unit: int, step: int = 0) -> "Period":
        """The unit that holds a time, or the one `step` units on, in this one's zone and era."""
        if unit in MONTHS_IN:
            size = MONTHS_IN[unit]
            first = ((time.year * 12 + time.month - 1) // size + step) * size
            start, end = month_start(first), month_start(first + size)
        elif unit >= DAY:
            start = datetime(time.year, time.month, time.day)
            if unit == DAY:
                start += ONE_DAY * step
            else:
                start += ONE_DAY * (7 * step - start.weekday() + SATURDAY * (unit == WEEKEND))
            end = start + (ONE_DAY * 2 if unit == WEEKEND else LENGTHS[unit])
        else:
            start = time.replace(
                minute=time.minute * (unit < HOUR),
                second=time.second * (unit == SECOND),
                microsecond=0,
            )
            start = elapse(start, LENGTHS[unit] * step, self.zone) if step else start
            end = elapse(start, LENGTHS[unit], self.zone)
        return Period(start, end, unit, self.zone, self.is_bc)


def month_start(months: int) -> datetime:
    """The start of a month, counted from January of the year 0."""
    year, month = divmod(months, 12)
    return datetime(year, month + 1, 1)


def years(first: int, unit: int, zone: tzinfo | None) -> Period:
    """A year, decade, century or millennium, by its first year. 1 BC is the year 0."""
    is_bc = (first < 1 and unit == YEAR) or first < 0
    first += BC_SHIFT * is_bc
    start = datetime(max(first, 1) if first >= 0 else first, 1, 1)
    return Period(start, month_start(first * 12 + MONTHS_IN[unit]), unit, zone, is_bc)


def elapse(time: datetime, length: timedelta, zone: tzinfo | None) -> datetime:
    """The wall-clock time after some real time has passed, across any change of summer time."""
    if zone is None or type(zone) is timezone:
        return time + length
    later = time.replace(tzinfo=zone).astimezone(timezone.utc) + length
    return later.astimezone(zone).replace(tzinfo=None)


def whole_terms(amount: Amount) -> dict[int, int]:
    """An amount as whole months, days and seconds, each fraction carried into the next."""
    months = days = seconds = 0.0
    for count, unit in amount.terms:
        if unit in MONTHS_IN:
            months += (count or 0) * MONTHS_IN[unit]
        elif unit >= DAY:
            days += (count or 0) * (7 if unit == WEEK else 1)
        else:
            seconds += (count or 0) * SECONDS_IN[unit]
    days += round(months % 1 * _DAYS_IN_A_MONTH)
    seconds += days % 1 * SECONDS_IN[DAY]
    return {MONTH: int(months), DAY: int(days), SECOND: round(seconds)}


def add(time: datetime, amount: Amount, sign: int, zone: tzinfo | None) -> datetime:
    """Move a time. Months and days keep the wall clock, and hours are real hours."""
    terms = whole_terms(amount)
    if terms[MONTH]:
        time += relativedelta(months=sign * terms[MONTH])
    if amount.in_working_days:
        time = add_working_days(time, sign * terms[DAY])
    elif terms[DAY]:
        time += ONE_DAY * (sign * terms[DAY])
    if terms[SECOND]:
        time = elapse(time, timedelta(seconds=sign * terms[SECOND]), zone)
    return time


def add_working_days(time: datetime, count: int) -> datetime:
    """Move by days from Monday to Friday."""
    step = ONE_DAY if count > 0 else -ONE_DAY
    weeks, left = divmod(abs(count) - 1, 5) if count else (0, -1)
    time += step * (7 * weeks)
    for _ in range(left + 1):
        time += step
        while time.weekday() >= SATURDAY:
            time += step
    return time


def of_reference(time: datetime, has_clock: bool) -> Period:
    """A reference date as a period: its day, or from its very time to the end of that minute."""
    zone, time = time.tzinfo, time.replace(tzinfo=None, microsecond=0)
    if not has_clock:
        return Period(time, time + ONE_DAY, DAY, zone)
    return Period(time, time.replace(second=0) + LENGTHS[MINUTE], MINUTE, zone)
