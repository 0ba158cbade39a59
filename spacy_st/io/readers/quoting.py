"""Lines to rows of cells, where a quotation mark may open a cell or just be part of the text."""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...errors import InputError
from ..decoding import MAX_RECORD_CHARACTERS
from ..problems import Report, excerpt, warn

# In a table of one column nothing is a delimiter: its commas are often left unquoted.
NO_DELIMITER = "\x1f"

Line = tuple[int, str]
Row = tuple[int, list[str]]
"""The number of a row's first line, and its cells."""

# Python 3.10's reader refuses NUL. No decoded text holds a lone surrogate.
_NUL_STAND_IN = "\udffe"
_QUOTED = re.compile(r'"[^"]*"')
_NUMBER = re.compile(r" ?[-+]?\d[\d.:/ -]*")


class Dialect(NamedTuple):
    """How a table is written. `quotes` says whether cells may be quoted, or None to judge."""

    delimiter: str
    width: int
    is_padded: bool
    quotes: bool | None


def split_rows(lines: Iterable[Line], dialect: Dialect, name: str, report: Report) -> Iterator[Row]:
    """Yield the rows. A broken one is reported, and reading goes on from its second line."""
    if dialect.quotes is False:
        rows: Iterable[Row] = ((number, line.split(dialect.delimiter)) for number, line in lines)
    else:
        rows = _quoted_rows(lines, dialect, name, report)
    for number, cells in rows:
        if "".join(cells[dialect.width :]).strip():
            report(
                f"{name}:{number}: {len(cells)} cells under {dialect.width} columns; a cell with "
                f"{dialect.delimiter!r} in it needs quotes"
            )
        else:
            yield number, cells


def _quoted_rows(
    lines: Iterable[Line], dialect: Dialect, name: str, report: Report
) -> Iterator[Row]:
    feed = _Feed(lines)
    # A cell keeps its leading spaces, unless the header shows that they only pad the delimiters.
    reader = csv.reader(
        feed, delimiter=dialect.delimiter, skipinitialspace=dialect.is_padded, strict=True
    )
    has_warned = False
    while True:
        feed.start_row()
        try:
            cells = next(reader)
        except StopIteration:
            return
        except csv.Error:
            number, line = feed.keep_first_line(name)
            cells = line.split(dialect.delimiter)
            # Programs that write tabs or a single column often do not quote at all.
            if dialect.delimiter not in ("\t", NO_DELIMITER) or len(cells) != dialect.width:
                report(f"{name}:{number}: a quoted cell is not closed properly: {excerpt(line)}")
            else:
                yield number, cells
            continue
        number = feed.row[0][0]
        if len(feed.row) > 1 and dialect.quotes is None:
            extent = f"{name}:{number}: a quote opens here and one closes on line {feed.row[-1][0]}"
            alike, filled = _lines_like_rows([line for _, line in feed.row], dialect)
            if dialect.delimiter == "\t" and alike == filled:
                warn(
                    f"{extent}, but each line is a whole row and is read as one; else say --quotes"
                )
                cells = feed.keep_first_line(name)[1].split(dialect.delimiter)
            elif alike * 2 > filled and not has_warned:
                warn(f"{extent}, so that is read as one cell; if these are rows, say --no-quotes")
                has_warned = True
        yield number, [cell.replace(_NUL_STAND_IN, "\0") for cell in cells]


def _lines_like_rows(lines: list[str], dialect: Dialect) -> tuple[int, int]:
    """How many of a quoted row's lines could be rows of their own, and how many are not blank."""
    rows = [line.split(dialect.delimiter) for line in lines if line.strip()]
    # A program that quotes one cell properly leaves no strays in the next.
    has_quoted_cell = any(_QUOTED.fullmatch(cell) for cell in rows[0] + rows[-1])
    if len(rows[0]) != dialect.width or has_quoted_cell:
        return 0, len(rows)
    if dialect.width == 1:
        # Only the last quote can tell, by standing for inches or closing a quotation.
        is_stray = re.search(r'\d"$', lines[-1]) or lines[-1].count('"') % 2 == 0
        return len(rows) * bool(is_stray), len(rows)
    numbers = [index for index, cell in enumerate(rows[0]) if _NUMBER.fullmatch(cell)]

    def is_alike(cells: list[str]) -> bool:
        if len(cells) != dialect.width or not all(_NUMBER.fullmatch(cells[i]) for i in numbers):
            return False
        # In prose a space follows a comma.
        return dialect.is_padded or bool(numbers) or not any(c.startswith(" ") for c in cells[1:])

    return sum(map(is_alike, rows)), len(rows)


class _Feed:
    """Lines for `csv.reader`, which can take back those that a broken quote swallowed."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = iter(lines)
        self.returned: deque[Line] = deque()
        self.row: list[Line] = []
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

    def keep_first_line(self, name: str) -> Line:
        self.returned.extendleft(reversed(self.row[1:]))
        # Without a bound, a file of broken quotes would be read again for each of its lines.
        self.returned_characters += self.row_characters
        if self.returned_characters > 5 * MAX_RECORD_CHARACTERS:
            raise InputError(f"{name}:{self.row[0][0]}: too many unclosed quotes; stopped here")
        return self.row[0]
