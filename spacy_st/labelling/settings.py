"""What a session labels, and from which model."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from ..errors import InputError
from ..files import write_atomically
from ..io.decoding import read_lines
from ..io.problems import refuse
from ..labels import LABELS
from ..model import file

VERSION = 2
_READABLE_VERSIONS = (1, 2)
NOTHING = "nothing"
MAX_LABELS = 60
_FILE_NAME = "session.json"


@dataclass(frozen=True)
class Settings:
    """The options that a session remembers.

    `start_from` is "nothing", "bundled" or a model's path, and `guidelines` is Markdown. With
    `parts`, a question covers only the uncertain part of its sentence. `version` is the format
    that they were read from.
    """

    labels: tuple[str, ...] = LABELS
    start_from: str = "bundled"
    guidelines: str | None = None
    parts: bool = False
    version: int = field(default=VERSION, compare=False)

    def __post_init__(self) -> None:
        if not 0 < len(self.labels) <= MAX_LABELS:
            raise InputError(f"a session has 1 to {MAX_LABELS} labels, not {len(self.labels)}")
        for label in self.labels:
            if not (isinstance(label, str) and label.strip() and label.isprintable()):
                raise InputError(f"{label!r} cannot be a label")

    @staticmethod
    def exist_in(folder: Path) -> bool:
        return (folder / _FILE_NAME).exists()

    @classmethod
    def read(cls, folder: Path) -> "Settings":
        path = folder / _FILE_NAME
        try:
            stored = json.loads(path.read_bytes())
        except (ValueError, RecursionError):
            stored = None
        match stored:
            case {"version": version} if version not in _READABLE_VERSIONS:
                raise InputError(
                    f"{path}: the session has format {version!r} and this spacy-st reads "
                    f"up to {VERSION}; upgrade it"
                )
            case {
                "labels": [*labels],
                "start_from": str(start),
                "guidelines": str() | None as guidelines,
            } if isinstance(parts := stored.get("parts", False), bool):
                return cls(tuple(labels), start, guidelines, parts, stored.get("version", 1))
        raise InputError(f"{path}: these are not a labelling session's settings")

    def write(self, folder: Path) -> None:
        """Write the settings in today's format."""
        stored = {**asdict(self), "version": VERSION}
        write_atomically(folder / _FILE_NAME, json.dumps(stored, indent=2) + "\n")


def choose_settings(
    folder: Path,
    labels: str | None,
    start_from: str | None,
    guidelines: Path | None,
    parts: bool | None = None,
) -> Settings:
    """Make settings from the command's options. One that is left out stays as it was."""
    old = Settings.read(folder) if Settings.exist_in(folder) else None
    names = old.labels if old else None
    if labels:
        names = tuple(dict.fromkeys(name.strip() for name in labels.split(",") if name.strip()))
    if not start_from and old:
        start_from = old.start_from
    elif not start_from:
        start_from = "bundled" if set(names or ()) <= set(LABELS) else NOTHING
    elif start_from not in ("bundled", NOTHING):
        start_from = str(Path(start_from).resolve())
    known = LABELS if start_from in ("bundled", NOTHING) else file.find(start_from).labels
    text = old.guidelines if old else None
    if guidelines:
        text = "\n".join(line for _, line in read_lines(guidelines, None, refuse))
    if parts is None:
        parts = bool(old and old.parts)
    return Settings(known if names is None else names, start_from, text, parts)
