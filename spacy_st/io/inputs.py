"""Records from users' files, folders and standard input."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import cast

from spacy.vocab import Vocab

from ..errors import InputError
from .decoding import MAX_RECORD_CHARACTERS, decode, split_lines
from .docbin import load_docs
from .folders import files_under
from .formats import INPUT_SUFFIXES, STDIN, InputFormat
from .jsonl import JSON_START, json_objects, take_text
from .problems import Report, describe, refuse, warn
from .records import Record
from .tables import TableOptions, read_table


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
        found = files_under(path)
        known = [file for file in found if file.suffix.lower() in ("", *INPUT_SUFFIXES)]
        if not known:
            raise InputError(f"{path}: the folder has no {', '.join(INPUT_SUFFIXES)} files")
        if len(known) < len(found):
            others = sorted({file.suffix for file in set(found).difference(known)})
            warn(f"{path}: passed over the {', '.join(others)} files; name them to tag them")
        files += known
    return files


@dataclass
class Reader:
    """Reads records with one set of options. Without `format`, a file's suffix tells."""

    vocab: Vocab
    format: InputFormat | None = None
    encoding: str | None = None
    text_field: str = "text"
    delimiter: str | None = None
    header_line: int | None = None
    report: Report = refuse

    def read(self, path: Path) -> Iterator[Record]:
        """Stream a file's records. Bad ones are reported, as is a file that cannot be read."""
        try:
            with nullcontext(sys.stdin.buffer) if path == STDIN else path.open("rb") as stream:
                position, seekable = 0, stream.seekable()
                for record in self._records(cast(io.BufferedIOBase, stream), path):
                    record.size = stream.tell() - position if seekable else len(record.text)
                    position += record.size
                    yield record
        except (InputError, OSError) as error:
            self.report(describe(error))

    def _records(self, stream: io.BufferedIOBase, path: Path) -> Iterator[Record]:
        name = "<stdin>" if path == STDIN else str(path)
        origin = {} if path == STDIN else {"file": name}
        format = self.format or INPUT_SUFFIXES.get(path.suffix.lower())
        if format == InputFormat.SPACY:
            for _, doc in load_docs(stream.read(), name, self.vocab):
                fields = {key: value for key, value in doc.user_data.items() if type(key) is str}
                yield Record(doc.text, fields, doc)
            return
        chunks = decode(stream, name, self.encoding, self.report)
        if format is None:
            first = next(chunks, "")
            format = InputFormat.JSONL if JSON_START.match(first) else InputFormat.TEXT
            chunks = chain([first], chunks)
        lines = split_lines(chunks, name, self.report)
        if format == InputFormat.TEXT:
            yield Record(_whole_text(chunks, name), origin)
        elif format == InputFormat.LINES:
            yield from (Record(line, origin | {"line": n}) for n, line in lines if line.strip())
        elif format == InputFormat.JSONL:
            yield from self._json_records(lines, name)
        else:
            options = TableOptions(self.text_field, self.delimiter, self.header_line)
            yield from read_table(lines, name, options, self.report)

    def _json_records(self, lines: Iterator[tuple[int, str]], name: str) -> Iterator[Record]:
        for number, fields in json_objects(lines, name, self.report):
            try:
                text = take_text(fields, self.text_field)
            except InputError as error:
                self.report(f"{name}:{number}: {error}")
            else:
                yield Record(text, fields)


def _whole_text(chunks: Iterable[str], name: str) -> str:
    text = io.StringIO(newline="")
    for chunk in chunks:
        text.write(chunk)
        if text.tell() > MAX_RECORD_CHARACTERS:
            raise InputError(
                f"{name}: the text is over {MAX_RECORD_CHARACTERS:,} characters; "
                "tag it a line at a time with --from lines"
            )
    return text.getvalue()
