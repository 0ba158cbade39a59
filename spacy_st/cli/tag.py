"""`spacy-st tag`."""

import sys
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from tqdm import tqdm

from ..errors import InputError
from ..io import BATCH_SIZE
from ..io.formats import STDIN, InputFormat, OutputFormat, output_format_for
from .destination import open_output
from .options import Encoding, Quotes, TextField
from .outcome import Problems, say

if TYPE_CHECKING:
    from ..io.records import Piece, Record

_SECONDS_BEFORE_PROGRESS = 2


def tag(
    paths: Annotated[
        list[Path] | None, typer.Argument(help="Files and folders. By default, standard input (-).")
    ] = None,
    text: Annotated[
        list[str] | None, typer.Option("--text", "-t", help="Tag this text. May be repeated.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write here, not to standard output.")
    ] = None,
    model: Annotated[
        str | None, typer.Option("--model", "-m", help="A trained pipeline: folder or package.")
    ] = None,
    input_format: Annotated[
        InputFormat | None, typer.Option("--from", help="By default, a file's suffix tells.")
    ] = None,
    output_format: Annotated[
        OutputFormat | None,
        typer.Option("--to", help="By default the suffix tells; text on a terminal; else jsonl."),
    ] = None,
    text_field: TextField = "text",
    delimiter: Annotated[
        str | None, typer.Option(help="Between a table's cells. By default, the header tells.")
    ] = None,
    header_line: Annotated[
        int | None,
        typer.Option(min=1, help="Of a table. By default, the first that has the text's column."),
    ] = None,
    quotes: Quotes = None,
    encoding: Encoding = None,
    batch_size: Annotated[
        int, typer.Option(min=1, help="Records tagged at once. 1 answers each line as it comes.")
    ] = BATCH_SIZE,
    progress: Annotated[
        bool | None,
        typer.Option("--progress/--no-progress", help="By default, shown on a terminal."),
    ] = None,
) -> None:
    """Tag text, JSON Lines, CSV, TSV or .spacy files.

    Exits with 1 if some records were bad and the rest were tagged, and with 2 if it failed.
    """
    from ..io.inputs import Reader, input_files
    from ..io.outputs import WRITERS
    from ..io.records import Record
    from ..io.tagger import Tagger

    files = input_files(paths or ([] if text else [STDIN]))
    output = None if output == STDIN else output
    to_terminal = output is None and sys.stdout.isatty()
    output_format = _choose_format(output_format, output, to_terminal)
    delimiter = _checked_delimiter(delimiter)
    if STDIN in files and sys.stdin.isatty():
        say("Type a text and press Enter. Ctrl-D ends.")
        input_format, batch_size = input_format or InputFormat.LINES, 1
    if progress is None:
        progress = sys.stderr.isatty() and not to_terminal
    problems = Problems()
    with open_output(output, files) as file, _progress_bar(files, progress) as bar:
        tagger = Tagger(model)
        reader = Reader(
            tagger.nlp.vocab,
            input_format,
            encoding,
            text_field,
            delimiter,
            header_line,
            problems,
            quotes,
        )
        records = chain(map(Record, text or []), chain.from_iterable(map(reader.read, files)))
        writer = WRITERS[output_format](file, tagger.annotations)
        written = 0
        for record, pieces in tagger.tag(records, batch_size):
            writer.write(record, _counted(record, pieces, bar))
            written += 1
            if written % batch_size == 0:
                file.flush()
        if problems.count and not written:
            raise InputError("nothing could be read, so nothing was tagged")
        writer.finish()
    problems.exit_if_any()


def _choose_format(
    named: OutputFormat | None, output: Path | None, to_terminal: bool
) -> OutputFormat:
    if to_terminal and named == OutputFormat.SPACY:
        raise InputError("a .spacy file is not for a terminal; name an --output")
    if named:
        return named
    if output:
        return output_format_for(output)
    return OutputFormat.TEXT if to_terminal else OutputFormat.JSONL


def _checked_delimiter(delimiter: str | None) -> str | None:
    if delimiter in ("tab", r"\t"):
        return "\t"
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"--delimiter takes one character or the word tab, not {delimiter!r}")
    return delimiter


def _progress_bar(files: list[Path], shown: bool) -> tqdm:
    is_sized = all(file != STDIN and file.is_file() for file in files)
    total = sum(file.stat().st_size for file in files) if is_sized else None
    return tqdm(
        total=total, unit="B", unit_scale=True, delay=_SECONDS_BEFORE_PROGRESS, disable=not shown
    )


def _counted(record: "Record", pieces: Iterable["Piece"], bar: tqdm) -> Iterator["Piece"]:
    for piece in pieces:
        yield piece
        bar.update(record.size * (piece.end - piece.start) // max(len(record.text), 1))
