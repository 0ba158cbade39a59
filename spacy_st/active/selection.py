"""Uncertainty sampling for each token labelled, in batches that do not repeat themselves."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..fhmm.ensemble import Ensemble
from ..fhmm.sequences import Sequences
from .utility import token_uncertainties

# Taking up a question is worth this many tokens. Without it, every part would be one token.
OVERHEAD = 2.0
LONGEST_PART = 8
# A question is a near-duplicate when more than this share of its word trigrams has been asked.
MAX_OVERLAP = 0.5

Words = NDArray[np.integer]  # A number for each token's word, such as `Sentences.column("norm")`.


@dataclass(frozen=True)
class Ranking:
    """The sequences of a pool, ranked: `order` lists them, the most useful first.

    `parts` [sequence, 2] has the (start, end) to ask about, counted from the sequence's first
    token, and `utilities` [sequence] its uncertainty for each token labelled. `uncertainties` has
    a number from 0 to 1 for each token, and `bounds` is the pool's.
    """

    order: NDArray[np.intp]
    parts: NDArray[np.intp]
    utilities: NDArray[np.float64]
    uncertainties: NDArray[np.float32]
    bounds: NDArray[np.int32]


def rank(ensemble: Ensemble, pool: Sequences, *, partial: bool = False) -> Ranking:
    """Rank whole sequences or, if `partial`, the most uncertain part of each."""
    uncertainties = token_uncertainties(ensemble, pool)
    if partial:
        parts = uncertain_parts(uncertainties, pool.bounds)
    else:
        parts = np.stack([np.zeros(len(pool), np.intp), pool.lengths], 1)
    starts, ends = (parts + pool.bounds[:-1, None]).T
    sums = _running_sums(uncertainties)
    utilities = (sums[ends] - sums[starts]) / (ends - starts + OVERHEAD)
    return Ranking(
        np.argsort(-utilities, kind="stable"), parts, utilities, uncertainties, pool.bounds
    )


def uncertain_parts(
    uncertainties: NDArray[np.float32], bounds: NDArray[np.int32]
) -> NDArray[np.intp]:
    """Find each sequence's (start, end) with the most uncertainty for each token labelled."""
    lengths, sums = np.diff(bounds), _running_sums(uncertainties)
    starts = np.arange(len(uncertainties))
    limits = np.repeat(bounds[1:], lengths)
    best, best_ends = np.full(len(uncertainties), -1.0), starts
    for length in range(1, LONGEST_PART + 1):
        ends = np.minimum(starts + length, limits)
        utilities = (sums[ends] - sums[:-1]) / (ends - starts + OVERHEAD)
        best, best_ends = np.maximum(best, utilities), np.where(utilities > best, ends, best_ends)
    firsts = bounds[:-1][lengths > 0]
    tops = np.flatnonzero(
        best == np.repeat(np.maximum.reduceat(best, firsts), lengths[lengths > 0])
    )
    chosen = tops[np.searchsorted(tops, firsts)]
    parts = np.zeros((len(lengths), 2), np.intp)
    parts[lengths > 0] = np.stack([chosen - firsts, best_ends[chosen] - firsts], 1)
    return parts


def diverse_batch(
    ranking: Ranking, words: Words, size: int, answered: Iterable[Words] = ()
) -> list[int]:
    """Choose the `size` sequences to ask about next, or all if there are fewer.

    Uncertainty about a word between the same neighbours counts once, in the batch and the word
    sequences in `answered` together. Near-duplicates are taken only when nothing else is left.
    """
    seen = {trigram for earlier in answered for trigram in _trigrams(earlier)}
    batch: list[int] = []
    repeats: list[int] = []
    # Utilities only fall as the batch grows, so each is worked out again only when it leads.
    # A sorted list is already a heap.
    queue = list(
        zip((-ranking.utilities[ranking.order]).tolist(), ranking.order.tolist(), strict=True)
    )
    checked_at: dict[int, int] = {}
    while queue and len(batch) < size:
        _, number = heapq.heappop(queue)
        tokens, part = slice(*ranking.bounds[number : number + 2]), slice(*ranking.parts[number])
        trigrams = _trigrams(words[tokens])[part]
        is_repeat = np.array([trigram in seen for trigram in trigrams], bool)
        if is_repeat.sum() > MAX_OVERLAP * len(trigrams):
            repeats.append(number)
        elif is_repeat.any() and checked_at.get(number) != len(batch):
            fresh = ranking.uncertainties[tokens][part][~is_repeat]
            heapq.heappush(queue, (-float(fresh.sum()) / (len(trigrams) + OVERHEAD), number))
            checked_at[number] = len(batch)
        else:
            batch.append(number)
            seen.update(trigrams)
    return batch + repeats[: size - len(batch)]


def _trigrams(words: Words) -> list[tuple[int, int, int]]:
    """Each word between its neighbours."""
    padded = [-1, *words.tolist(), -1]
    return list(zip(padded, padded[1:], padded[2:], strict=False))


def _running_sums(uncertainties: NDArray[np.float32]) -> NDArray[np.float64]:
    return np.append(0, uncertainties.cumsum(dtype=np.float64))
