"""Algorithm 2, query by bagging, with gold labels as the oracle."""

from collections.abc import Iterator
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..fhmm.ensemble import Ensemble
from .oracle import Oracle, Stretch
from .reweighting import reweight
from .settings import Settings
from .strategies import Strategy
from .task import Task


class Checkpoint(NamedTuple):
    """The ensemble after some rounds, and what it has cost, the starting sentences included."""

    round: int
    questions: int
    tokens: int
    ensemble: Ensemble


def query_by_bagging(
    task: Task, strategy: Strategy, settings: Settings, seed: int
) -> Iterator[Checkpoint]:
    """Run Algorithm 2: train, ask what `strategy` chooses, re-weight, and yield checkpoints.

    With one seed, all strategies start from the same sentences. A batched strategy goes on until it
    has labelled as many tokens as `settings.rounds` sentences of mean length would take, and has a
    checkpoint in every round.
    """
    rng = np.random.default_rng(seed)
    oracle = Oracle(task.pool, task.graph)
    for example in rng.permutation(len(oracle.pool))[: settings.start].tolist():
        oracle.ask(oracle.whole(example))
    weights = np.full(settings.start, settings.sample_rate)
    budget = oracle.tokens_labelled + settings.rounds * oracle.pool.lengths.mean()
    for number in count():
        rates = weights if strategy.reweighted else None
        # Random choice needs no model, so most of its rounds train none.
        ensemble = cache(partial(_learn, task, oracle, settings, rates, seed << 32 | number))
        spent = oracle.tokens_labelled >= budget if strategy.batched else number == settings.rounds
        last = spent or not oracle.is_open.any()
        if last or strategy.batched or number % settings.score_every == 0:
            yield Checkpoint(number, len(oracle.answers), oracle.tokens_labelled, ensemble())
        if last:
            return
        # Every answer has a token, so as many questions as tokens are always enough.
        wanted = settings.batch_tokens if strategy.batched else 1
        _ask(oracle, strategy.choose(oracle, ensemble, rng, wanted), wanted)
        weights = reweight(weights, settings.sample_rate, len(oracle.answers) - len(weights))


def _learn(
    task: Task, oracle: Oracle, settings: Settings, rates: NDArray[np.float64] | None, seed: int
) -> Ensemble:
    return settings.bagging(seed).train(task.graph, oracle.training_data(), task.rows, rates=rates)


def _ask(oracle: Oracle, questions: list[Stretch], tokens: int) -> None:
    """Ask in turn, until so many more tokens are labelled."""
    enough = oracle.tokens_labelled + tokens
    for question in questions:
        if oracle.tokens_labelled < enough:
            oracle.ask(question)
