"""Finding a part inside a period: a month in a year, a time in a day, the end of a week."""

from datetime import datetime, timedelta

from .expressions import Clock, DayPart, Holiday, Nth, Numbered, Part
from .holiday_dates import find_holiday
from .periods import (
    LENGTHS,
    ONE_DAY,
    SATURDAY,
    NoSuchDate,
    Period,
    add_working_days,
    elapse,
    month_start,
)
from .units import DAY, DAYPART, HOUR, MONTH, MONTHS_IN, SEASON, WEEK, WEEKEND, YEAR
from .words import DAY_PARTS, SEASON_CODES
from .zones import find_zone

_SOUTHERN = frozenset(
    [
        "AR",
        "AU",
        "BO",
        "BR",
        "BW",
        "CL",
        "LS",
        "MG",
        "MZ",
        "NA",
        "NZ",
        "PE",
        "PY",
        "SZ",
        "UY",
        "ZA",
        "ZM",
        "ZW",
    ]
)
_THURSDAY = 3
# Where "early", "mid" and "late" start and end: in hours of a day, days of a week or month.
_PORTIONS = {
    DAY: {"early": (0, 9), "mid": (10, 14), "late": (16, 24)},
    WEEK: {"early": (0, 3), "mid": (1, 4), "late": (3, 7)},
    MONTH: {"early": (0, 15), "mid": (9, 20), "late": (15, 31)},
}
_SHARES = {
    "early": (0, 2),
    "mid": (2, 4),
    "late": (4, 6),
    "first half": (0, 3),
    "second half": (3, 6),
}


def narrow(outer: Period, part: Part, country: str) -> Period:
    """The part inside a period of its cycle. Raises `NoSuchDate` if there is none."""
    if type(part) is Numbered:
        return _numbered(outer, part, country)
    if type(part) is Clock:
        zone = (find_zone(part.zone, country) if part.zone else None) or outer.zone
        start = _midnight(outer.start) + timedelta(
            0, part.second, 0, 0, part.minute, part.likely_hour
        )
        return Period(start, elapse(start, LENGTHS[part.unit], zone), part.unit, zone, outer.is_bc)
    if type(part) is DayPart:
        first, last, code = DAY_PARTS[part.name]
        day = _midnight(outer.start)
        return outer.inner(day + LENGTHS[HOUR] * first, day + LENGTHS[HOUR] * last, DAYPART, code)
    if type(part) is Holiday:
        found = None if outer.is_bc else find_holiday(part.name, outer.start.year, country)
        if found is None:
            raise NoSuchDate
        start = datetime(found[0].year, found[0].month, found[0].day)
        return Period(start, start + ONE_DAY * found[1], DAY, outer.zone, is_run=found[1] > 1)
    if type(part) is Nth:
        return _nth(outer, part)
    if part.unit == WEEKEND:
        return outer.around(outer.start, WEEKEND)
    raise NoSuchDate


def _midnight(time: datetime) -> datetime:
    return datetime(time.year, time.month, time.day)


def _numbered(outer: Period, part: Numbered, country: str) -> Period:
    unit, number, time = part.unit, part.number, outer.start
    if part.cycle == WEEK:
        if outer.unit == DAY:  # "Friday, 5 May": the date is trusted over the weekday.
            return outer
        start = time + ONE_DAY * (number - time.weekday())
        return outer.inner(start, start + ONE_DAY, DAY)
    if unit == SEASON:
        first = time.year * 12 + 2 + 3 * ((number + 2 * (country in _SOUTHERN)) % 4)
        return outer.inner(month_start(first), month_start(first + 3), unit, SEASON_CODES[number])
    try:
        if unit == DAY:
            start = datetime(time.year, time.month, number)
        elif unit == WEEK:
            start = datetime.fromisocalendar(time.year, number, 1)
        else:
            start = datetime(time.year, (number - 1) * MONTHS_IN[unit] + 1, 1)
    except ValueError:
        raise NoSuchDate from None
    if unit in LENGTHS:
        return outer.inner(start, start + LENGTHS[unit], unit)
    return outer.around(start, unit)


def _nth(outer: Period, part: Nth) -> Period:
    sign = 1 if part.number > 0 else -1
    edge = outer.start if sign > 0 else outer.end - ONE_DAY
    steps = part.number - sign
    # A week belongs to the period that has its Thursday, as ISO 8601 has it for years.
    weekday = {WEEK: _THURSDAY, WEEKEND: SATURDAY}.get(part.unit, part.weekday)
    if part.in_working_days:
        day = add_working_days(edge - ONE_DAY * sign, part.number)
        found = outer.around(day, DAY)
    elif part.unit == WEEK and part.count > 1:
        return _nth(outer, Nth(DAY, MONTH, part.number, 7 * part.count))
    elif weekday is not None:
        day = edge + ONE_DAY * (sign * ((sign * (weekday - edge.weekday())) % 7) + 7 * steps)
        found = outer.around(day, part.unit)
    else:
        found = outer.around(edge, part.unit, steps)
        day = found.start
    if not outer.start <= day < outer.end:
        raise NoSuchDate
    if part.count > 1:
        other = outer.around(edge, part.unit, sign * (part.count - 1))
        found.start = max(min(found.start, other.start), outer.start)
        found.end = min(max(found.end, other.end), outer.end)
        found.is_run = True
    return found


def portion_of(period: Period, portion: str, now: Period | None) -> tuple[datetime, datetime]:
    """The start and end of "early", "mid", "the rest of" and so on in a period."""
    start, end = period.start, period.end
    if portion not in _SHARES:
        return _cut_at(period, portion, now)
    if period.unit < DAYPART:
        return start, end
    if not period.is_run and (limits := _PORTIONS.get(period.unit, {}).get(portion)):
        size = LENGTHS[HOUR if period.unit == DAY else DAY]
        return start + size * limits[0], min(start + size * limits[1], end)
    first, last = _SHARES[portion]
    if period.unit == DAYPART and portion != "mid":
        half = min((end - start) / 2, LENGTHS[HOUR] * (3 if first == 0 else 2))
        return (start, start + half) if first == 0 else (end - half, end)
    if period.unit > MONTH:
        size_in_months = 12 if period.unit > YEAR else 1
        count = ((end.year - start.year) * 12 + end.month - start.month) // size_in_months
        months = start.year * 12 + start.month - 1
        edges = (months + size_in_months * round(count * n / 6) for n in (first, last))
        return month_start(next(edges)), month_start(next(edges))
    size = LENGTHS[HOUR if period.unit <= WEEKEND else DAY]
    count = (end - start) // size
    return start + size * (count * first // 6), start + size * -(-count * last // 6)


def _cut_at(period: Period, portion: str, now: Period | None) -> tuple[datetime, datetime]:
    """ "Earlier this year" ends now, and "later this year" starts now."""
    if now is None or now.unit >= period.unit or not period.start <= now.start < period.end:
        return period.start, period.end
    here = now.around(now.start, DAY) if period.unit > DAY > now.unit else now
    if portion in ("later", "rest"):
        return here.start, period.end
    is_to_its_end = portion == "so far" or here.start == period.start
    return period.start, here.end if is_to_its_end else here.start
