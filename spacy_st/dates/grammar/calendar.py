"""Dates by name and number: "5 March", "03/04/21", "Q3", "the 1980s", "44 BC"."""

import re

from ..expressions import Numbered, Part, Years, day_of_month, month, weekday, year
from ..tokens import Tokens
from ..units import CENTURY, DECADE, HALF, MILLENNIUM, QUARTER, WEEK, YEAR

Parts = tuple[list[Part], int]

LAST_LIKELY_YEAR = 2199
_SEPARATORS = ("-", "/", ".")
_NOT_AFTER_A_DATE = {"unit", "meridiem", "oclock", "%", "era", "scale"}
_MEASURES = {"m", "km", "ft", "kg", "mm", "miles", "feet", "metres", "meters"}
_DOTTED_MONTH = re.compile(r"(0[1-9]|1[0-2])\.((?:19|20)\d\d)|((?:19|20)\d\d)\.(0?[1-9]|1[0-2])")
_BEFORE_AN_EARLY_YEAR = {"in", "by", "since", "until", "from", "between", "before", "after", "of"}
_BEFORE_AN_EARLY_YEAR |= {"portion", "season", "month", "about", "to", "and", "-", "/", "(", "as"}
# How far from the last early year a bare number may lie: one of three digits, and a smaller one.
_NEAR, _VERY_NEAR = 300, 80
_OLDEST = 700  # How far before a story in years BC an unmarked century may lie.
_YEARS_IN = {CENTURY: 100, MILLENNIUM: 1000}


def read_numeric_date(t: Tokens, i: int) -> Parts | None:
    """Read three numbers such as 2021-04-03 or 3/4/21. They need not make a real date."""
    fields = re.split(r"[-/.]", t.words[i])
    first, second, third = map(int, fields)
    if len(fields[0]) == 3 or (len(fields[0]) < 4 and len(fields[2]) == 1):
        return None
    if len(fields[0]) == 4:
        return [year(first), month(second), day_of_month(third)], i + 1
    is_short = len(fields[2]) == 2
    if is_short and len(fields[0]) == 2 and second <= 12 and third <= 31:
        t.needs_order = True
        if t.date_order == "YMD" or first > 31:
            return [year(first, True), month(second), day_of_month(third)], i + 1
    return [year(third, is_short), *_month_and_day(t, first, second, "." in t.words[i])], i + 1


def _month_and_day(t: Tokens, first: int, second: int, is_dotted: bool = False) -> list[Part]:
    is_day_first = first > 12
    if first <= 12 and second <= 12 and first != second:
        t.needs_order = True
        # Those who put the month first seldom write full stops.
        is_day_first = t.date_order == "DMY" or (is_dotted and t.date_order is None)
    if is_day_first:
        first, second = second, first
    return [month(first), day_of_month(second)]


def read_from_month(t: Tokens, i: int) -> Parts | None:
    """Read a month's name, with a day or a short year if one follows."""
    parts: list[Part] = [month(t.values[i])]
    at = i + 1
    is_joined = t.kinds[at] in _SEPARATORS and t.touches(at) and t.touches(at + 1)
    at = at + 1 if is_joined else t.skip(at, ".", "the")
    number = _day_number(t, at)
    if not number and (early := read_early_year(t, at)):
        return [early, *parts], at + 1
    is_next_date = t.kinds[at + 1] == "month" and is_joined
    if number and not is_next_date and (t.kinds[at - 1] != "the" or t.kinds[at] == "ord"):
        return _with_year(t, [*parts, day_of_month(number)], at + 1, is_joined)
    if t.digits(at) == 2 and t.values[at] > 31 and t.kinds[at + 1] in ("", ".", ","):
        return [year(t.values[at], True), *parts], at + 1
    if t.digits(at) == 2 and t.values[at] > 31 and t.kinds[at + 1] not in _NOT_AFTER_A_DATE:
        return [*parts, day_of_month(t.values[at])], at + 1
    return _with_year(t, parts, i + 1, is_joined)


def read_from_day(t: Tokens, i: int) -> Parts | None:
    """Read a day and then its month: "5 May", "the fifth day of May", "23-Aug-19"."""
    number = t.values[i] if t.digits(i) == 2 or t.kinds[i] == "ord" else t.whole(i, 1, 31)
    at = i + 1
    is_joined = t.kinds[at] in _SEPARATORS and t.touches(at)
    at = at + 1 if is_joined else t.skip(at + (t.words[at] == "day"), "of")
    if number is None or t.kinds[at] != "month" or (t.words[i + 1] == "day" and at == i + 2):
        return None
    # In "room 12 May 5, 2020" the day is the second number.
    has_another = t.kinds[i] == "num" and t.kinds[i + 1] != "of" and _day_number(t, at + 1)
    if has_another and (t.kinds[at + 1] == "ord" or read_year(t, t.skip(at + 2, ","))):
        return None
    parts: list[Part] = [month(t.values[at]), day_of_month(number)]
    return _with_year(t, parts, at + 1, is_joined or t.touches(at))


def _day_number(t: Tokens, i: int) -> int | None:
    if t.kinds[i + 1] in _NOT_AFTER_A_DATE and t.words[i + 1] != "ad":
        return None
    if t.words[i].isalpha() and read_year(t, i):
        return None
    if t.kinds[i] == "ord":
        return t.values[i] if t.values[i] <= 31 and t.kinds[i + 1] != "half" else None
    return t.whole(i, 1, 31) if t.digits(i) <= 2 else None


def _with_year(t: Tokens, parts: list[Part], i: int, is_joined: bool) -> Parts:
    """Add a year of a form that is one only beside a month: "-19", "476", "1500"."""
    at = i + (t.kinds[i] in _SEPARATORS)
    is_range = t.kinds[at + 1] == "month" or t.kinds[at + 1] in _NOT_AFTER_A_DATE
    if is_joined and t.touches(i) and t.touches(at) and t.digits(at) in (2, 4) and not is_range:
        return [year(t.values[at], t.digits(at) == 2), *parts], at + 1
    at = t.skip(i, ",")
    if len(parts) == 2 and (early := read_early_year(t, at, is_expected=True)):
        return [early, *parts], at + 1
    is_last = t.kinds[at + 1] == "clock" or (
        t.kinds[at + 1] == "" and t.kinds[i - 2 : i] == ("num", "month")
    )
    is_stamp = t.digits(at) == 2 and is_last and len(parts) == 2
    if is_stamp:
        return [year(t.values[at], True), *parts], at + 1
    is_far_off = t.digits(at) >= 4 and t.values[at] > 2400 and t.kinds[at + 1] == "word"
    if (
        t.digits(at) >= 3
        and t.words[at][0] != "0"
        and not (t.digits(at) == 3 and t.near_year is not None and t.near_year < 0)
        and (is_far_off or t.kinds[at + 1] in ("", ".", ","))
    ):
        return [year(t.values[at]), *parts], at + 1
    return parts, i


def read_numbers(t: Tokens, i: int) -> Parts | None:
    """Read a date of two numbers (4/22, 04/2022, 2016-11, 2021-W03), or of eight digits."""
    digits, first = t.digits(i), t.values[i]
    if digits in (8, 14) and 1900 <= int(t.words[i][:4]) <= LAST_LIKELY_YEAR:
        word = t.words[i]
        return [year(int(word[:4])), month(int(word[4:6])), day_of_month(int(word[6:8]))], i + 1
    if dotted := _DOTTED_MONTH.fullmatch(t.words[i]):
        number = int(dotted[1] or dotted[4])
        return [year(int(dotted[2] or dotted[3])), month(number)], i + 1
    mark = t.kinds[i + 1]
    if digits == 4 and t.touches(i + 1) and (coded := read_coded(t, i + 1)):
        return [year(first), *coded[0]], coded[1]
    has_name = mark in _SEPARATORS and t.kinds[i + 2 : i + 4] == ("month", mark)
    if digits == 4 and has_name and t.digits(i + 4) in (1, 2):
        return [year(first), month(t.values[i + 2]), day_of_month(t.values[i + 4])], i + 5
    if not digits or mark not in ("-", "/") or t.words[i + 1] not in "-/":
        return None
    if digits == 4 and (coded := read_coded(t, i + 2)):
        return [year(first), *coded[0]], coded[1]
    second, other_digits = t.values[i + 2], t.digits(i + 2)
    if not other_digits or t.kinds[i + 3] in _NOT_AFTER_A_DATE or t.kinds[i + 3] == "month":
        return None
    if digits == 4 and t.whole(i, 1000, LAST_LIKELY_YEAR):
        is_two_years = other_digits == 2 and second == (first + 1) % 100
        if other_digits > 2 or not 1 <= second <= 12 or (first < 2000 and second > first % 100):
            return None
        is_ambiguous = is_two_years and (
            t.words[i + 1] != "-"
            or mark == "/"
            or t.kinds[i - 1] in ("in", "the")
            or t.kinds[i + 3] == "word"
        )
        return None if is_ambiguous else ([year(first), month(second)], i + 3)
    if digits <= 2 and other_digits == 4 and 1 <= first <= 12:
        return ([year(second), month(first)], i + 3) if 1000 <= second <= LAST_LIKELY_YEAR else None
    if digits > 2 or other_digits > 2 or not 1 <= min(first, second) <= 12:
        return None
    if max(first, second) > 31 or (first, second) == (24, 7) or t.kinds[i - 1] == "num":
        return None
    is_date = mark == "/" or (t.kinds[i - 1] in ("on", "by") and t.kinds[i + 3] in ("", "."))
    is_date &= t.kinds[i + 3] != "of" and not (
        t.kinds[i + 3] in ("word", "about") and t.touches(i + 3)
    )
    is_date &= t.kinds[i + 3] != "weekday" or t.kinds[i - 1] == "on"  # "Fell 7/8 Thursday"
    return (_month_and_day(t, first, second), i + 3) if is_date else None


def read_coded(t: Tokens, i: int) -> Parts | None:
    """Read Q3, 3Q, H1, W03 or "week 10", with a short year that is joined to it."""
    word, number = t.words[i], t.values[i + 1]
    part: Numbered
    if word in ("q", "h") and t.touches(i + 1) and t.whole(i + 1, 1, 4 if word == "q" else 2):
        part = Numbered(QUARTER if word == "q" else HALF, YEAR, number)
    elif t.words[i + 1] == "q" and t.touches(i + 1) and t.whole(i, 1, 4):
        part = Numbered(QUARTER, YEAR, t.values[i])
        if t.touches(i + 2) and t.digits(i + 2) == 2:
            return [year(t.values[i + 2], True), part], i + 3
    elif word in ("week", "wk", "w", "cw") and t.digits(i + 1) and t.whole(i + 1, 1, 53):
        if t.kinds[i + 2] in _NOT_AFTER_A_DATE or t.kinds[i + 2] == "month":
            return None
        part = Numbered(WEEK, YEAR, number)
        if word == "w" and t.kinds[i + 2] == "-" and t.whole(i + 3, 1, 7):
            return [part, weekday(t.values[i + 3] - 1)], i + 4
    else:
        return None
    if t.kinds[i + 2] in ("-", "/") and t.digits(i + 3) == 4 and t.kinds[i - 1] not in ("-", "/"):
        return [year(t.values[i + 3]), part], i + 4
    return [part], i + 2


def read_year(t: Tokens, i: int, least: int = 1000) -> tuple[Years, int] | None:
    """Read a year: "1996", "'96", "nineteen ninety-six", "AD 79" or "44 BC"."""
    kind = t.kinds[i]
    if kind == "era" and t.values[i] == 1 and t.whole(i + 1, 1, 9999):
        return year(t.values[i + 1]), i + 2
    if kind in ("'", "’", "‘") and t.digits(i + 1) == 2 and t.touches(i + 1):
        return year(t.values[i + 1], True), i + 2
    if kind != "num" or not isinstance(number := t.values[i], int):
        return None
    if t.kinds[i + 1] == "era" and number > 0:
        return year(number if t.values[i + 1] == 1 else 1 - number), i + 2
    if early := read_early_year(t, i):
        return early, i + 1
    end = i + 1
    if t.words[i].isalpha() and 13 <= number <= 20:
        at = end + (t.words[end] in ("oh", "zero"))
        if t.words[at].isalpha() and (rest := t.whole(at, 10 if at == end else 1, 99)):
            number, end = number * 100 + rest, at + 1
    elif "," in t.words[i] or t.words[i][0] == "0":
        return None
    if t.kinds[end] in _NOT_AFTER_A_DATE and t.words[end] not in ("quarter", "year"):
        return None
    if t.words[end] in _MEASURES:
        return None
    if t.kinds[i - 1] in ("$", "£", "€", "#") or not least <= number <= LAST_LIKELY_YEAR:
        return None
    return year(number), end


def read_early_year(t: Tokens, i: int, is_expected: bool = False) -> Years | None:
    """Read the 57 of "in 57" as BC or AD, in a text that has reached a year near that."""
    if t.near_year is None or not 1 <= t.digits(i) <= 3 or t.words[i][0] == "0":
        return None
    is_placed = (
        is_expected or t.kinds[i - 1] in _BEFORE_AN_EARLY_YEAR or (i == 0 and t.digits(i) == 3)
    )
    if not is_placed or t.kinds[i + 1] in _NOT_AFTER_A_DATE or t.words[i + 1] in _MEASURES:
        return None
    number, has_month = t.values[i], "month" in t.kinds
    if number <= 31 and has_month and not (is_expected or t.kinds[i - 1] == "in"):
        return None
    if t.kinds[i + 1] in ("-", "/", "to", "and") and t.kinds[i + 3] == "unit":
        return None
    # "In 44" stays BC after "50 BC", and "in 66" is AD after "4 BC", as time runs on.
    is_bc = t.near_year <= 0 and not (t.near_year > -10 and number > 30)
    found = 1 - number if is_bc else number
    is_near = abs(found - t.near_year) <= (_NEAR if number >= 100 else _VERY_NEAR)
    return year(found) if is_near else None


def read_decade(t: Tokens, i: int) -> Parts | None:
    """Read "1980s", "'80s", "nineteen eighties" or "1800s", which is a century."""
    hundreds = t.whole(i, 10, 20) if t.words[i].isalpha() else None
    if t.values[i] == 2000 and t.kinds[i : i + 3] == ("num", "and", "decade") and not t.digits(i):
        hundreds, i = 20, i + 1
    i += hundreds is not None or t.kinds[i] in ("'", "’", "‘")
    if t.kinds[i] != "decade":
        return None
    first = t.values[i] + 100 * (hundreds or 0)
    if t.kinds[i + 1] == "era" and t.values[i + 1] == -1:
        return [Years(DECADE, None, -8 - first)], i + 2
    if t.near_year is not None and first < 1000 and abs(abs(t.near_year) - first) <= _VERY_NEAR:
        return [Years(DECADE, None, -8 - first if t.near_year <= 0 else first)], i + 1
    is_marked = t.kinds[i - 1] in ("the", "portion", "'", "’", "‘", "and", "to", "-", "or", "num")
    if first < 1000 and not is_marked and t.text[t.ends[i] - 2] not in "'’":
        return None
    unit = CENTURY if first % 100 == 0 and 1000 <= first < 2000 else DECADE
    return [Years(unit, None, first, first < 100)], i + 1


def read_century(t: Tokens, i: int) -> Parts | None:
    """Read "19th century" or "second millennium BC". The 19th century is 1800 to 1899."""
    other = t.skip(i + 2, "-", "the", "portion")  # "The 14th and 15th centuries"
    is_shared = t.kinds[i + 1] in ("and", "or", "to", "until", "-") and t.kinds[other] == "ord"
    at = other + 1 if is_shared else i + 1
    if t.kinds[at] != "unit" or (unit := t.values[at][0]) not in _YEARS_IN:
        return None
    number, size = t.values[i], _YEARS_IN[unit]
    end = i + 1 if is_shared else t.skip(at + 1, "era")
    is_bc = t.near_year is not None and t.near_year < 0 and number * size <= _OLDEST - t.near_year
    if t.values[at + 1] == -1 if t.kinds[at + 1] == "era" else is_bc:
        return [Years(unit, None, 1 - number * size)], end
    return [Years(unit, None, (number - 1) * size)], end
