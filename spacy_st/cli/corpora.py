"""The labelled data that `train` and `evaluate` are given."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from ..errors import InputError
from ..io.labelled import Labelled
from ..io.labelled_files import LabelledFormat, read_labelled
from ..io.problems import Report
from .outcome import FAILED

Corpora = Annotated[
    list[Path],
    typer.Argument(
        metavar="CORPUS...",
        help="Labelled files that `convert` reads, folders of them, and labelling sessions.",
    ),
]
InputFormat = Annotated[
    LabelledFormat | None,
    typer.Option("--from", help="By default, a file's suffix or content tells."),
]


def read_corpora(paths: Iterable[Path], report: Report, **options: Any) -> list[Labelled]:
    """Read files, folders and labelling sessions. The `options` are those of `read_labelled`."""
    paths = list(paths)
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder")
    problems = []

    def note(problem: str) -> None:
        problems.append(problem)
        report(problem)

    records = [record for path in paths for record in read_corpus(path, note, **options)]
    if not records and len(problems) == len(paths) == 1:
        raise typer.Exit(FAILED)  # The one problem has said why.
    if not records:
        raise InputError(f"{', '.join(map(str, paths))}: no labelled text could be read")
    return records


def read_corpus(path: Path, report: Report, **options: Any) -> list[Labelled]:
    """Read one file, folder or labelling session."""
    from ..labelling.history import read_session
    from ..labelling.settings import Settings

    if Settings.exist_in(path):
        return read_session(path)
    return read_labelled(path, report=report, **options)
