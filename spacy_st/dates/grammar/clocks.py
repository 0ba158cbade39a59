"""Times of day: "9:30 pm EST", "half past eight", "1230Z", "noon"."""

import re

from ..expressions import Clock, clock
from ..tokens import Tokens
from ..units import HOUR, MINUTE
from ..zones import find_zone, zone_of_city

CLOCK_STARTS = {"num", "clock", "noon", "half", "a", "unit"}
_ZONE_KEY = re.compile(r"[A-Z][a-z]+/[A-Z][A-Za-z_]+(?:/[A-Z][A-Za-z_]+)?")
_OFFSET = re.compile(r"(\d\d?):?(00|30|45)?")
_LARGEST_OFFSET = 14
_BEFORE_HOURS_LONG = {"for", "of", "in", "step", "within", "every"}


def read_clock(t: Tokens, i: int, is_expected: bool = False) -> tuple[Clock, int] | None:
    """Read a time of day with its zone. With `is_expected`, as after "at", a number will do."""
    found = _read_past_or_to(t, i) or _read_plain(t, i, is_expected)
    if found is None:
        return None
    time, end = found
    if zone := _read_zone(t, end, is_stamp=time.unit != MINUTE or t.words[i - 1] == "t"):
        time.zone, end = zone
    return time, t.skip(end, "sharp")


def _read_past_or_to(t: Tokens, i: int) -> tuple[Clock, int] | None:
    """Read "a quarter to seven" or "20 minutes past eight"."""
    i = t.skip(i, "a")
    is_named = t.kinds[i] == "half" or t.words[i] == "quarter"
    minutes = (30 if t.kinds[i] == "half" else 15) if is_named else t.whole(i, 1, 59)
    if minutes is None:
        return None
    link = i + 1
    has_unit = t.kinds[link] == "unit" and t.values[link][0] == MINUTE
    link += has_unit
    if t.words[link] == "past" or (t.kinds[link] == "after" and not has_unit):
        sign = 1
    elif t.words[link] in ("to", "till", "til"):
        sign = -1
        # "Ten to six" is a time after "at", and a range after "from".
        is_marked = t.kinds[i - 1] in ("at", "by") or (minutes > 12 and t.words[i].isalpha())
        if not (is_named or has_unit or (is_marked and minutes in (5, 10, 20, 25))):
            return None
    elif t.kinds[i] == "half" and t.whole(link, 1, 12):
        sign, link = 1, i
    else:
        return None
    found = _read_plain(t, link + 1, is_expected=True)
    if found is None or found[0].minute:
        return None
    time = found[0]
    time.hour, time.minute = divmod((time.hour or 24) * 60 + sign * minutes, 60)
    time.hour %= 24 if time.is_sure and sign == 1 and t.kinds[link + 1] != "noon" else 25
    time.hour = time.hour or (0 if time.is_sure else 12)
    return found


def _read_plain(t: Tokens, i: int, is_expected: bool) -> tuple[Clock, int] | None:
    kind, word, end = t.kinds[i], t.words[i], i + 1
    if kind == "noon":
        return clock(t.values[i]), end
    second = None
    is_24_hour = word[:1] == "0" or t.words[i - 1] == "t"
    if kind == "clock":
        hour, minute, *seconds = t.values[i]
        second = seconds[0] if seconds else None
        is_expected, is_24_hour = True, is_24_hour or bool(seconds)
    elif kind != "num":
        return None
    elif t.digits(i) in (3, 4):
        hour, minute = divmod(t.values[i], 100)
        if t.kinds[end] != "meridiem" and not _is_military(t, i, is_expected):
            return None
        is_expected, is_24_hour = True, is_24_hour or t.digits(i) == 4
    elif t.digits(i) == 6 and t.words[i - 1] == "t":
        hour, minute, second = int(word[:2]), int(word[2:4]), int(word[4:])
        is_expected = True
    elif isinstance(t.values[i], float):
        if word[-3:-2] != ".":
            return None
        hour, minute = int(t.values[i]), int(word[-2:])
    else:
        hour, minute = t.values[i], 0
        if t.words[end] == "h" and t.digits(end + 1) == 2 and is_expected:
            minute, end, is_24_hour = t.values[end + 1], end + 2, True
        elif word.isalpha() and t.words[at := t.skip(end, "oh")].isalpha():
            spoken = t.whole(at, 10 if at == end else 1, 59)
            minute, end = (spoken, at + 1) if spoken else (0, end)
    if hour > 24 or minute > 59 or (second or 0) > 60:
        return None
    second = second and min(second, 59)  # A leap second.
    if t.words[ish := t.skip(end, "-")] == "ish":
        is_expected, end = True, ish + 1
    if t.kinds[end] == "oclock":
        is_expected, end = True, end + 1
    if (half := _meridiem(t, end)) is not None:
        return clock(hour % 12 + half if hour <= 12 else hour, minute, second), end + 1
    if t.kinds[end] == "noon" and hour == 12:
        return clock(t.values[end], minute, second), end + 1
    if t.kinds[end] == "unit" and t.values[end][0] == HOUR and len(word) > 3:
        end, is_24_hour = end + 1, True
    elif t.kinds[end] in ("unit", "%", "month", "/") and kind == "num":
        return None
    if not (is_expected or _precedes_a_day_part(t, end)):
        return None
    return clock(hour, minute, second, is_24_hour or not 1 <= hour <= 12), end


def _meridiem(t: Tokens, i: int) -> int | None:
    if t.kinds[i] == "meridiem":
        return t.values[i]
    return {"a": 0, "p": 12}.get(t.words[i]) if t.touches(i) else None


def _is_military(t: Tokens, i: int, is_expected: bool) -> bool:
    """Tell the time 1230 from the year and the number."""
    if t.kinds[i + 1] == "zone":
        return True
    if t.digits(i) == 3:
        return False
    if t.words[i + 1] in ("hours", "hrs", "hr", "h"):
        return t.kinds[i - 1] not in _BEFORE_HOURS_LONG and t.values[i - 1] != "MORE_THAN"
    is_stamp = t.words[i - 1] == "t" and t.touches(i)
    return is_stamp or (is_expected and t.kinds[i - 1] == "at") or t.words[i][0] == "0"


def _precedes_a_day_part(t: Tokens, i: int) -> bool:
    """Whether what follows shows a number to be an hour: "6 in the evening", "3 EST"."""
    if t.kinds[i] in ("tonight", "sharp") or (t.kinds[i] == "zone" and len(t.words[i]) <= 4):
        return True
    after = t.skip(i, ",", "in", "at", "the", "step", "that", "day")
    return after > t.skip(i, ",") and t.kinds[after] == "daypart"


def _read_zone(t: Tokens, i: int, is_stamp: bool) -> tuple[str, int] | None:
    """Read a zone. A minus sign opens one only in a timestamp: elsewhere it makes a range."""
    kind = t.kinds[i]
    if kind == "(":
        inner = _read_zone(t, i + 1, False)
        return (inner[0], t.skip(inner[1], ")")) if inner else None
    if kind == "zone":
        if t.values[i] == "+00:00" and t.touches(i + 1) and (offset := _read_offset(t, i + 1)):
            return offset
        return t.values[i], t.skip(i + 1, "time")
    if kind == "+" or (kind == "-" and is_stamp):
        return _read_offset(t, i)
    if kind != "word":
        return None
    if (key := _ZONE_KEY.match(t.text, t.starts[i])) and find_zone(key[0]):
        return key[0], next(n for n in range(i, t.count) if t.ends[n] >= key.end()) + 1
    for end in (i + 1, i + 2):
        if t.kinds[end] == "time" and (city := zone_of_city(" ".join(t.words[i:end]))):
            return city, end + 1
    return None


def _read_offset(t: Tokens, i: int) -> tuple[str, int] | None:
    found = _OFFSET.fullmatch(t.words[i + 1]) if t.touches(i + 1) else None
    if t.kinds[i] not in ("+", "-") or not found or int(found[1]) > _LARGEST_OFFSET:
        return None
    end = i + 2
    if t.kinds[after := t.skip(end, "(")] == "zone":  # A mail header repeats it by name.
        end = t.skip(after + 1, ")")
    return f"{t.kinds[i]}{int(found[1]):02}:{found[2] or '00'}", end
