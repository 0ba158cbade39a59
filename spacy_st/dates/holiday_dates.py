"""The date of a holiday in a year and a country."""

import re
import warnings
from datetime import date, timedelta
from functools import lru_cache

from dateutil.easter import easter
from dateutil.relativedelta import relativedelta, weekday

from ..errors import InputError
from .holiday_names import HOLIDAYS, LOCAL_HOLIDAYS, Rule

_FIRST_GREGORIAN_EASTER = 1583
_MOVED = re.compile(r"observed|substitut|day off|in lieu")


def check_country(country: object) -> str:
    """The two-letter code of a country that has a calendar of holidays."""
    code = country.upper() if isinstance(country, str) else ""
    code = "GB" if code == "UK" else code
    if code != "US":  # The default must not cost an import of the library.
        import holidays

        if len(code) != 2 or code not in holidays.list_supported_countries():
            raise InputError(
                f"country must be a two-letter ISO code such as 'US' or 'GB', not {country!r}"
            )
    return code


@lru_cache(maxsize=4096)
def find_holiday(name: str, year: int, country: str) -> tuple[date, int] | None:
    """A holiday's first day and its number of days, or None if they are not known."""
    name = LOCAL_HOLIDAYS.get((name, country), name)
    rule = HOLIDAYS.get(name) or Rule("", "listed", (rf"^{re.escape(name)}\b", None))
    day = _base_day(rule, year, country)
    return (day + timedelta(rule.offset), rule.days) if day else None


def _base_day(rule: Rule, year: int, country: str) -> date | None:
    if rule.kind == "fixed":
        return date(year, *rule.arguments)
    if rule.kind == "easter":
        return easter(year) if year >= _FIRST_GREGORIAN_EASTER else None
    if rule.kind == "nth":
        month, day, n = rule.arguments
        return date(year, month, 1) + relativedelta(weekday=weekday(day, n))
    if rule.kind == "other":
        other = find_holiday(rule.arguments[0], year, country)
        return other[0] if other else None
    pattern, fallback = rule.arguments
    for code in filter(None, (country, fallback)):
        for day, name in _calendar(code, year):
            if re.search(pattern, name):
                return day
    return None


@lru_cache(maxsize=256)
def _calendar(country: str, year: int) -> list[tuple[date, str]]:
    """A year's holidays in order, with their English names spelled as the lexer spells them."""
    import holidays

    blank = holidays.country_holidays(country)
    english = "en_US" if "en_US" in blank.supported_languages else blank.default_language
    settings = {"years": year, "observed": False, "language": english}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of years outside a lunar calendar's table.
        days = holidays.country_holidays(
            country,
            # Most of the United Kingdom's holidays are listed only under its countries.
            subdiv="ENG" if country == "GB" else None,
            categories=blank.supported_categories,
            **settings,  # type: ignore[arg-type]
        )
    names = ((day, name.lower()) for day in sorted(days) for name in days.get_list(day))
    return [
        (day, re.sub("['’.]", "", name).replace("-", " "))
        for day, name in names
        if not _MOVED.search(name)
    ]
