"""The ways of choosing questions that the simulation compares."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..fhmm.ensemble import Ensemble
from .oracle import Oracle, Stretch
from .selection import diverse_batch, rank
from .utility import sequence_vote_entropy

RANDOM_PART = 3  # About as long as the parts that uncertainty chooses.

# Gives up to so many questions, the best first. The ensemble is trained only if it is called for.
Chooser = Callable[[Oracle, Callable[[], Ensemble], np.random.Generator, int], list[Stretch]]


def random_sentences(
    oracle: Oracle, ensemble: Callable[[], Ensemble], rng: np.random.Generator, count: int
) -> list[Stretch]:
    return [
        oracle.whole(example) for example in rng.permutation(oracle.unfinished())[:count].tolist()
    ]


def by_vote_entropy(
    oracle: Oracle, ensemble: Callable[[], Ensemble], rng: np.random.Generator, count: int
) -> list[Stretch]:
    """Choose the sentences of the highest vote entropy: lines 3 and 4 of Algorithm 2."""
    unfinished = oracle.unfinished()
    utilities = sequence_vote_entropy(ensemble(), oracle.pool)[unfinished]
    best = unfinished[np.argsort(-utilities, kind="stable")[:count]]
    return [oracle.whole(example) for example in best.tolist()]


def random_parts(
    oracle: Oracle, ensemble: Callable[[], Ensemble], rng: np.random.Generator, count: int
) -> list[Stretch]:
    """Choose random parts: a control, to tell asking about parts from choosing them well."""
    tokens = rng.permutation(np.flatnonzero(oracle.is_open))[:count]
    examples = oracle.pool.bounds.searchsorted(tokens, "right") - 1
    starts = tokens - oracle.pool.bounds[examples]
    ends = np.minimum(starts + RANDOM_PART, oracle.pool.lengths[examples])
    return [Stretch(*part) for part in np.stack([examples, starts, ends], 1).tolist()]


def by_uncertainty(
    oracle: Oracle,
    ensemble: Callable[[], Ensemble],
    rng: np.random.Generator,
    count: int,
    *,
    parts: bool,
    diverse: bool,
) -> list[Stretch]:
    unfinished = oracle.unfinished()
    ranking = rank(ensemble(), oracle.pool.take(unfinished), partial=parts)
    if diverse:
        words = oracle.words[oracle.pool.tokens_of(unfinished)]
        best = diverse_batch(ranking, words, count, oracle.words_answered())
    else:
        best = ranking.order[:count].tolist()
    return [Stretch(int(unfinished[number]), *ranking.parts[number].tolist()) for number in best]


@dataclass(frozen=True)
class Strategy:
    """A query strategy. The paper's ask about one sentence a round, and ours about a batch."""

    choose: Chooser
    reweighted: bool = False
    batched: bool = False


PAPER = {
    "nrw-rnd": Strategy(random_sentences),
    "rw-rnd": Strategy(random_sentences, reweighted=True),
    "nrw-utl": Strategy(by_vote_entropy),
    "rw-utl": Strategy(by_vote_entropy, reweighted=True),
}
OURS = {
    "random-parts": Strategy(random_parts, batched=True),
    "sentences": Strategy(partial(by_uncertainty, parts=False, diverse=False), batched=True),
    "diverse-sentences": Strategy(partial(by_uncertainty, parts=False, diverse=True), batched=True),
    "parts": Strategy(partial(by_uncertainty, parts=True, diverse=False), batched=True),
    "diverse-parts": Strategy(partial(by_uncertainty, parts=True, diverse=True), batched=True),
}
STRATEGIES = PAPER | OURS
BASELINE = "nrw-rnd"
RECOMMENDED = "diverse-parts"
