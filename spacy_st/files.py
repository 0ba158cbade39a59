"""Writing files so that a reader never sees half of one."""

import errno
import os
import secrets
import signal
import stat
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_KEPT_NAME_CHARACTERS = 50  # The whole name may be as long as the file system allows.

_partial_files: set[Path] = set()


@contextmanager
def atomic_file(path: Path) -> Iterator[BinaryIO]:
    """Open a binary file that replaces `path` only when the block ends without an error.

    An existing file keeps its permissions and symbolic links, and a read-only one is refused.
    """
    target = Path(os.path.realpath(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    old = target.stat() if target.exists() else None
    # The bits count even for root, who may write anything.
    if old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", str(path))
    name = f".{target.name[:_KEPT_NAME_CHARACTERS]}.{secrets.token_hex(4)}.partial"
    partial, mode = target.with_name(name), 0o600 if old else 0o666
    with on_termination(_remove_partial_files_and_die):
        try:
            _partial_files.add(partial)
            with open(partial, "xb", opener=lambda at, flags: os.open(at, flags, mode)) as file:
                if old:
                    _copy_permissions(old, partial)
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        except OSError as error:
            if str(error.filename) == str(partial):
                error.filename = str(path)
            name_write_error(error, path)
            raise
        finally:
            with suppress(OSError):
                partial.unlink()
            _partial_files.discard(partial)


def write_atomically(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8."""
    with atomic_file(path) as file:
        file.write(content.encode("utf8") if isinstance(content, str) else content)


def name_write_error(error: OSError, path: Path | str) -> None:
    """Give "No space left" and its like the name of the file, which Python leaves out."""
    if error.errno in _WRITE_ERRORS and error.filename is None:
        error.filename = str(path)


@contextmanager
def on_termination(handler: Callable[[int], object]) -> Iterator[None]:
    """Handle SIGTERM and SIGHUP for a while, unless they are already handled or ignored."""
    is_main = threading.current_thread() is threading.main_thread()
    taken = [n for n in _TERMINATIONS if is_main and signal.getsignal(n) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, lambda number, _: handler(number))
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _remove_partial_files_and_die(number: int) -> None:
    for partial in list(_partial_files):
        partial.unlink(missing_ok=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    if hasattr(os, "chown"):
        for owner in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):  # Only root may give a file away.
                os.chown(path, *owner)
    with suppress(OSError):  # Some file systems have no modes.
        path.chmod(stat.S_IMODE(old.st_mode))
