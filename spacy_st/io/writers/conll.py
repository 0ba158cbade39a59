"""CoNLL columns."""

from collections.abc import Iterable, Iterator

from ..conll import to_conll
from ..records import Piece, Record
from .base import Writer, encoded


class ConllWriter(Writer):
    def render(self, record: Record, pieces: Iterable[Piece]) -> Iterator[bytes]:
        for piece in pieces:
            yield encoded(to_conll(piece.doc))
