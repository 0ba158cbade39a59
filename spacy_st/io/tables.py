"""CSV and TSV as spreadsheets save them."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, dropwhile, islice
from typing import NamedTuple

from ..errors import InputError
from .decoding import MAX_RECORD_CHARACTERS
from .jsonl import find_field
from .problems import Report, excerpt, warn
from .records import Record

_DELIMITERS = (",", "\t", ";", "|")
# In a table of one column nothing is a delimiter: its commas are often left unquoted.
_NO_DELIMITER = "\x1f"
# Python 3.10's reader refuses NUL. No decoded text holds a lone surrogate.
_NUL_STAND_IN = "\udffe"
_HEADER_LINES = 30
_NAME = re.compile(r"[^\W\d][\w .-]*")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?', re.IGNORECASE)

_Line = tuple[int, str]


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


def read_table(
    lines: Iterator[_Line], name: str, options: TableOptions, report: Report
) -> Iterator[Record]:
    """Yield a record for each row under the header: the first row that has the text's column."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD_CHARACTERS))
    lines = dropwhile(
        lambda line: line[0] < (options.header_line or 0) or not line[1].strip(), lines
    )
    head = list(islice(lines, _HEADER_LINES))
    if not head and options.header_line:
        raise InputError(f"{name}: the file ends before --header-line {options.header_line}")
    if not head:
        return
    header = _find_header(head, name, options)
    columns = _column_names(header.cells)
    text_column = find_field(columns, options.text_field) or ""
    if [cell.strip() for cell in header.cells].count(text_column) > 1:
        raise InputError(f"{name}: two columns are named {text_column!r}; rename one")
    text_index = columns.index(text_column)
    unnamed = {column for column, cell in zip(columns, header.cells, strict=True) if not cell}
    for number, cells in _rows(chain(head[header.line_count :], lines), header, name, report):
        # Tables that were joined end to end repeat their header.
        if not "".join(cells).strip() or cells == header.cells:
            continue
        if "".join(cells[len(columns) :]).strip():
            report(
                f"{name}:{number}: {len(cells)} cells under {len(columns)} columns; a cell with "
                f"{header.delimiter!r} in it needs quotes"
            )
            continue
        if len(cells) <= text_index:
            warn(f"{name}:{number}: {excerpt(cells)} ends before the text, which is taken as empty")
        row = zip(columns, cells + [""] * len(columns), strict=False)
        fields = {column: cell for column, cell in row if cell or column not in unnamed}
        yield Record(fields.pop(text_column), fields)


def _find_header(head: list[_Line], name: str, options: TableOptions) -> _Header:
    hint = _EXCEL_HINT.fullmatch(head[0][1])
    delimiter = options.delimiter or (hint[1] if hint else None)
    starts = range(bool(hint), 1 if options.header_line else len(head))
    rows = [row for first in starts for row in _readings(head, first, delimiter)]
    header = next((row for row in rows if find_field(row.cells, options.text_field)), None)
    if header is None:
        widest = max((row.cells for row in rows), key=len, default=[])
        raise InputError(
            f"{name}: no column {options.text_field!r} among {excerpt(widest)}; name it with "
            "--text-field, or give the --delimiter or the --header-line"
        )
    # Under `kind,body`, a row `text,Hello` is not the header.
    for row in rows:
        if row.first_line < header.first_line and _could_be_header(row, header):
            raise InputError(
                f"{name}:{head[row.first_line][0]}: no column {options.text_field!r} among "
                f"{excerpt(row.cells)}; name it with --text-field, or say --header-line "
                f"{head[header.first_line][0]} if that line is the header"
            )
    return header


def _readings(head: list[_Line], first: int, delimiter: str | None) -> list[_Header]:
    """The row that starts on a line, under each delimiter, the widest first."""
    found = []
    for tried in [delimiter] if delimiter else _DELIMITERS:
        lines = (line + "\n" for _, line in head[first:])
        reader = csv.reader(lines, delimiter=tried, skipinitialspace=tried != " ")
        with suppress(csv.Error):
            cells = next(reader)
            used = tried if len(cells) > 1 else _NO_DELIMITER
            is_padded = f"{used} " in head[first][1]
            found.append(_Header(cells, used, first, first + reader.line_num, is_padded))
    return sorted(found, key=lambda row: -len(row.cells))


def _could_be_header(row: _Header, header: _Header) -> bool:
    """A title is narrower than the header, or reads as prose, or holds a date."""
    return (
        len(row.cells) == len(header.cells) > 1
        and row.delimiter == header.delimiter
        and not row.is_padded
        and all(_NAME.fullmatch(cell) for cell in row.cells)
    )


def _column_names(cells: list[str]) -> list[str]:
    """A distinct name for every column."""
    names: dict[str, None] = {}
    for number, cell in enumerate(cells, 1):
        name = cell.strip() or f"column_{number}"
        while name in names:
            name += f"_{number}"
        names[name] = None
    return list(names)


def _rows(
    lines: Iterable[_Line], header: _Header, name: str, report: Report
) -> Iterator[tuple[int, list[str]]]:
    """Yield rows with their first lines. After a broken quote, go on from the next line."""
    feed = _Feed(lines)
    # A cell keeps its leading spaces, unless the header shows that they only pad the delimiters.
    reader = csv.reader(
        feed, delimiter=header.delimiter, skipinitialspace=header.is_padded, strict=True
    )
    while True:
        feed.start_row()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            number, line = feed.keep_first_line(name)
            cells = line.split(header.delimiter)
            # Programs that write tabs or a single column often do not quote at all.
            if header.delimiter not in ("\t", _NO_DELIMITER) or len(cells) != len(header.cells):
                report(f"{name}:{number}: a quoted cell is not closed properly: {excerpt(line)}")
                continue
        yield feed.row[0][0], [cell.replace(_NUL_STAND_IN, "\0") for cell in cells]


class _Feed:
    """Lines for `csv.reader`, which can take back those that a broken quote swallowed."""

    def __init__(self, lines: Iterable[_Line]) -> None:
        self.lines = iter(lines)
        self.returned: deque[_Line] = deque()
        self.row: list[_Line] = []
        self.row_characters = self.returned_characters = 0

    def __iter__(self) -> "_Feed":
        return self

    def __next__(self) -> str:
        number, line = self.returned.popleft() if self.returned else next(self.lines)
        self.row.append((number, line))
        self.row_characters += len(line)
        if self.row_characters > MAX_RECORD_CHARACTERS:
            raise csv.Error
        return line.replace("\0", _NUL_STAND_IN) + "\n"

    def start_row(self) -> None:
        self.row, self.row_characters = [], 0

    def keep_first_line(self, name: str) -> _Line:
        self.returned.extendleft(reversed(self.row[1:]))
        # Without a bound, a file of broken quotes would be read again for each of its lines.
        self.returned_characters += self.row_characters
        if self.returned_characters > 5 * MAX_RECORD_CHARACTERS:
            raise InputError(f"{name}:{self.row[0][0]}: too many unclosed quotes; stopped here")
        return self.row[0]
