"""The hint of where a text is about: a name, a list of names, or a point."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

from ..errors import InputError
from ..io.problems import excerpt
from .coordinates import find_coordinates

Point = tuple[float, float]
Hint = str | Point | list[str | Point]

_PLAIN_POINT = re.compile(r"[(\[]?\s*([-+]?\d+(?:\.\d*)?)\s*[, ]\s*([-+]?\d+(?:\.\d*)?)\s*[)\]]?")
_DECIMAL = re.compile(r"[-+]?\d{1,3}(?:\.\d+)?")


def checked_hint(value: Any) -> Hint | None:
    """A hint as plain data. Raises `InputError` if it has no such form; names are not looked up."""
    if value is None or isinstance(value, str):
        return value or None
    if isinstance(value, dict | bytes) or not isinstance(value, Iterable):
        raise InputError(
            f"a hint is a place's name, a list of names or (lat, lon), not {excerpt(value)}"
        )
    items = sorted(value, key=str) if isinstance(value, set | frozenset) else list(value)
    if len(items) == 2 and all(_is_number(item) for item in items):
        return _point(*map(float, items))
    hints = [hint for item in items if (hint := checked_hint(item)) is not None]
    return [part for hint in hints for part in (hint if isinstance(hint, list) else [hint])] or None


def hint_parts(hint: Hint | None) -> tuple[str | Point, ...]:
    """A checked hint's names and points."""
    return () if hint is None else tuple(hint) if isinstance(hint, list) else (hint,)


def written_point(words: str) -> Point | None:
    """The point in a hint such as "39.9, -82.9"."""
    if match := _PLAIN_POINT.fullmatch(words):
        lat, lon = float(match[1]), float(match[2])
        return (lat, lon) if abs(lat) <= 90 and abs(lon) <= 180 else None
    found = find_coordinates(words, 0, len(words))
    return found.point if found else None


def _is_number(item: Any) -> bool:
    if isinstance(item, str):
        return _DECIMAL.fullmatch(item.strip()) is not None
    return isinstance(item, Real) and not isinstance(item, bool)


def _point(lat: float, lon: float) -> Point:
    if math.isnan(lat + lon) or abs(lat) > 90 or abs(lon) > 180:
        raise InputError(f"the hint ({lat:g}, {lon:g}) is no latitude and longitude")
    return lat, lon
