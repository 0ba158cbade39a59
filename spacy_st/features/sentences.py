"""Documents as the model sees them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ORTH, TAG
from spacy.tokens import Doc, Span

from ..fhmm.sequences import bounds_of
from ._sentences import cut, pattern_hints
from ._words import COLUMNS
from .lexicon import Lexicon
from .patterns import pattern_tokens


@dataclass(frozen=True)
class Sentences:
    """The tokens of some documents, laid end to end and without the whitespace.

    `bounds` counts rows of `attributes`. `positions` says where each of them stands among all
    tokens, whitespace too, which is how `document_bounds` counts.
    """

    attributes: NDArray[np.uint32]
    bounds: NDArray[np.int32]
    positions: NDArray[np.int32]
    document_bounds: NDArray[np.int32]

    @classmethod
    def of(cls, docs: Sequence[Doc], lexicon: Lexicon, with_pos: bool = False) -> "Sentences":
        document_bounds = bounds_of([len(doc) for doc in docs])
        strings = [doc.vocab.strings for doc in docs]
        attributes = lexicon.words.describe(token_values(docs, ORTH), document_bounds, strings)
        positions, bounds = cut(attributes, document_bounds, lexicon)
        attributes = attributes[: len(positions)]
        if with_pos:
            attributes[:, COLUMNS["pos"]] = token_values(docs, TAG)[positions]
        sentences = cls(attributes, bounds, positions, document_bounds)
        sentences.mark_patterns(docs)
        return sentences

    def mark_patterns(self, docs: Sequence[Doc]) -> None:
        """Fill the attribute `pattern`, from the documents that these were made of."""
        if not (rows := pattern_hints(self.attributes)):
            return
        column, hints = self.column("pattern"), self.positions[rows]
        owners = (self.document_bounds.searchsorted(hints, "right") - 1).tolist()
        for number, own in groupby(zip(owners, hints.tolist(), strict=True), itemgetter(0)):
            before = int(self.document_bounds[number])
            for start, end, kind in pattern_tokens(docs[number], [i - before for _, i in own]):
                first, last = self.positions.searchsorted([before + start, before + end])
                column[first:last] = 2 * kind + 1
                column[first] = 2 * kind

    def __len__(self) -> int:
        return len(self.bounds) - 1

    def column(self, name: str) -> NDArray[np.uint32]:
        return self.attributes[:, COLUMNS[name]]

    def part(self, first: int, end: int) -> "Sentences":
        """Sentences `first` to `end`, in the same memory."""
        tokens = slice(self.bounds[first], self.bounds[end])
        bounds = self.bounds[first : end + 1] - self.bounds[first]
        attributes, positions = self.attributes[tokens], self.positions[tokens]
        return Sentences(attributes, bounds, positions, self.document_bounds)

    def span(self, docs: Sequence[Doc], start: int, end: int) -> Span:
        """Rows `start` to `end` of `attributes`, in the documents that they were made of."""
        first, last = self.positions[[start, end - 1]]
        number = self.document_bounds.searchsorted(first, "right") - 1
        before = self.document_bounds[number]
        return docs[number][first - before : last + 1 - before]


def token_values(docs: Sequence[Doc], attribute: int) -> NDArray[np.uint64]:
    """One of spaCy's attributes for every token."""
    return np.concatenate([np.empty(0, np.uint64), *(doc.to_array([attribute]) for doc in docs)])
