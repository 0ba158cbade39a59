"""Distances and bearings in words, each with how loosely it was put. Patterns ignore case."""

import re
import unicodedata
from typing import NamedTuple


class Distance(NamedTuple):
    km: float
    error_km: float


class Bearing(NamedTuple):
    degrees: float
    error_degrees: float


_SMALL = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
    fifteen sixteen seventeen eighteen nineteen"""
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_NUMBERS = {
    **{word: value for value, word in enumerate(_SMALL.split())},
    **{word: 20 + 10 * index for index, word in enumerate(_TENS.split())},
}
_SCALES = {"dozen": 12, "hundred": 100, "thousand": 1000}
_FRACTIONS = {"half": 1 / 2, "third": 1 / 3, "quarter": 1 / 4, "eighth": 1 / 8, "tenth": 1 / 10}
_VAGUE = {
    **{"couple": 2, "few": 3, "several": 5, "some": 5},
    **{"dozens": 40, "hundreds": 400, "thousands": 4000},
}

# A pattern, its length in km, and the share by which the unit itself is uncertain.
_UNITS = [
    (r"nautical[ -]miles?|naut\.? ?mi(?:les?)?|n\.? ?mi|nm|sea miles?", 1.852, 0.0),
    (r"(?:statute |air |road |airline |rd\.? )?(?:miles?|mi|mls?)", 1.609344, 0.0),
    (r"(?:air |road )?(?:kilomet(?:er|re)s?|kms?|klicks?|k)", 1.0, 0.0),
    (r"met(?:er|re)s?|m", 0.001, 0.0),
    (r"yards?|yds?", 0.0009144, 0.0),
    (r"feet|foot|ft", 0.0003048, 0.0),
    (r"leagues?", 4.828, 0.15),
    (r"(?:city )?(?:blocks|(?<!\d\d[ -])block)", 0.12, 0.6),  # "The 400 block of" is an address.
    (r"min(?:ute)?s?['’]?s?[ -](?:walk|stroll|on foot)", 0.07, 0.4),
    (r"h(?:ou)?rs?['’]?s?[ -](?:walk|hike|on foot)", 4.0, 0.4),
    (r"min(?:ute)?s?['’]?s?(?:[ -](?:drive|ride|by car))?", 1.0, 0.5),
    (r"h(?:ou)?rs?['’]?s?(?:[ -](?:drive|ride|by car))?", 70.0, 0.4),
]
_UNIT = "|".join(pattern for pattern, _, _ in _UNITS)
_WORD = "|".join(sorted([*_NUMBERS, *_SCALES, *_FRACTIONS, *_VAGUE], key=len, reverse=True))
# A run of digits must match in one way only, or a row of numbers takes seconds.
_DIGITS = (
    r"\d/\d{1,2}|\d{0,4}[¼½¾⅓⅔⅛]|\d{1,3}(?:,\d{3})+(?:\.\d{1,4})?"
    r"|\d{1,6}(?:\.\d{1,4}|,\d\d?)?|\.\d{1,4}"
)
_PIECE = rf"(?:{_DIGITS}|(?:{_WORD})s?\b|an?\b)"
_NUMBER = rf"{_PIECE}(?:[ -](?:(?:and|of|point)[ -])?{_PIECE}){{0,6}}(?: of)?"
_HEDGE = (
    r"about|around|approx(?:imately|\.)?|roughly|some|nearly|almost|ca?\.|ca|circa|~|over|under"
    r"|(?:more|less) than|at least|up to|an estimated"
)
DISTANCE = (
    rf"(?:(?:{_HEDGE}) ?)?{_NUMBER}(?:(?: (?:to|or) | ?[–-] ?){_NUMBER})?[ -]?"
    rf"(?:{_UNIT})(?:\b|(?=(?-i:[NSEW])))\.?(?: and a half| or so| or two)?"
    r"(?: ?\([^()]{1,25}\))?"
)

_POINT = r"(?:north|south|east|west)"
_ANGLE, _DEGREE = r"\d{1,3}(?:\.\d+)?", r"(?: ?(?:°|deg(?:rees)?))"
SHORT_BEARING = r"(?:[ns]\.?[ns]\.?[ew]|[ew]\.?[ns]\.?[ew]|[ns]\.?[ew]|[nsew])(?![\w'’]|\.\w\.)\.?"
BEARING = (
    rf"{_POINT}(?:(?:[ /-]|[ -]by[ -]|[ -]to[ -])?{_POINT}){{0,2}}(?:ern(?:most)?|wards?|erly)?\b"
    rf"|(?:at |on )?(?:an? )?(?:bearing|heading|azimuth)(?: of)? {_ANGLE}{_DEGREE}?"
    rf"|at {_ANGLE}{_DEGREE}|{SHORT_BEARING}"
)

_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_DEGREES = {letters: 22.5 * index for index, letters in enumerate(_COMPASS.split())}
# Half the way to the next point of its kind. Few people would call 40 degrees "north", though.
_ERROR_DEGREES = {1: 30.0, 2: 22.5, 3: 11.25}
_PARTS = re.compile(
    rf"(?:(?P<hedge>{_HEDGE}) ?)?(?P<low>{_NUMBER})(?:(?: (?:to|or) | ?[–-] ?)(?P<high>{_NUMBER}))?"
    rf"[ -]?(?:{'|'.join(f'({pattern})' for pattern, _, _ in _UNITS)})\b(?P<more>.*)"
)
_DIGIT_RANGE = re.compile(r"(?<![\d/])(\d[\d.]*)-(?=\d[\d.]*(?![\d/]))")
_TOKEN = re.compile(r"\d/\d+|[¼½¾⅓⅔⅛]|[\d.,]*\d|[a-z]+")
_HEDGED_SHARE = 0.2


def distance_of(words: str) -> Distance | None:
    """Read a match of `DISTANCE`."""
    match = _PARTS.match(_DIGIT_RANGE.sub(r"\1 to ", words.lower()))
    if match is None:
        return None
    unit = next(index for index in range(len(_UNITS)) if match[4 + index])
    _, km, share = _UNITS[unit]
    value, error = _number(match["low"])
    if match["high"]:
        high, error = _number(match["high"])
        # "M 4.2 - 23 km south of" gives no range.
        low = high if " - " in words and not value < high <= 2 * value else value
        value, error = (low + high) / 2, error + abs(high - low) / 2
    if "and a half" in match["more"] or "or two" in match["more"]:
        value, error = value + 0.5, 0.5
    if match["hedge"] or "or so" in match["more"]:
        share += _HEDGED_SHARE
    return Distance(value * km, (error + share * value) * km)


def _number(words: str) -> tuple[float, float]:
    """A number, and half of the last place that it gives."""
    total, current, error, decimals = 0.0, 0.0, None, False
    tokens = _TOKEN.findall(words)
    for index, token in enumerate(tokens):
        if token in _VAGUE:
            current, error = _VAGUE[token], _VAGUE[token] * 0.6
        elif (word := token.removesuffix("s")) in _FRACTIONS:
            # "three quarters", but "two and a half"
            count = current if index and tokens[index - 1] in _NUMBERS else 1
            is_count = bool(index) and tokens[index - 1] in _NUMBERS
            current = count * _FRACTIONS[word] + (0 if is_count else current)
            error = _FRACTIONS[word] / 2
        elif token in _SCALES:
            current, error = (current or 1) * _SCALES[token], error and error * _SCALES[token]
            if token == "thousand":
                total, current = total + current, 0
        elif token == "point":
            decimals = True
        elif token == "and":
            total, current = total + current, 0
        elif token in _NUMBERS:
            current += _NUMBERS[token] / (10 if decimals else 1)
            error = 0.05 if decimals else None
        elif not token.isalpha():
            value, error = _digits(token)
            current += value
    value = total + current or float(not any(t[0] in "0." or t == "zero" for t in tokens))
    if error is None:
        # A round number is likely to have been rounded.
        error = 0.5 if value % 10 or not value else 5 if value % 100 else 50 if value > 100 else 25
    return value, error


def _digits(token: str) -> tuple[float, float | None]:
    if "/" in token:
        above, below = (int(part) for part in token.split("/"))
        return above / max(1, below), 0.5 / max(1, below)
    if not token.isascii() and len(token) == 1:
        return unicodedata.numeric(token), 0.125
    plain = re.sub(r",(?=\d{3}\b)", "", token).replace(",", ".")
    whole, _, decimals = plain.partition(".")
    decimals = decimals.replace(".", "")
    return float(f"{whole or 0}.{decimals}"), 0.5 / 10 ** len(decimals) if decimals else None


def bearing_of(words: str, is_exact: bool = False) -> Bearing | None:
    """Read a match of `BEARING`."""
    words = words.lower()
    if number := re.search(r"\d[\d.]*", words):
        return Bearing(float(number[0]), 2.0) if float(number[0]) <= 360 else None
    points = re.findall(_POINT, words)
    letters = "".join(point[0] for point in points) if points else words.replace(".", "")
    if len(letters) == 2 and letters not in _DEGREES:
        letters = letters[::-1]
    if letters not in _DEGREES:
        return None
    return Bearing(_DEGREES[letters], 5.0 if is_exact else _ERROR_DEGREES[len(letters)])
