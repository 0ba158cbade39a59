"""What the commands of project.yml share."""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import typer

from spacy_st.cli.evaluate import print_table
from spacy_st.cli.outcome import plain_messages
from spacy_st.files import write_atomically

__all__ = ["METRICS", "arguments", "print_table", "run", "write_json"]

METRICS = Path("metrics")


def run(command: Callable[..., None]) -> None:
    """Run a function as a command. A user's mistake ends in one line on standard error."""
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.command()(command)
    with plain_messages():
        app(arguments())


def arguments() -> list[str]:
    """Give the script's arguments without project.yml's quotes, which Windows leaves on."""
    return [a[1:-1] if len(a) > 1 and a[0] == a[-1] == '"' else a for a in sys.argv[1:]]


def write_json(path: Path, content: Any) -> None:
    write_atomically(path, json.dumps(content, indent=2) + "\n")
