"""What every writer does."""

from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, NamedTuple

from ..docs import without_surrogates
from ..records import Annotations, Piece, Record


class Style(NamedTuple):
    """How output should look. Each format takes what it has a use for."""

    title: str = "Places and times"
    bom: bool = False
    coloured: bool = False


class Writer:
    """Writes tagged records in two steps, so that other processes can do most of the work.

    `render` may run in a worker, on a copy that was made just after `start`, and must change
    nothing. Its chunks come to `write` in order.
    """

    def __init__(self, annotations: Annotations, style: Style) -> None:
        self.annotations, self.style = annotations, style

    def start(self, file: BinaryIO, first: Record | None) -> None:
        """Write what comes before the records, of which `first` is the first."""

    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[Any]:
        """Yield a record's output in chunks that can be pickled: by default, bytes."""
        raise NotImplementedError

    def write(self, file: BinaryIO, chunk: Any) -> None:
        """Write one of the chunks."""
        file.write(chunk)

    def finish(self, file: BinaryIO) -> str | None:
        """Complete the file. Returns anything that the user should be told."""
        return None


def encoded(text: str) -> bytes:
    """UTF-8, with U+FFFD for a lone surrogate."""
    try:
        return text.encode("utf8")
    except UnicodeEncodeError:
        return without_surrogates(text).encode("utf8")
