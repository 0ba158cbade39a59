"""What the commands of project.yml share."""

import json
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import typer
from wasabi import table

from spacy_st.cli.outcome import plain_messages
from spacy_st.files import write_atomically

METRICS = Path("metrics")


def run(command: Callable[..., None]) -> None:
    """A user's mistake ends in one line on standard error."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(command)
    with plain_messages():
        app()


def write_json(path: Path, content: Any) -> None:
    write_atomically(path, json.dumps(content, indent=2) + "\n")


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    cells = [[f"{cell:.1f}" if isinstance(cell, float) else cell for cell in row] for row in rows]
    aligns = ["l"] + ["r"] * (len(header) - 1)
    print(f"\n{title}", table(cells, header, divider=True, aligns=aligns, max_col=60, spacing=2))  # type: ignore[arg-type]
