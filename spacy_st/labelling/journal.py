"""A JSON Lines file that only grows, and survives a crash or a full disk in mid-line."""

import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError


def json_line(record: Any) -> bytes:
    return json.dumps(record, ensure_ascii=False).encode() + b"\n"


class Journal:
    """An append-only file. Anyone may read it, and its one writer does so before appending."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._size = 0
        self._ends_in_newline = True

    def read(self) -> Iterator[tuple[int, Any]]:
        """Yield numbered records. A last line that was cut short was never confirmed: drop it."""
        self._size = 0
        with self.path.open("rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    if line.strip():
                        yield number, json.loads(line)
                except (json.JSONDecodeError, UnicodeError, RecursionError):
                    if not line.endswith(b"\n"):
                        return
                    raise InputError(
                        f"{self.path}:{number}: the line is damaged; mend or delete it"
                    ) from None
                self._size += len(line)
                self._ends_in_newline = line.endswith(b"\n")

    def append(self, records: Iterable[Any]) -> None:
        """Add records and sync them to the disk. If this raises `OSError`, none was added."""
        data = b"\n" * (not self._ends_in_newline) + b"".join(map(json_line, records))
        try:
            with self.path.open("ab") as file:
                file.truncate(self._size)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        except OSError:
            with suppress(OSError):
                os.truncate(self.path, self._size)
            raise
        self._size += len(data)
        self._ends_in_newline = True
