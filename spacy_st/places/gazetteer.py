"""An open gazetteer file."""

from functools import cache
from pathlib import Path

from ._candidates import Table
from .entries import LEVELS, Level
from .file import read_file

BUNDLED_PATH = Path(__file__).with_name("bundled.gazetteer")
_BUNDLED, _DUMP, _OWN = range(3)

Box = tuple[float, float, float, float]


class Gazetteer:
    """A checked file, or its bytes. `name` is what errors call it."""

    def __init__(self, source: Path | bytes, name: str = "") -> None:
        self.name = name or str(source)
        self.content, self.header, self.arrays = read_file(source, self.name)
        kinds = self.header["kinds"]
        origin = _BUNDLED if source == BUNDLED_PATH else _DUMP
        self.table = Table(
            self.name,
            self.arrays,
            [kind for kind, _ in kinds],
            bytes(LEVELS.get(kind.lower(), Level.SITE) for kind, _ in kinds),
            bytes(_OWN if is_own else origin for _, is_own in kinds),
        )

    def __len__(self) -> int:
        return len(self.arrays["entries"])

    def box(self, entry: int) -> Box | None:
        """An entry's south, north, west and east, if the file has them."""
        boxed = self.arrays["boxed"]
        index = int(boxed.searchsorted(boxed.dtype.type(entry)))
        if index == len(boxed) or boxed[index] != entry:
            return None
        south, north, west, east = self.arrays["boxes"][4 * index : 4 * index + 4].tolist()
        return south, north, west, east


@cache
def bundled() -> Gazetteer:
    """The gazetteer that comes with the package. All pipelines share it."""
    return Gazetteer(BUNDLED_PATH)
