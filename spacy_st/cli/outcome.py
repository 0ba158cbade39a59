"""Messages on standard error, and the exit status."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer
from tqdm import tqdm

from ..errors import InputError
from ..files import on_termination
from ..io.problems import LOGGER, describe

SOME_BAD_RECORDS = 1
FAILED = 2

# Without its thread, a signal can only go to the main one, and so always ends a wait for input.
tqdm.monitor_interval = 0


def say(message: str) -> None:
    """Print one line, above any progress bar. File names may hold anything, so escape it."""
    line = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in message)
    tqdm.write(line, file=sys.stderr)


@contextmanager
def plain_messages() -> Iterator[None]:
    """Print warnings with `say`, and end with one line on a user's mistake."""
    handler = _SayHandler(logging.WARNING)
    LOGGER.addHandler(handler)
    try:
        # By default a signal ends Python at once, with no chance to stop workers or tidy up.
        with on_termination(lambda number: sys.exit(128 + number)):
            yield
    except (InputError, OSError) as error:
        say(f"error: {describe(error)}")
        sys.exit(FAILED)
    finally:
        LOGGER.removeHandler(handler)


class _SayHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(f"warning: {record.getMessage()}")


class Problems:
    """A `Report` that prints each problem, goes on, and remembers to fail at the end."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, message: str) -> None:
        self.count += 1
        say(message)

    def fail(self, message: str) -> NoReturn:
        """End a command that could do nothing. A lone problem has already said why."""
        if self.count != 1:
            say(f"error: {message}")
        raise typer.Exit(FAILED)

    def exit_if_any(self) -> None:
        if self.count:
            say(f"{self.count:,} problem{'s' * (self.count > 1)}; the rest was processed")
            raise typer.Exit(SOME_BAD_RECORDS)
