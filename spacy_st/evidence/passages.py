"""Text as retrieval sees it: passages of terms, and the mentions that can be looked up."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..features._keys import text_key
from ..features.lexicon import Role
from ..features.sentences import Sentences
from ..features.templates import Templates
from ..fhmm.sequences import bounds_of
from ._search import MAX_TERMS

# From the model's own lexicon. spaCy's list would not do, since programs change it as they run.
_STOP_ROLES = Role.FUNCTION, Role.DETERMINER
_CAPITALISED = text_key("Aa")
_BORROWED = np.uint32(0x5BD1E995)  # Keeps a copied feature apart from a token's own.


@dataclass(frozen=True, eq=False)
class Passages:
    """A passage is a sentence, or part of a very long one, without stop words and punctuation.

    Passage i is `terms[bounds[i]:bounds[i + 1]]`, and its digest tells it from all others.
    A mention is a capitalised term: it has a word, a passage and a row of features.
    """

    terms: NDArray[np.uint32]
    bounds: NDArray[np.int32]
    digests: NDArray[np.uint64]
    words: NDArray[np.uint32]
    passage_of: NDArray[np.int32]
    features: NDArray[np.uint32]

    @classmethod
    def joined(cls, parts: Sequence["Passages"]) -> "Passages":
        """Join collections: each distinct passage once, in an order that ignores the given one."""

        def all_of(name: str) -> NDArray[Any]:
            return np.concatenate([getattr(part, name) for part in parts])

        lengths = np.concatenate([np.diff(part.bounds) for part in parts])
        mentions = np.concatenate(
            [np.bincount(part.passage_of, minlength=len(part.digests)) for part in parts]
        )
        digests, kept = np.unique(all_of("digests"), return_index=True)
        chosen = _members(mentions, kept)
        return cls(
            all_of("terms")[_members(lengths, kept)],
            bounds_of(lengths[kept]),
            digests,
            all_of("words")[chosen],
            np.repeat(np.arange(len(kept), dtype=np.int32), mentions[kept]),
            all_of("features")[chosen],
        )

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        arrays = {field.name: getattr(self, field.name) for field in fields(self)}
        return {**arrays, "digests": self.digests.astype("<u8").view("<u4")}

    @classmethod
    def from_arrays(cls, arrays: dict[str, NDArray[Any]], templates: int) -> "Passages":
        """Read saved passages, checking every number, since the search trusts them."""
        terms, digests, words, features = (
            arrays[name].astype(np.uint32, casting="equiv")
            for name in ("terms", "digests", "words", "features")
        )
        bounds, passage_of = (
            arrays[name].astype(np.int32, casting="equiv") for name in ("bounds", "passage_of")
        )
        lengths = np.diff(bounds.astype(np.int64))
        if not (
            bounds.ndim == words.ndim == 1
            and bounds[0] == 0
            and terms.shape == (bounds[-1],)
            and ((lengths > 0) & (lengths <= MAX_TERMS)).all()
            and digests.shape == (2 * len(lengths),)
            and passage_of.shape == words.shape
            and ((passage_of >= 0) & (passage_of < len(lengths))).all()
            and features.shape == (len(words), templates)
        ):
            raise ValueError("the arrays of the collection do not fit together")
        halves = digests.astype("<u4").view("<u8").astype(np.uint64)
        return cls(terms, bounds, halves, words, passage_of, features)


def passages_of(
    sentences: Sentences, templates: Templates
) -> tuple[Passages, NDArray[np.int32], NDArray[np.int32]]:
    """Cut `sentences` into passages, and give the position of each passage and mention."""
    words = sentences.column("word")
    tokens = np.flatnonzero(~np.isin(sentences.column("role"), _STOP_ROLES))
    term_bounds = tokens.searchsorted(sentences.bounds)
    places = _places(np.diff(term_bounds))
    starts = np.flatnonzero(places % MAX_TERMS == 0)
    mentions = np.flatnonzero(sentences.column("form")[tokens] == _CAPITALISED)
    of_sentences = np.add.reduceat(
        scrambled(words, _places(np.diff(sentences.bounds))), sentences.bounds[:-1]
    )
    passages = Passages(
        words[tokens],
        np.append(starts, len(tokens)).astype(np.int32),
        scrambled(of_sentences[term_bounds.searchsorted(starts, "right") - 1], places[starts]),
        words[tokens[mentions]],
        (starts.searchsorted(mentions, "right") - 1).astype(np.int32),
        templates.keys(sentences)[tokens[mentions]] ^ _BORROWED,
    )
    return passages, sentences.positions[tokens[starts]], sentences.positions[tokens[mentions]]


def scrambled(*parts: NDArray[np.integer]) -> NDArray[np.uint64]:
    """A 64-bit hash of the parts, in order. Saved collections hold these: never change it."""
    key = np.ones(len(parts[0]), np.uint64)
    for part in parts:
        key += part.astype(np.uint64)
        key *= np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(31)
    return key


def _places(lengths: NDArray[np.integer]) -> NDArray[np.intp]:
    """For runs of these lengths laid end to end, each item's place in its run."""
    return np.arange(lengths.sum()) - np.repeat(bounds_of(lengths)[:-1], lengths)


def _members(lengths: NDArray[np.integer], runs: NDArray[np.intp]) -> NDArray[np.intp]:
    """The items of the chosen runs."""
    return np.repeat(bounds_of(lengths)[runs], lengths[runs]) + _places(lengths[runs])
