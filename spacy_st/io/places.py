"""Users' own places, for a gazetteer: GeoNames dumps, tables and GeoJSON."""

import json
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from ..errors import InputError
from ..places.entries import Entry
from ..places.importing import GEONAMES_COLUMNS, Importer, find_fields
from .binary import binary_format
from .compression import Unpacked, check_unpacked
from .decoding import decode, split_lines
from .formats import InputFormat
from .problems import Report, excerpt, warn
from .readers.parquet import read_parquet
from .readers.tables import HEADER_LINES, TableOptions, read_table, table_records
from .readers.xlsx import filled_out, stream_sheets
from .records import Record

_VALUE_START = re.compile(r"[^\s\x1e]")
_NO_HEADER = "no header has the columns name, lat and lon"

_Rows = Iterator[tuple[str, Any]]  # Where each row is in its file, and the row.


class _Options(NamedTuple):
    encoding: str | None
    quotes: bool | None
    report: Report


def read_places(
    path: Path, encoding: str | None, report: Report, quotes: bool | None = None
) -> Iterator[Entry]:
    """Yield a file's places, and report its bad rows. The content tells the format."""
    options = _Options(encoding, quotes, report)
    if path.suffix.lower() != ".zip":
        with path.open("rb") as stream:
            yield from _read_stream(stream, str(path), options)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            for part in archive.infolist():
                # GeoNames packs a read-me with each dump.
                if not part.is_dir() and not re.match(r"readme|__macosx", part.filename, re.I):
                    with archive.open(part) as member:
                        name = f"{path}/{part.filename}"
                        yield from _read_stream(member, name, options, part.file_size)
    except (zipfile.BadZipFile, RuntimeError) as error:
        raise InputError(f"{path}: cannot unpack this: {error}") from error


def _read_stream(
    stream: Any, name: str, options: _Options, unzipped_size: int = 0
) -> Iterator[Entry]:
    content, importer = Unpacked(stream, name), Importer()
    convert: Callable[[Any], Entry]
    if found := binary_format(content):
        check_unpacked(name, unzipped_size)
        rows, convert = _binary_rows(*found, name), importer.from_fields
    else:
        rows, convert = _text_rows(content, importer, options, unzipped_size)
    for place, row in rows:
        try:
            yield convert(row)
        except ValueError as error:
            options.report(f"{place}: {error}")


def _text_rows(
    content: Unpacked, importer: Importer, options: _Options, unzipped_size: int
) -> tuple[_Rows, Callable[[Any], Entry]]:
    """The rows of GeoJSON, a dump or a table, and what makes an entry of each."""
    name = content.name
    chunks = decode(content, name, options.encoding, options.report)
    head = []
    for chunk in chunks:
        head.append(chunk)
        if chunk.strip():
            break
    chunks = chain(head, chunks)
    if re.match(r"\s*(?:\[\s*)?\x1e?\{", "".join(head)):
        check_unpacked(name, unzipped_size)
        content.is_held = True
        return _features("".join(chunks), name), importer.from_feature
    lines = split_lines(chunks, name, options.report)
    first = list(islice((line for line in lines if line[1].strip()), HEADER_LINES))
    lines = chain(first, lines)
    if any(_is_geonames(line) for _, line in first):
        return _geonames_rows(lines, name), importer.from_geonames
    return _table_rows(first, lines, name, options), importer.from_fields


def _binary_rows(format: InputFormat, file: BinaryIO, name: str) -> _Rows:
    if format == InputFormat.PARQUET:
        return ((f"{name}:{number}", row) for number, row in read_parquet(file, name))
    if format == InputFormat.XLSX:
        return _workbook_rows(file, name)
    raise InputError(f"{name}: a .{format.value} file is not a table of places")


def _workbook_rows(file: BinaryIO, name: str) -> _Rows:
    """The rows of each sheet that has the columns."""
    passed_over, has_table = [], False
    for title, rows in stream_sheets(file, name):
        source, filled = f"{name}[{title}]", (row for row in rows if row[1])
        head = [cells for _, cells in islice(filled, 1)]
        for cells in chain(head, (cells for _, cells in islice(filled, HEADER_LINES))):
            if column := _name_column(cells):
                has_table, options = True, TableOptions(column, None, None)
                records = table_records(cells, filled_out(filled, len(cells)), source, options)
                yield from _with_names(records, column)
                break
        else:
            passed_over += [source] * bool(head)
    for source in passed_over:
        if not has_table:
            raise InputError(f"{name}: {_NO_HEADER}")
        warn(f"{source}: passed over, as {_NO_HEADER}")


def _is_geonames(line: str) -> bool:
    cells = line.removesuffix("\t").split("\t")
    return len(cells) == GEONAMES_COLUMNS and cells[0].isdecimal() and len(cells[6]) <= 1


def _geonames_rows(lines: Iterable[tuple[int, str]], name: str) -> _Rows:
    for number, line in lines:
        if line.strip() and not line.startswith(("#", "geonameid\t")):
            yield f"{name}:{number}", line.split("\t")


def _table_rows(
    head: list[tuple[int, str]], lines: Iterator[tuple[int, str]], name: str, options: _Options
) -> _Rows:
    for _, line in head:
        if column := _name_column([cell.strip(" \"'") for cell in re.split(r"[,;|\t]", line)]):
            table = TableOptions(column, None, None, options.quotes)
            yield from _with_names(read_table(lines, name, table, options.report), column)
            return
    if head:
        raise InputError(
            f"{name}: not a GeoNames dump or GeoJSON, and {_NO_HEADER}; "
            f"the first line is {excerpt(head[0][1])}"
        )


def _name_column(cells: list[str]) -> str | None:
    """The column of names, if these cells are the header of a table of places."""
    columns = find_fields(tuple(cells))
    return columns["name"].strip() if {"name", "lat", "lon"} <= columns.keys() else None


def _with_names(records: Iterable[Record], column: str) -> _Rows:
    return ((record.source, {**record.fields, column: record.text}) for record in records)


def _features(text: str, name: str) -> _Rows:
    """The features of a collection, of a list, or of several values one after another."""
    decoder, position, number = json.JSONDecoder(), 0, 0
    while start := _VALUE_START.search(text, position):
        try:
            value, position = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise InputError(f"{name}:{error.lineno}: not valid JSON: {error.msg}") from error
        except (RecursionError, ValueError) as error:
            raise InputError(f"{name}: not valid JSON: {error}") from error
        if isinstance(value, dict):
            _check_projection(value, name)
            value = value.get("features", value)
        for feature in value if isinstance(value, list) else [value]:
            number += 1
            yield f"{name}: feature {number}", feature


def _check_projection(collection: dict[str, Any], name: str) -> None:
    """Old GeoJSON may be in any projection, and says which."""
    if (system := collection.get("crs")) and not re.search("CRS84|4326|4269|4258", str(system)):
        raise InputError(f"{name}: the coordinates are not WGS 84; export them as EPSG:4326")
