"""One way in for labelled data, whatever its format."""

import re
from enum import Enum
from itertools import islice
from pathlib import Path

from ..errors import InputError
from .conll import read_conll
from .decoding import read_lines
from .folders import files_under
from .inline import read_inline
from .jsonl import JSON_START, read_jsonl
from .labelled import Labelled
from .problems import Report, describe, excerpt, refuse, warn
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
    report: Report = refuse,
) -> list[Labelled]:
    """Read a labelled file, or every one under a folder.

    Without `format`, a file's suffix or else its content tells. Bad records and bad files go to
    `report`, which by default raises `InputError`. `text_field` is for JSON Lines, and
    `tag_column` and `outside` are for CoNLL.
    """

    def read(file: Path) -> list[Labelled]:
        match format or _SUFFIXES.get(file.suffix.lower()) or _recognise(file, encoding):
            case LabelledFormat.CONLL:
                return read_conll(
                    file, tag_column=tag_column, outside=outside, encoding=encoding, report=report
                )
            case LabelledFormat.JSONL:
                return read_jsonl(file, text_field=text_field, encoding=encoding, report=report)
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
