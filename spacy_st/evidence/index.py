"""The inverted index of some passages, with the counts that language models smooth by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ._search import UNORDERED_SPAN
from .passages import Passages, scrambled

# Bounds the work for a very common word: so many candidates on each side of a query.
_REACH = 500
_LAST_PLACE = 2**32 - 1


@dataclass(frozen=True, eq=False)
class Index:
    """An inverted index from words to their mentions in passages.

    `places` order the mentions of a word. Terms are counted apart for each of the `documents`,
    which has a number for each passage.
    """

    passages: Passages
    places: NDArray[np.integer]
    documents: NDArray[np.integer]

    @classmethod
    def of_collection(cls, passages: Passages) -> "Index":
        """Index a collection as one document, in hashed order: any run is a fair sample."""
        places = passages.digests[passages.passage_of] >> np.uint64(32)
        return cls(passages, places, np.zeros(len(passages.digests), np.intp))

    @cached_property
    def postings(self) -> NDArray[np.intp]:
        """The numbers of the mentions, by word and then by place."""
        return np.argsort(_posting_keys(self.passages.words, self.places), kind="stable")

    def ranges(
        self,
        words: NDArray[np.uint32],
        places: NDArray[np.integer],
        first: NDArray[np.integer] | int = 0,
        last: NDArray[np.integer] | int = _LAST_PLACE,
    ) -> NDArray[np.intp]:
        """Find (start, centre, end) in `postings` for words at `places`, within a range."""
        centres = self._keys.searchsorted(_posting_keys(words, places))
        starts = self._keys.searchsorted(_posting_keys(words, first))
        ends = self._keys.searchsorted(_posting_keys(words, last), "right")
        return np.stack([starts.clip(centres - _REACH), centres, ends.clip(0, centres + _REACH)], 1)

    def background(self, queries: "Index", with_pairs: bool) -> NDArray[np.float64]:
        """Give [term, kind]: the background probability of each query term, and of its pair."""
        terms, documents = queries.passages.terms, queries._documents_of_terms
        following = np.roll(terms, -1)
        counts = np.zeros((len(terms), 3))
        counts[:, 0] = _count(self._singles, scrambled(documents, terms))
        if with_pairs:
            counts[:, 1] = _count(self._ordered, scrambled(documents, terms, following))
            counts[:, 2] = _count(self._unordered, _either_way(documents, terms, following))
        return counts / self._sizes[documents, None]

    @cached_property
    def _keys(self) -> NDArray[np.uint64]:
        return _posting_keys(self.passages.words, self.places)[self.postings]

    @cached_property
    def _documents_of_terms(self) -> NDArray[np.integer]:
        return np.repeat(self.documents, np.diff(self.passages.bounds))

    @cached_property
    def _sizes(self) -> NDArray[np.intp]:
        return np.bincount(self._documents_of_terms, minlength=1).clip(1)

    @cached_property
    def _singles(self) -> NDArray[np.uint64]:
        return np.sort(scrambled(self._documents_of_terms, self.passages.terms))

    @cached_property
    def _ordered(self) -> NDArray[np.uint64]:
        return np.sort(scrambled(*self._pairs(1)))

    @cached_property
    def _unordered(self) -> NDArray[np.uint64]:
        keys = np.concatenate([_either_way(*self._pairs(gap)) for gap in range(1, UNORDERED_SPAN)])
        keys.sort()
        return keys

    def _pairs(self, gap: int) -> tuple[NDArray[np.integer], ...]:
        """The document and both terms, wherever two stand this far apart in a passage."""
        terms, bounds = self.passages.terms, self.passages.bounds
        firsts = np.flatnonzero(np.arange(len(terms)) + gap < bounds[1:].repeat(np.diff(bounds)))
        return self._documents_of_terms[firsts], terms[firsts], terms[firsts + gap]


def _posting_keys(
    words: NDArray[np.uint32], places: NDArray[np.integer] | int
) -> NDArray[np.uint64]:
    return words.astype(np.uint64) << np.uint64(32) | np.asarray(places).astype(np.uint64)


def _either_way(
    documents: NDArray[np.integer], one: NDArray[np.integer], other: NDArray[np.integer]
) -> NDArray[np.uint64]:
    return scrambled(documents, np.minimum(one, other), np.maximum(one, other))


def _count(known: NDArray[np.uint64], keys: NDArray[np.uint64]) -> NDArray[np.intp]:
    distinct, inverse = np.unique(keys, return_inverse=True)  # Sorted keys are found much faster.
    return (known.searchsorted(distinct, "right") - known.searchsorted(distinct))[inverse]
