"""`spacy-st tag`."""

import os
import sys
from contextlib import nullcontext
from enum import Enum
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..io import BATCH_SIZE
from ..io.extras import require
from ..io.formats import RESOLVED_FORMATS, STDIN, InputFormat, OutputFormat, output_format_for
from .destination import open_output
from .options import Encoding, Quotes, TextField
from .outcome import Problems, say

_MOST_TITLE_NAMES = 3


class DateOrder(str, Enum):
    DMY = "DMY"
    MDY = "MDY"
    YMD = "YMD"


class Prefer(str, Enum):
    PAST = "past"
    FUTURE = "future"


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
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", min=1, help="Processes that tag. The output is the same.")
    ] = 1,
    resolve: Annotated[
        bool,
        typer.Option("--resolve", help="Give phrases dates and points. The next eight imply it."),
    ] = False,
    date: Annotated[
        str | None, typer.Option(help="When the texts were written: a date, or now.")
    ] = None,
    date_field: Annotated[
        str | None, typer.Option(help="The field that says when each text was written.")
    ] = None,
    date_order: Annotated[
        DateOrder | None, typer.Option(case_sensitive=False, help="How to read 03/04/2021.")
    ] = None,
    country: Annotated[
        str | None, typer.Option(help="Whose holidays are meant: a code such as US or GB.")
    ] = None,
    prefer: Annotated[
        Prefer | None, typer.Option(help='Which "Friday" is meant. By default, the tense tells.')
    ] = None,
    near: Annotated[
        list[str] | None,
        typer.Option(help="Where the texts are about: a name, or LAT,LON. May be repeated."),
    ] = None,
    near_field: Annotated[
        list[str] | None,
        typer.Option(help="A field that says where each text is about. May be repeated."),
    ] = None,
    gazetteer: Annotated[
        list[Path] | None,
        typer.Option(help="Your own places, from spacy-st gazetteer. May be repeated."),
    ] = None,
    bom: Annotated[
        bool, typer.Option("--bom", help="Start CSV with the mark that tells Excel it is UTF-8.")
    ] = False,
    title: Annotated[
        str | None, typer.Option(help="Of the html or map page. By default, it names the input.")
    ] = None,
) -> None:
    """Tag texts, tables and documents, and turn the phrases into dates and points.

    Exits with 1 if some records were bad and the rest were tagged, and with 2 if it failed.
    """
    output = None if output == STDIN else output
    to_terminal = output is None and sys.stdout.isatty()
    output_format = _choose_format(output_format, output, to_terminal)
    delimiter = _checked_delimiter(delimiter)
    if bom and output_format not in (OutputFormat.CSV, OutputFormat.PHRASES):
        raise InputError(f"--bom is for --to csv and --to phrases, not {output_format.value}")
    if output_format == OutputFormat.MAP:
        require("bokeh", "map", "--to map")

    from ..io.inputs import Reader, input_files
    from ..io.jobs import Workers
    from ..io.records import Record
    from ..io.resolving import Resolving, fixed_date
    from ..io.tagger import Tagger
    from ..io.writers import WRITERS
    from ..io.writers.base import Style
    from .tagging import progress_bar, with_option_names, write_records

    files = input_files(paths or ([] if text else [STDIN]))
    if STDIN in files and sys.stdin.isatty():
        say("Type a text and press Enter. Ctrl-D ends.")
        input_format, batch_size, jobs = input_format or InputFormat.LINES, 1, 1
    if progress is None:
        progress = sys.stderr.isatty() and not to_terminal
    order = date_order.value if date_order else None
    try:
        date = fixed_date(date, order)
    except InputError as error:
        raise InputError(f"--date: {with_option_names(str(error))}") from None
    resolving = Resolving(
        date=date,
        date_field=date_field,
        near=near[0] if near and len(near) == 1 else near or None,
        near_fields=tuple(near_field or ()),
        date_order=order,
        country=country,
        prefer=prefer.value if prefer else None,
        gazetteers=tuple(map(str, gazetteer or ())),
    )
    resolve = resolve or resolving != Resolving() or output_format in RESOLVED_FORMATS
    tagger, problems = Tagger(model, resolving if resolve else None), Problems()
    reader = Reader(
        tagger.nlp.vocab,
        input_format,
        encoding,
        text_field,
        delimiter,
        header_line,
        problems,
        quotes,
        resolving.fields,
    )
    records = chain(map(Record, text or []), chain.from_iterable(map(reader.read, files)))
    coloured = to_terminal and not os.environ.get("NO_COLOR")
    writer = WRITERS[output_format](
        tagger.annotations, Style(title or _title(paths), bom, coloured)
    )
    with (
        Workers(tagger, jobs) if jobs > 1 else nullcontext() as workers,
        open_output(output, [*files, *(gazetteer or ())]) as file,
        progress_bar(files, progress) as bar,
    ):
        first = next(records, None)
        if first is None and problems.count:
            problems.fail("nothing could be read, so nothing was tagged")
        writer.start(file, first)
        records = chain(filter(None, [first]), records)
        write_records(records, tagger, workers, writer, file, batch_size, bar, problems)
        summary = writer.finish(file)
    if summary and output:
        say(f"Wrote {output}. {summary}")
    problems.exit_if_any()


def _title(paths: list[Path] | None) -> str:
    names = [path.absolute().name for path in paths or () if path != STDIN]
    return "Places and times" + f" in {', '.join(names)}" * (0 < len(names) <= _MOST_TITLE_NAMES)


def _choose_format(
    named: OutputFormat | None, output: Path | None, to_terminal: bool
) -> OutputFormat:
    if to_terminal and named in (OutputFormat.SPACY, OutputFormat.MAP):
        raise InputError(f"--to {named.value} is not for a terminal; name an --output")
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
