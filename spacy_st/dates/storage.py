"""A value as plain data that survives serialising, and back.

Users store these rows, so a new layout needs a new name.
"""

from datetime import datetime
from typing import Any

from .readings import Reading
from .values import Time, Timex
from .zones import find_zone

TIMES = "st_times_v1"


def to_row(reading: Reading) -> tuple[Any, ...]:
    """Kind, start, end, value, approximate and timexes, which count from the phrase's start."""
    start, end = _written(reading.start), _written(reading.end)
    return reading.kind, start, end, reading.value, reading.is_approximate, reading.timexes


def from_row(row: Any, start_char: int) -> Time:
    """The value of the phrase that starts at this character."""
    kind, start, end, value, approximate, marks = row
    timexes = tuple([Timex(start_char + a, start_char + b, *rest) for a, b, *rest in marks])
    return Time(kind, start and _read(start), end and _read(end), value, approximate, timexes)


def _written(time: datetime | None) -> str | None:
    if time is None:
        return None
    key = time.tzinfo and getattr(time.tzinfo, "key", None)
    return f"{time.isoformat()}[{key}]" if key else time.isoformat()


def _read(written: str) -> datetime:
    if written[-1] != "]":
        return datetime.fromisoformat(written)
    stamp, _, key = written[:-1].partition("[")
    time, zone = datetime.fromisoformat(stamp), find_zone(key)
    if zone is None:
        return time
    local = time.replace(tzinfo=zone)
    return local if local.utcoffset() == time.utcoffset() else local.replace(fold=1)
