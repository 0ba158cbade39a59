"""Excel workbooks, a row at a time."""

import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date, datetime, time
from itertools import chain, dropwhile, islice
from typing import Any, BinaryIO

from ...errors import InputError
from ..compression import check_archive
from ..extras import reading_with
from ..fields import find_field
from ..problems import Report, excerpt, warn
from ..records import Record
from .tables import HEADER_LINES, Row, TableOptions, could_be_header, table_records

_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
_KIND = "an Excel workbook"


def read_xlsx(file: BinaryIO, name: str, options: TableOptions, report: Report) -> Iterator[Record]:
    """Yield the rows of each visible sheet that has the text's column.

    If several have it, each record gets the field `sheet`.
    """
    tables, refusals = [], []
    with closing(_workbook(file, name)) as book:
        for title, rows in _sheets(book, name):
            source = f"{name}[{title}]"
            try:
                if found := _under_header(rows, source, options):
                    tables.append((title, source, *found))
            except InputError as error:
                refusals.append(str(error))
        for refusal in refusals:
            (warn if tables else report)(refusal)
        for title, source, header, rows in tables:
            for record in table_records(header, rows, source, options):
                if len(tables) > 1:
                    record.fields = {"sheet": title} | record.fields
                yield record


def read_sheets(file: BinaryIO, name: str) -> list[list[Row]]:
    """The rows of every visible sheet, as text."""
    return [list(rows) for _, rows in stream_sheets(file, name)]


def stream_sheets(file: BinaryIO, name: str) -> Iterator[tuple[str, Iterator[Row]]]:
    """Yield each visible sheet's title and rows."""
    with closing(_workbook(file, name)) as book:
        yield from _sheets(book, name)


def filled_out(rows: Iterable[Row], width: int) -> Iterator[Row]:
    """Give back the empty cells at the ends of rows, which a workbook does not store."""
    return ((number, cells + [""] * (width - len(cells))) for number, cells in rows)


def _workbook(file: BinaryIO, name: str) -> Any:
    with reading_with("openpyxl", name, _KIND), warnings.catch_warnings():
        import openpyxl

        warnings.simplefilter("ignore")  # About styles and other parts that we do not read.
        check_archive(name, zipfile.ZipFile(file), streamed="xl/worksheets/")
        return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _sheets(book: Any, name: str) -> Iterator[tuple[str, Iterator[Row]]]:
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            yield sheet.title, _rows(sheet, name)


def _rows(sheet: Any, name: str) -> Iterator[Row]:
    with reading_with("openpyxl", name, _KIND):
        warnings.filterwarnings("ignore", module="openpyxl")
        sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = [_as_text(value) for value in values]
            while cells and not cells[-1]:
                cells.pop()
            yield number, cells


def _as_text(value: Any) -> str:
    """A cell as a CSV file would have it, with dates in ISO form."""
    if isinstance(value, str):
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
        return text.replace("\r\n", "\n").replace("\r", "\n")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    return "" if value is None else value.isoformat() if isinstance(value, date) else str(value)


def _under_header(
    rows: Iterator[Row], name: str, options: TableOptions
) -> tuple[list[str], Iterator[Row]] | None:
    """The header and the rows after it, or None for an empty sheet."""
    rows = dropwhile(lambda row: row[0] < (options.header_line or 0) or not row[1], rows)
    head = list(islice(rows, 1 if options.header_line else HEADER_LINES))
    if not head:
        return None
    at = next((i for i, row in enumerate(head) if find_field(row[1], options.text_field)), None)
    if at is not None and not any(could_be_header(cells, head[at][1]) for _, cells in head[:at]):
        return head[at][1], filled_out(chain(head[at + 1 :], rows), len(head[at][1]))
    widest = max((cells for _, cells in head[:at]), key=len)
    raise InputError(
        f"{name}: no column {options.text_field!r} among {excerpt(widest)}; name it with "
        "--text-field, or give the --header-line"
    )
