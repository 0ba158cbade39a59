"""CSV and TSV as spreadsheets save them."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, dropwhile, islice
from typing import NamedTuple

from ...errors import InputError
from ..decoding import MAX_RECORD_CHARACTERS
from ..fields import find_field, likely_names
from ..problems import Report, excerpt, warn
from ..records import Record
from .quoting import NO_DELIMITER, Dialect, Line, Row, split_rows

HEADER_LINES = 30

_DELIMITERS = (",", "\t", ";", "|")
_NAME = re.compile(r"[^\W\d][\w .-]*")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)


class _Header(NamedTuple):
    cells: list[str]
    delimiter: str
    first_line: int
    line_count: int
    is_padded: bool


class TableOptions(NamedTuple):
    """What the user said about a table. The header tells whatever is None."""

    text_field: str
    delimiter: str | None
    header_line: int | None
    quotes: bool | None = None
    needed_columns: tuple[str, ...] = ()


def read_table(
    lines: Iterator[Line], name: str, options: TableOptions, report: Report
) -> Iterator[Record]:
    """Yield a record for each row under the header: the first row that has the text's column."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD_CHARACTERS))
    lines = dropwhile(
        lambda line: line[0] < (options.header_line or 0) or not line[1].strip(), lines
    )
    head = list(islice(lines, HEADER_LINES))
    if not head and options.header_line:
        raise InputError(f"{name}: the file ends before --header-line {options.header_line}")
    if not head:
        return
    header = _find_header(head, name, options)
    dialect = Dialect(header.delimiter, len(header.cells), header.is_padded, options.quotes)
    rows = split_rows(chain(head[header.line_count :], lines), dialect, name, report)
    yield from table_records(header.cells, rows, name, options)


def table_records(
    header: list[str], rows: Iterable[Row], name: str, options: TableOptions
) -> Iterator[Record]:
    """Yield a record for each row that is not empty."""
    columns = _column_names(header)
    for needed in options.needed_columns:
        if find_field(columns, needed) is None:
            raise InputError(f"{name}: no column {needed!r}{likely_names(needed, columns)}")
    text_column = find_field(columns, options.text_field) or ""
    if [cell.strip() for cell in header].count(text_column) > 1:
        raise InputError(f"{name}: two columns are named {text_column!r}; rename one")
    text_index = columns.index(text_column)
    unnamed = [column for column, cell in zip(columns, header, strict=True) if not cell]
    for number, cells in rows:
        # Tables that were joined end to end repeat their header.
        if not any(map(str.strip, cells)) or cells == header:
            continue
        if len(cells) <= text_index:
            warn(f"{name}:{number}: {excerpt(cells)} ends before the text, which is taken as empty")
        fields = dict(zip(columns, cells + [""] * (len(columns) - len(cells)), strict=False))
        for column in unnamed:
            if not fields[column]:
                del fields[column]
        for index, cell in enumerate(cells[len(columns) :], len(columns) + 1):
            if cell.strip():
                fields.setdefault(f"column_{index}", cell)
        yield Record(fields.pop(text_column), fields, source=f"{name}:{number}")


def _find_header(head: list[Line], name: str, options: TableOptions) -> _Header:
    hint = _EXCEL_HINT.fullmatch(head[0][1])
    delimiter = options.delimiter or (hint[1] if hint else None)
    starts = range(bool(hint), 1 if options.header_line else len(head))
    rows = [row for first in starts for row in _readings(head, first, delimiter)]
    header = next((row for row in rows if find_field(row.cells, options.text_field)), None)
    if header is None:
        widest = max((row.cells for row in rows), key=len, default=[])
        raise InputError(
            f"{name}: no column {options.text_field!r}{likely_names(options.text_field, widest)}; "
            "name it with --text-field, or give the --delimiter or the --header-line"
        )
    # Under `kind,body`, a row `text,Hello` is not the header.
    for row in rows:
        if row.first_line < header.first_line and _rivals(row, header):
            raise InputError(
                f"{name}:{head[row.first_line][0]}: no column {options.text_field!r} among "
                f"{excerpt(row.cells)}; name it with --text-field, or say --header-line "
                f"{head[header.first_line][0]} if that line is the header"
            )
    return header


def _readings(head: list[Line], first: int, delimiter: str | None) -> list[_Header]:
    """The row that starts on a line, under each delimiter, the widest first."""
    found = []
    for tried in [delimiter] if delimiter else _DELIMITERS:
        lines = (line + "\n" for _, line in head[first:])
        reader = csv.reader(lines, delimiter=tried, skipinitialspace=tried != " ")
        with suppress(csv.Error):
            cells = next(reader)
            used = tried if len(cells) > 1 else NO_DELIMITER
            is_padded = f"{used} " in head[first][1]
            found.append(_Header(cells, used, first, first + reader.line_num, is_padded))
    return sorted(found, key=lambda row: -len(row.cells))


def _rivals(row: _Header, header: _Header) -> bool:
    is_alike = row.delimiter == header.delimiter and not row.is_padded
    return is_alike and could_be_header(row.cells, header.cells)


def could_be_header(cells: list[str], header: list[str]) -> bool:
    """Whether a row above the header may be the real one. A title is narrower, or has a date."""
    return len(cells) == len(header) > 1 and all(map(_NAME.fullmatch, cells))


def _column_names(cells: list[str]) -> list[str]:
    """A distinct name for every column."""
    names: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        name = cell.strip() or f"column_{number}"
        while name in names:
            name += f"_{number}"
        names[name] = None
    return list(names)
