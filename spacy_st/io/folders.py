"""The files of a folder that a user means."""

import os
from pathlib import Path


def files_under(folder: Path) -> list[Path]:
    """Every file at any depth, in order, apart from hidden ones and editors' lock files."""
    found = []
    for parent, folders, names in os.walk(folder, onerror=_raise):
        folders[:] = [name for name in folders if not name.startswith((".", "__MACOSX"))]
        found += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
    return sorted(path for path in found if path.is_file())


def _raise(error: OSError) -> None:
    raise error
