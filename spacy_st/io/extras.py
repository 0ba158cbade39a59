"""The libraries that some formats need."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec

from ..errors import InputError
from .problems import excerpt


def is_installed(module: str) -> bool:
    return find_spec(module) is not None


def how_to_install(extra: str) -> str:
    return f'the {extra} extra: in a clone, pip install ".[{extra}]"'


def require(module: str, extra: str, purpose: str) -> None:
    """Refuse `purpose`, which starts the message, unless the module is installed."""
    if not is_installed(module):
        raise InputError(f"{purpose} needs {how_to_install(extra)}")


@contextmanager
def reading_with(module: str, name: str, kind: str) -> Iterator[None]:
    """Read a file with a library of the `formats` extra, to which damage can do anything."""
    require(module, "formats", f"{name}: reading {kind}")
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = excerpt(" ".join(str(error).split()) or type(error).__name__)
        raise InputError(f"{name}: not {kind}, or a damaged one: {cause}") from error
