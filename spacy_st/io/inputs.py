"""Records from users' files, folders and standard input."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from spacy.vocab import Vocab

from ..errors import InputError
from .binary import binary_format
from .compression import Unpacked, format_suffix
from .decoding import MAX_RECORD_CHARACTERS, decode, split_lines
from .docbin import load_docs
from .extras import how_to_install, is_installed
from .fields import take_text
from .folders import files_under
from .formats import INPUT_SUFFIXES, STDIN, InputFormat
from .problems import Report, describe, refuse, warn
from .readers.docx import read_docx
from .readers.html import HTML_START, visible_text
from .readers.json import JSON_START, Numbered, read_json, unwrapped
from .readers.parquet import read_parquet
from .readers.pdf import read_pdf
from .readers.tables import TableOptions, read_table
from .readers.xlsx import read_xlsx
from .records import Record

_LIBRARIES = {
    InputFormat.DOCX: "docx",
    InputFormat.XLSX: "openpyxl",
    InputFormat.PARQUET: "pyarrow",
    InputFormat.PDF: "pypdf",
}
_OUR_PAGE = re.compile(rb'<meta name="generator" content="spacy-st">|<title>displaCy</title>')
_OUR_PHRASES = re.compile(
    rb'[^\n]*"sentence","start","end","text","label","score","relation","anchor",'
    rb'[^\n]*"other_fields"\r\n'
)
# What tells each kind of output, and how many of a file's first bytes to look in.
_OUR_OUTPUTS = {
    InputFormat.HTML: (_OUR_PAGE.search, 300),
    InputFormat.CSV: (_OUR_PHRASES.match, 1 << 14),
}


def input_files(paths: Iterable[Path]) -> list[Path]:
    """The files to read. Of a folder, those with a known suffix or none."""
    files = []
    for path in paths:
        if path == STDIN and sys.stdin is None:
            raise InputError("standard input is closed; name the files to read")
        if path == STDIN or not path.is_dir():
            if path != STDIN:
                path.stat()  # A mistyped name stops the run before any work is done.
            files.append(path)
            continue
        found = [file for file in files_under(path) if not _is_our_output(file)]
        suffixes = {format_suffix(file) for file in found}
        unknown = suffixes.difference(["", *INPUT_SUFFIXES])
        lacking = {suffix for suffix in suffixes - unknown if _lacks_library(suffix)}
        known = [file for file in found if format_suffix(file) not in unknown | lacking]
        if lacking:
            listed = ", ".join(sorted(lacking))
            warn(f"{path}: passed over the {listed} files, which need {how_to_install('formats')}")
        if not known:
            raise InputError(
                f"{path}: the folder has no files to read, such as .txt, .jsonl or .csv"
            )
        if unknown:
            warn(
                f"{path}: passed over the {', '.join(sorted(unknown))} files; name them to tag them"
            )
        files += known
    return files


def _lacks_library(suffix: str) -> bool:
    library = _LIBRARIES.get(INPUT_SUFFIXES.get(suffix, InputFormat.TEXT))
    return library is not None and not is_installed(library)


def _is_our_output(file: Path) -> bool:
    """A page, a map or a table of phrases that an earlier run wrote is not to be tagged."""
    format = INPUT_SUFFIXES.get(file.suffix.lower())
    if format not in _OUR_OUTPUTS:
        return False
    recognise, head_bytes = _OUR_OUTPUTS[format]
    with suppress(OSError), file.open("rb") as stream:
        return bool(recognise(stream.read(head_bytes)))
    return False


@dataclass
class Reader:
    """Reads records with one set of options. Without `format`, a file's suffix tells.

    A file is known by its first bytes if it is compressed or binary, or has no known suffix.
    """

    vocab: Vocab
    format: InputFormat | None = None
    encoding: str | None = None
    text_field: str = "text"
    delimiter: str | None = None
    header_line: int | None = None
    report: Report = refuse
    quotes: bool | None = None
    needed_columns: tuple[str, ...] = ()

    def read(self, path: Path) -> Iterator[Record]:
        """Stream a file's records. Bad ones are reported, as is a file that cannot be read."""
        try:
            with nullcontext(sys.stdin.buffer) if path == STDIN else path.open("rb") as stream:
                position, seekable = 0, stream.seekable()
                for record in self._records(stream, path):
                    record.size = max(stream.tell() - position, 0) if seekable else len(record.text)
                    position += record.size
                    yield record
        except (InputError, OSError) as error:
            self.report(describe(error))

    def _records(self, stream: BinaryIO, path: Path) -> Iterator[Record]:
        name = "<stdin>" if path == STDIN else str(path)
        origin = {} if path == STDIN else {"file": name}
        content = Unpacked(stream, name)
        format = self.format or INPUT_SUFFIXES.get(format_suffix(path))
        if format == InputFormat.SPACY:
            return self._docs(content.readall(), name)
        if not self.format and (found := binary_format(content)):
            return self._binary_records(*found, name, origin)
        if format is not None and format in _LIBRARIES:
            return self._binary_records(format, content.seekable_file(), name, origin)
        return self._text_records(
            format, decode(content, name, self.encoding, self.report), name, origin
        )

    def _docs(self, content: bytes, name: str) -> Iterator[Record]:
        for source, doc in load_docs(content, name, self.vocab):
            fields = {key: value for key, value in doc.user_data.items() if type(key) is str}
            yield Record(doc.text, fields, doc, source=source)

    def _binary_records(
        self, format: InputFormat, file: BinaryIO, name: str, origin: dict[str, str]
    ) -> Iterator[Record]:
        if format == InputFormat.XLSX:
            yield from read_xlsx(file, name, self._table_options(), self.report)
        elif format == InputFormat.PARQUET:
            yield from self._object_records(read_parquet(file, name), name)
        else:
            blocks = (read_pdf if format == InputFormat.PDF else read_docx)(file, name)
            text = _whole_text((f"{block}\n\n" for block in blocks), name, "split the document")
            yield Record(text.rstrip(), origin, source=name)

    def _text_records(
        self, format: InputFormat | None, chunks: Iterator[str], name: str, origin: dict[str, str]
    ) -> Iterator[Record]:
        if format is None:
            first = next(chunks, "")
            starts = {InputFormat.JSONL: JSON_START, InputFormat.HTML: HTML_START}
            format = next((key for key in starts if starts[key].match(first)), InputFormat.TEXT)
            chunks = chain([first], chunks)
        lines = split_lines(chunks, name, self.report)
        if format == InputFormat.TEXT:
            text = _whole_text(chunks, name, "tag it a line at a time with --from lines")
            yield Record(text, origin, source=name)
        elif format == InputFormat.HTML:
            markup = _whole_text(chunks, name, "split the page")
            yield Record(visible_text(markup), origin, source=name)
        elif format == InputFormat.LINES:
            for number, line in lines:
                if line.strip():
                    yield Record(line, origin | {"line": number}, source=f"{name}:{number}")
        elif format in (InputFormat.JSONL, InputFormat.JSON):
            yield from self._object_records(read_json(chunks, name, self.report), name)
        else:
            yield from read_table(lines, name, self._table_options(), self.report)

    def _table_options(self) -> TableOptions:
        return TableOptions(
            self.text_field, self.delimiter, self.header_line, self.quotes, self.needed_columns
        )

    def _object_records(self, objects: Iterable[Numbered], name: str) -> Iterator[Record]:
        for number, fields in unwrapped(objects, self.text_field):
            try:
                text = take_text(fields, self.text_field)
            except InputError as error:
                self.report(f"{name}:{number}: {error}")
            else:
                yield Record(text, fields, source=f"{name}:{number}")


def _whole_text(chunks: Iterable[str], name: str, advice: str) -> str:
    parts, length = [], 0
    for chunk in chunks:
        parts.append(chunk)
        if (length := length + len(chunk)) > MAX_RECORD_CHARACTERS:
            limit = f"{MAX_RECORD_CHARACTERS:,}"
            raise InputError(f"{name}: the text is over {limit} characters; {advice}")
    return "".join(parts)
