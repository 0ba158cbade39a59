"""The formats that tagged records are written in, one module each."""

from ..formats import OutputFormat
from .base import Writer
from .conll import ConllWriter
from .csv import CsvWriter, PhrasesWriter
from .docbin import DocBinWriter
from .geojson import GeoJsonWriter
from .html import HtmlWriter
from .jsonl import JsonLinesWriter
from .map import MapWriter
from .text import TextWriter
from .timeml import TimeMlWriter

WRITERS: dict[OutputFormat, type[Writer]] = {
    OutputFormat.JSONL: JsonLinesWriter,
    OutputFormat.CSV: CsvWriter,
    OutputFormat.CONLL: ConllWriter,
    OutputFormat.SPACY: DocBinWriter,
    OutputFormat.HTML: HtmlWriter,
    OutputFormat.TEXT: TextWriter,
    OutputFormat.PHRASES: PhrasesWriter,
    OutputFormat.GEOJSON: GeoJsonWriter,
    OutputFormat.TIMEML: TimeMlWriter,
    OutputFormat.MAP: MapWriter,
}
