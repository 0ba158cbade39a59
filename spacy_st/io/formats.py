"""The formats that can be tagged and written, and the suffixes that name them."""

from enum import Enum
from pathlib import Path

from ..errors import InputError

STDIN = Path("-")


class InputFormat(str, Enum):
    TEXT = "text"
    LINES = "lines"
    JSONL = "jsonl"
    CSV = "csv"
    TSV = "tsv"
    SPACY = "spacy"
    JSON = "json"
    HTML = "html"
    DOCX = "docx"
    XLSX = "xlsx"
    PARQUET = "parquet"
    PDF = "pdf"


class OutputFormat(str, Enum):
    JSONL = "jsonl"
    CSV = "csv"
    CONLL = "conll"
    SPACY = "spacy"
    HTML = "html"
    TEXT = "text"
    PHRASES = "phrases"
    GEOJSON = "geojson"
    TIMEML = "timeml"
    MAP = "map"


RESOLVED_FORMATS = (OutputFormat.GEOJSON, OutputFormat.TIMEML, OutputFormat.MAP)
INPUT_SUFFIXES = {
    **dict.fromkeys([".txt", ".text", ".md"], InputFormat.TEXT),
    **dict.fromkeys([".jsonl", ".ndjson", ".json"], InputFormat.JSONL),
    ".csv": InputFormat.CSV,
    ".tsv": InputFormat.TSV,
    ".spacy": InputFormat.SPACY,
    **dict.fromkeys([".html", ".htm", ".xhtml"], InputFormat.HTML),
    ".docx": InputFormat.DOCX,
    **dict.fromkeys([".xlsx", ".xlsm"], InputFormat.XLSX),
    ".parquet": InputFormat.PARQUET,
    ".pdf": InputFormat.PDF,
}


class OffsetUnit(str, Enum):
    """What the offsets of labelled JSON count."""

    CHARACTERS = "characters"
    UTF16 = "utf-16"


def output_format_for(path: Path) -> OutputFormat:
    """The format that a file's suffix asks for."""
    suffix = path.suffix.lower().lstrip(".")
    aliases = {"": "jsonl", "json": "jsonl", "ndjson": "jsonl", "htm": "html", "txt": "text"}
    aliases["tml"] = "timeml"
    try:
        return OutputFormat(aliases.get(suffix, suffix))
    except ValueError:
        raise InputError(f"{path}: no output format has this suffix; name one with --to") from None
