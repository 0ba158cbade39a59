"""Where a command's output goes."""

import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

import typer

from ..errors import InputError
from ..files import atomic_file, name_write_error
from ..io.formats import STDIN


@contextmanager
def open_output(path: Path | None, inputs: Iterable[Path]) -> Iterator[BinaryIO]:
    """Standard output, or a file that appears only when it is whole. Never one of the inputs."""
    target = _identity(path or sys.stdout)
    for source in inputs:
        if target and target == _identity(sys.stdin if source == STDIN else source):
            raise InputError(f"{source}: this is both an input and the output; write elsewhere")
    try:
        if path is None:
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        elif path.exists() and not path.is_file():
            # A device or a named pipe must be written to, not replaced.
            with path.open("wb") as file:
                yield file
        else:
            with atomic_file(path) as file:
                yield file
    except BrokenPipeError:
        _abandon_standard_output()
        raise typer.Exit from None  # The reader has what it wanted.
    except OSError as error:
        if error.filename is None:
            name_write_error(error, path or "standard output")
            if error.filename and path is None:
                _abandon_standard_output()
        raise


def _abandon_standard_output() -> None:
    """Python's last flush must not fail again."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _identity(file: Path | IO[str]) -> tuple[int, int] | None:
    """What tells a regular file from all others, under any name or link."""
    try:
        status = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
