"""What becomes of a bad record: the caller chooses, by passing a `Report`."""

import logging
from collections.abc import Callable

from ..errors import InputError

Report = Callable[[str], None]
"""Takes a message that starts with the file and line. If it returns, the work goes on."""

LOGGER = logging.getLogger("spacy_st")

_EXCERPT_CHARACTERS = 60


def refuse(message: str) -> None:
    """Stop at the first problem."""
    raise InputError(message)


def warn(message: str) -> None:
    """Log the problem, which by default prints it to standard error, and go on."""
    LOGGER.warning(message)


def describe(error: InputError | OSError) -> str:
    """An error as a message that starts with the file, without Python's error number."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def excerpt(value: object) -> str:
    """Quote a user's value for a message, on one short line."""
    quoted = repr(value)
    return quoted if len(quoted) <= _EXCERPT_CHARACTERS else quoted[:_EXCERPT_CHARACTERS] + "..."
