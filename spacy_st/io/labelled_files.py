"""One way in for labelled data, whatever its format."""

import re
from enum import Enum
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError
from .binary import binary_format
from .columns import split_header
from .compression import Unpacked, format_suffix
from .conll import labelled_rows, read_conll
from .decoding import read_lines
from .folders import files_under
from .formats import InputFormat, OffsetUnit
from .inline import read_inline
from .jsonl import labelled_objects, read_jsonl
from .labelled import Labelled
from .problems import Report, describe, excerpt, refuse, warn
from .readers.json import JSON_START
from .readers.parquet import read_parquet
from .timex import read_timex

MAX_LABELS = 1000


class LabelledFormat(str, Enum):
    CONLL = "conll"
    JSONL = "jsonl"
    SPACY = "spacy"
    TIMEX = "timex"
    INLINE = "inline"


_SUFFIXES = {
    **dict.fromkeys([".conll", ".iob", ".iob2", ".bio", ".tsv", ".csv"], LabelledFormat.CONLL),
    **dict.fromkeys([".jsonl", ".ndjson", ".json"], LabelledFormat.JSONL),
    **dict.fromkeys([".tml", ".xml", ".sgm", ".sgml"], LabelledFormat.TIMEX),
    ".spacy": LabelledFormat.SPACY,
}
_TELLTALES = {
    LabelledFormat.TIMEX: re.compile(r"<TIMEX[23]?[\s>]", re.IGNORECASE),
    LabelledFormat.INLINE: re.compile(r"\|[\w-]+\]|\{(?:place|time|none):"),
    LabelledFormat.CONLL: re.compile(r'(?m)[\t ;,|]"?(?:O|[BILUES]-\S{1,99})"?[\t ;,]{0,99}$'),
}
_SAMPLE_LINES = 1000
_NOT_DATA = ("readme", "license", "licence", "copying")


def read_labelled(
    path: Path,
    *,
    format: LabelledFormat | None = None,
    encoding: str | None = None,
    text_field: str = "text",
    tag_column: int | None = None,
    outside: str | None = None,
    offsets: OffsetUnit | None = None,
    report: Report = refuse,
) -> list[Labelled]:
    """Read a labelled file, or every one under a folder.

    Without `format`, a file's suffix or else its content tells. Bad records and bad files go to
    `report`, which by default raises `InputError`. `text_field` and `offsets` are for JSON and
    Parquet, and `tag_column` and `outside` for CoNLL and workbooks.
    """

    def read_binary(file: Path, kind: InputFormat, content: BinaryIO) -> list[Labelled]:
        if kind == InputFormat.PARQUET:
            rows = read_parquet(content, str(file))
            return labelled_objects(rows, str(file), text_field, offsets, report)
        if kind != InputFormat.XLSX:
            raise InputError(f"{file}: a .{kind.value} file holds text to tag, but no labels")
        from .readers.xlsx import read_sheets  # Late, as it imports spaCy and help need not.

        tables = map(split_header, read_sheets(content, str(file)))
        return [
            record
            for header, cells in tables
            for record in labelled_rows(file, header, cells, tag_column, outside, report)
        ]

    def read(file: Path) -> list[Labelled]:
        if file.is_file():  # A pipe can be read only once.
            with file.open("rb") as stream:
                if found := binary_format(Unpacked(stream, str(file))):
                    return read_binary(file, *found)
        match format or _SUFFIXES.get(format_suffix(file)) or _recognise(file, encoding):
            case LabelledFormat.CONLL:
                return read_conll(
                    file, tag_column=tag_column, outside=outside, encoding=encoding, report=report
                )
            case LabelledFormat.JSONL:
                return read_jsonl(
                    file, text_field=text_field, encoding=encoding, offsets=offsets, report=report
                )
            case LabelledFormat.SPACY:
                from .docbin import read_docbin  # Late, as it imports spaCy and help need not.

                return read_docbin(file, report=report)
            case LabelledFormat.TIMEX:
                return read_timex(file, encoding=encoding, report=report, report_nested=warn)
            case LabelledFormat.INLINE:
                return read_inline(file, encoding=encoding, report=report)
        raise InputError(f"unknown format {format!r}")

    records: list[Labelled] = []
    for file in labelled_files(path):
        try:
            records += read(file)
        except (InputError, OSError) as error:
            report(describe(error))
    _check_labels(path, records)
    return records


def labelled_files(path: Path) -> list[Path]:
    """The files that `read_labelled` reads: a folder's README and licence are not among them."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        return [path]
    files = [file for file in files_under(path) if not file.name.lower().startswith(_NOT_DATA)]
    if not files:
        raise InputError(f"{path}: the folder has no files to read")
    return files


def _check_labels(path: Path, records: list[Labelled]) -> None:
    labels = dict.fromkeys(span.label for record in records for span in record.spans)
    if len(labels) > MAX_LABELS:
        raise InputError(
            f"{path}: {len(labels):,} different labels, and the limit is {MAX_LABELS:,}: "
            f"{excerpt(list(labels))}; if these are not the labels, see --tag-column"
        )


def _recognise(path: Path, encoding: str | None) -> LabelledFormat:
    # The reader will come upon any problem again, and report it.
    lines = islice(read_lines(path, encoding, lambda _: None), _SAMPLE_LINES)
    sample = "\n".join(line for _, line in lines)
    if JSON_START.match(sample):
        return LabelledFormat.JSONL
    counts = {format: len(pattern.findall(sample)) for format, pattern in _TELLTALES.items()}
    if not any(counts.values()):
        raise InputError(f"{path}: found no labels of a known format; name the format with --from")
    return max(counts, key=counts.__getitem__)
