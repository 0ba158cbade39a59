"""Reading the date on which a text was written."""

from datetime import date, datetime

from ..errors import InputError


def read_date(cell: object, date_order: str | None = None) -> date | datetime:
    """Read a full date, with its time and zone if it has them, as people spell it."""
    if isinstance(cell, date):
        return cell
    text = str(cell).strip()
    try:
        return date.fromisoformat(text) if len(text) == 10 else datetime.fromisoformat(text)
    except ValueError:
        raise InputError(f"{text!r} is not a date: write one such as 2027-01-25") from None
