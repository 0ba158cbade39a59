"""Users' own places, for a gazetteer: GeoNames dumps, tables and GeoJSON."""

import json
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..places.entries import Entry
from ..places.importing import GEONAMES_COLUMNS, Importer, find_fields
from .compression import Unpacked
from .decoding import decode, split_lines
from .problems import Report, excerpt
from .readers.tables import HEADER_LINES, TableOptions, read_table

_VALUE_START = re.compile(r"[^\s\x1e]")


def read_places(path: Path, encoding: str | None, report: Report) -> Iterator[Entry]:
    """Yield a file's places, and report its bad rows. The content tells the format."""
    if path.suffix.lower() != ".zip":
        with path.open("rb") as stream:
            yield from _read_stream(stream, str(path), encoding, report)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            for part in archive.infolist():
                # GeoNames packs a read-me with each dump.
                if not part.is_dir() and not re.match(r"readme|__macosx", part.filename, re.I):
                    with archive.open(part) as member:
                        yield from _read_stream(member, f"{path}/{part.filename}", encoding, report)
    except (zipfile.BadZipFile, RuntimeError) as error:
        raise InputError(f"{path}: cannot unpack this: {error}") from error


def _read_stream(stream: Any, name: str, encoding: str | None, report: Report) -> Iterator[Entry]:
    chunks = decode(Unpacked(stream, name), name, encoding, report)
    head = []
    for chunk in chunks:
        head.append(chunk)
        if chunk.strip():
            break
    chunks, importer = chain(head, chunks), Importer()
    convert: Callable[[Any], Entry]
    if re.match(r"\s*(?:\[\s*)?\x1e?\{", "".join(head)):
        rows, convert = _features("".join(chunks), name), importer.from_feature
    else:
        lines = split_lines(chunks, name, report)
        first = list(islice((line for line in lines if line[1].strip()), HEADER_LINES))
        lines = chain(first, lines)
        if any(_is_geonames(line) for _, line in first):
            rows, convert = _geonames_rows(lines, name), importer.from_geonames
        else:
            rows, convert = _table_rows(first, lines, name, report), importer.from_fields
    for place, row in rows:
        try:
            yield convert(row)
        except ValueError as error:
            report(f"{place}: {error}")


def _is_geonames(line: str) -> bool:
    cells = line.removesuffix("\t").split("\t")
    return len(cells) == GEONAMES_COLUMNS and cells[0].isdecimal() and len(cells[6]) <= 1


def _geonames_rows(lines: Iterable[tuple[int, str]], name: str) -> Iterator[tuple[str, Any]]:
    for number, line in lines:
        if line.strip() and not line.startswith(("#", "geonameid\t")):
            yield f"{name}:{number}", line.split("\t")


def _table_rows(
    head: list[tuple[int, str]], lines: Iterator[tuple[int, str]], name: str, report: Report
) -> Iterator[tuple[str, Any]]:
    for _, line in head:
        cells = [cell.strip(" \"'") for cell in re.split(r"[,;|\t]", line)]
        columns = find_fields(tuple(cells))
        if {"name", "lat", "lon"} <= columns.keys():
            options = TableOptions(columns["name"], None, None)
            for record in read_table(lines, name, options, report):
                yield record.source, {**record.fields, columns["name"]: record.text}
            return
    if head:
        raise InputError(
            f"{name}: not a GeoNames dump or GeoJSON, and no header has the columns name, lat and "
            f"lon; the first line is {excerpt(head[0][1])}"
        )


def _features(text: str, name: str) -> Iterator[tuple[str, Any]]:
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
