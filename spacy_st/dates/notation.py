"""Periods and amounts in ISO 8601 and in TimeML."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from .expressions import Amount, Clock, DayPart, Numbered, Part
from .periods import BC_SHIFT, Period
from .units import (
    CENTURY,
    DAY,
    DAYPART,
    DECADE,
    HALF,
    HOUR,
    MILLENNIUM,
    MINUTE,
    MONTH,
    MONTHS_IN,
    QUARTER,
    SEASON,
    SECOND,
    WEEK,
    WEEKEND,
    YEAR,
)
from .words import DAY_PARTS, SEASON_CODES

# How many characters of a full ISO timestamp each unit takes.
_WIDTHS = {SECOND: 19, MINUTE: 16, HOUR: 13, DAY: 10, MONTH: 7, YEAR: 4, DECADE: 3, CENTURY: 2}
# The unit whose first and last stand for a period that ISO 8601 has no name for.
_MADE_OF = {WEEKEND: DAY, SEASON: MONTH, QUARTER: MONTH, HALF: MONTH, MILLENNIUM: CENTURY}
_LETTERS = {YEAR: "Y", MONTH: "M", WEEK: "W", DAY: "D", HOUR: "H", MINUTE: "M", SECOND: "S"}
_CARRIES = {YEAR: (12, MONTH), MONTH: (30, DAY), WEEK: (7, DAY), DAY: (24, HOUR)}
_CARRIES |= {HOUR: (60, MINUTE), MINUTE: (60, SECOND)}
_TICK = timedelta(seconds=1)


def iso(period: Period) -> str:
    """A period in ISO 8601: one date at its precision, or its first and last with a slash."""
    is_years_bc = period.is_bc and period.unit > YEAR
    if period.is_run or period.unit in _MADE_OF or period.unit == DAYPART or is_years_bc:
        return f"{iso_first(period)}/{iso_last(period)}"
    return iso_first(period)


def iso_first(period: Period) -> str:
    """A period as the start of a range."""
    return _iso_at(period.start, period)


def iso_last(period: Period) -> str:
    """A period as the end of a range. A range of times ends at a time, and one of days in a day."""
    if period.unit <= DAYPART:
        return _iso_at(period.end if period.unit == DAYPART else period.start, period)
    return _iso_at(period.end - _TICK, period)


def _iso_at(time: datetime, period: Period) -> str:
    unit = MINUTE if period.unit == DAYPART else _MADE_OF.get(period.unit, period.unit)
    if period.is_bc:
        year = time.year - BC_SHIFT
        rest = time.isoformat()[4 : _WIDTHS.get(unit, 10)]
        return f"{year:05}{rest}" if year < 0 else f"{year:04}{rest}"
    if unit == WEEK:
        return _week(time)
    text = time.isoformat()[: _WIDTHS[unit]]
    if period.zone and unit <= HOUR:
        return text + time.replace(tzinfo=period.zone).isoformat()[19:]
    return text


def _week(time: datetime) -> str:
    year, week, _ = time.isocalendar()
    return f"{year:04}-W{week:02}"


def timeml(period: Period) -> str:
    """A period as the value of a TIMEX3."""
    time, unit = period.start, period.unit
    if unit in (WEEK, WEEKEND):
        text = _week(time) + "-WE" * (unit == WEEKEND)
    elif unit == DAYPART:
        text = f"{time.date()}T{period.name}"
    elif unit == SEASON:
        text = f"{time.year:04}-{period.name}"
    elif unit in (QUARTER, HALF):
        number = (time.month - 1) // MONTHS_IN[unit] + 1
        text = f"{time.year:04}-{'Q' if unit == QUARTER else 'H'}{number}"
    else:
        text = time.isoformat()[: _WIDTHS.get(unit, 1)]
    if not period.is_bc:
        return text
    if unit > YEAR:
        return "BC" + f"{BC_SHIFT + 1 - period.end.year + 1:04}"[: len(text)]
    return f"BC{BC_SHIFT + 1 - time.year:04}{text[4:]}"


def week_of(period: Period) -> str:
    """TimeML's value for "three weeks ago", which is a week."""
    return timeml(period.around(period.start, WEEK))


def pattern(parts: Sequence[Part], is_timeml: bool = False) -> str:
    """A moment with no known place on the calendar, with X for each unknown digit."""
    numbers = {(p.unit, p.cycle): p.number for p in parts if type(p) is Numbered}
    finest = parts[-1]
    month = f"{numbers[MONTH, YEAR]:02}" if (MONTH, YEAR) in numbers else "XX"
    week = f"W{numbers[WEEK, YEAR]:02}" if (WEEK, YEAR) in numbers else "WXX"
    unit = finest.unit
    if unit >= YEAR:
        return "XXXX"
    if unit > MONTH:
        number = numbers.get((unit, YEAR))
        if number is None or not is_timeml:
            return "XXXX-XX"
        return "XXXX-" + {SEASON: SEASON_CODES[number % 4], HALF: f"H{number}"}.get(
            unit, f"Q{number}"
        )
    if unit == MONTH:
        return f"XXXX-{month}"
    if unit > DAY:
        return f"XXXX-{week}" + "-WE" * (unit == WEEKEND and is_timeml)
    if (DAY, MONTH) in numbers:
        day = f"XXXX-{month}-{numbers[DAY, MONTH]:02}"
    elif (DAY, WEEK) in numbers:
        day = f"XXXX-{week}-{numbers[DAY, WEEK] + 1}"
    else:
        day = f"XXXX-{month}-XX"
    if type(finest) is Clock:
        seconds = f":{finest.second:02}" * (unit == SECOND)
        return f"{day}T{finest.likely_hour % 24:02}:{finest.minute:02}{seconds}"
    if type(finest) is DayPart and is_timeml:
        return f"{day}T{DAY_PARTS[finest.name][2]}"
    return day + "TXX:XX" * (unit < DAY)


def duration(amount: Amount) -> str:
    """An amount in ISO 8601, in whole numbers: an hour and a half is PT1H30M."""
    counts: dict[int, float | None] = {}
    for count, unit in amount.terms:
        if unit > MONTH and unit != YEAR:
            months = MONTHS_IN[unit]
            size, unit = (months // 12, YEAR) if unit > YEAR else (months, MONTH)
            count = None if count is None else count * size
        counts[unit] = None if count is None or amount.is_guess else (counts.get(unit) or 0) + count
    if (weeks := counts.get(WEEK)) and (len(counts) > 1 or weeks % 1):
        counts[DAY] = (counts.get(DAY) or 0) + 7 * weeks
        del counts[WEEK]
    date = time = ""
    for unit, letter in _LETTERS.items():
        if unit not in counts:
            continue
        count = counts[unit]
        if count and unit in _CARRIES and (rest := round(count % 1 * _CARRIES[unit][0], 6)):
            finer = _CARRIES[unit][1]
            counts[finer] = (counts.get(finer) or 0) + rest
            if count < 1:
                continue
        number = "X" if count is None else f"{count:.3f}".rstrip("0").rstrip(".")
        number = number.partition(".")[0] if unit != SECOND else number
        if unit >= DAY:
            date += number + letter
        else:
            time += number + letter
    return f"P{date}T{time}" if time else f"P{date}"
