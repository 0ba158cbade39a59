"""The loop of `spacy-st tag`, with its progress. It imports spaCy, so help must not import it."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from tqdm import tqdm

from ..io.formats import STDIN
from ..io.jobs import Workers
from ..io.records import Piece, Record
from ..io.tagger import Tagger, batches
from ..io.writers.base import Writer
from .outcome import Problems

_SECONDS_BEFORE_PROGRESS = 2


def write_records(
    records: Iterable[Record],
    tagger: Tagger,
    workers: Workers | None,
    writer: Writer,
    file: BinaryIO,
    batch_size: int,
    bar: tqdm,
    problems: Problems,
) -> None:
    """Tag and write every record, in this process or in the workers."""

    def report(problem: str) -> None:
        problems(with_option_names(problem))

    if workers is None:
        for batch in batches(records, batch_size):
            for record, pieces in tagger.tag(batch, batch_size, report):
                for chunk in writer.render(record, _counted(record, pieces, bar)):
                    writer.write(file, chunk)
            file.flush()
        return
    for rendered in workers.render(writer, batches(records, batch_size)):
        for problem in rendered.problems:
            report(problem)
        for chunk in rendered.chunks:
            writer.write(file, chunk)
        file.flush()
        bar.update(rendered.size)


def with_option_names(message: str) -> str:
    """Speak of the option where a component speaks of its setting."""
    return re.sub(r"(the )?date[_ ]order\b(?!')", "--date-order", message)


def progress_bar(files: list[Path], shown: bool) -> tqdm:
    """A bar of the bytes read, which appears only if the work takes a while."""
    is_sized = all(file != STDIN and file.is_file() for file in files)
    total = sum(file.stat().st_size for file in files) if is_sized else None
    return tqdm(
        total=total, unit="B", unit_scale=True, delay=_SECONDS_BEFORE_PROGRESS, disable=not shown
    )


def _counted(record: Record, pieces: Iterable[Piece], bar: tqdm) -> Iterator[Piece]:
    for piece in pieces:
        yield piece
        bar.update(record.size * (piece.end - piece.start) // max(len(record.text), 1))
