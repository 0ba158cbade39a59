"""Reading the date on which a text was written."""

import re
from datetime import date, datetime, timedelta, timezone

from ..errors import InputError
from .context import Context
from .expressions import Clock, Moment, Years
from .grammar.phrases import parse
from .placing import place
from .units import DAY
from .zones import find_zone

DATE_ORDERS = ("DMY", "MDY", "YMD")
_EXAMPLE = "write one such as 2027-01-25"
_LONGEST_CELL = 80
_UNIX_TIME = re.compile(r"(\d{9,10})(?:\d{3})?(?:\.\d+)?")
_SERIAL_DAY = re.compile(r"\d{5}(?:\.\d+)?")
_WITH_ZONE_KEY = re.compile(r"(.+)\[([\w/+-]+)\]")
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d.*)?")


def check_date_order(date_order: object) -> str | None:
    """The setting in capitals. Raises `InputError` if it is no order."""
    if date_order is None:
        return None
    if not isinstance(date_order, str) or date_order.upper() not in DATE_ORDERS:
        raise InputError(f"date_order must be 'DMY', 'MDY', 'YMD' or None, not {date_order!r}")
    return date_order.upper()


def read_date(cell: object, date_order: str | None = None) -> date | datetime:
    """Read a full date, with its time and zone if it has them, as people spell it.

    cell: A `date`, a `datetime`, a Unix time, or text such as "Jan 25, 2027" or "25/1/27 14:03".
    date_order: "DMY", "MDY" or "YMD". Without it, 03/04/2021 is refused.

    Raises `InputError` for anything else.
    """
    order = check_date_order(date_order)
    if isinstance(cell, date) and cell == cell:  # pandas' NaT is a date, and is not itself.
        return cell
    text = str(cell).strip()
    if len(text) > _LONGEST_CELL:
        raise InputError(f"{text[:_LONGEST_CELL]!r}… is not a date: {_EXAMPLE}")
    if _SERIAL_DAY.fullmatch(text):
        raise InputError(f"{text!r} looks like a spreadsheet's serial day: {_EXAMPLE}")
    if exact := _read_exact(text):
        return exact
    found = _read_spelled(text, order)
    if order is None and (other := _read_spelled(text, "DMY")) != found:
        raise InputError(f"{text!r} could be {found:%Y-%m-%d} or {other:%Y-%m-%d}: set date_order")
    return found


def write_date(value: date | datetime) -> str:
    """A date as the ISO string that `read_date` reads back, with its zone's name if it has one."""
    zone = getattr(value, "tzinfo", None)
    key = getattr(zone, "key", None) or getattr(zone, "zone", None)
    return value.isoformat() + (f"[{key}]" if key and find_zone(key) else "")


def _read_exact(text: str) -> date | datetime | None:
    if unix := _UNIX_TIME.fullmatch(text):
        return datetime(1970, 1, 1, tzinfo=timezone.utc) + timedelta(seconds=int(unix[1]))
    named = _WITH_ZONE_KEY.fullmatch(text)
    if not _ISO.fullmatch(stamp := named[1] if named else text):
        return None
    try:
        if len(stamp) == len("2027-01-25"):
            return date.fromisoformat(stamp)
        time = datetime.fromisoformat(stamp)
        zone = find_zone(named[2]) if named and named[2][0].isalpha() else None
        return time.astimezone(zone) if zone and time.tzinfo else time
    except (ValueError, OverflowError):
        return None


def _read_spelled(text: str, order: str | None) -> date | datetime:
    expressions = parse(text, order).expressions
    moment = expressions[0] if len(expressions) == 1 else None
    if not isinstance(moment, Moment) or re.search(
        r"\w", text[: moment.start] + text[moment.end :]
    ):
        raise InputError(f"{text!r} is not a date: {_EXAMPLE}")
    if type(moment.parts[0]) is not Years or moment.parts[-1].unit > DAY:
        raise InputError(f"{text!r} lacks a year, a month or a day: {_EXAMPLE}")
    parts = moment.parts
    if type(time := parts[-1]) is Clock and not time.is_sure:  # A column has a 24-hour clock.
        parts = (*parts[:-1], Clock(time.unit, DAY, time.hour, time.minute, 0, True, time.zone))
    try:
        period = place(Moment(0, 0, parts), Context(text, None, "US", None))
    except (ValueError, OverflowError):
        period = None
    if period is None or period.is_bc:
        raise InputError(f"{text!r} is no date in the calendar")
    return period.start.replace(tzinfo=period.zone) if type(time) is Clock else period.start.date()
