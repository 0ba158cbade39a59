"""Training the ensemble: each member learns from its own sample of the sentences."""

from collections.abc import Callable
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from .ensemble import Ensemble
from .interrupts import map_members, raise_if_stopped
from .member import FHMM
from .perceptron import Perceptron
from .sequences import Sequences
from .states import StateGraph
from .substates import first_division

_TOKENS_FOR_TEMPERATURE = 20_000
_TEMPERATURES = 0.05, 2000.0
_SEARCH_STEPS = 14
_GOLDEN = (5**0.5 - 1) / 2

# Told the member's number and its share of wrong tokens, after each epoch.
Progress = Callable[[int, float], None]


class Learner(Protocol):
    """Trains `member`, which it may change, on the sequences numbered in `bag`."""

    def __call__(
        self,
        member: FHMM,
        data: Sequences,
        bag: NDArray[np.intp],
        rng: np.random.Generator,
        report: Callable[[float], None],
    ) -> FHMM: ...


@dataclass(frozen=True)
class Bagging:
    """Trains `members` FHMMs with `learner`, each on a share `sample_rate` of the sequences.

    `order` is that of the transitions. `seed` fixes the result, whatever the number of threads.
    """

    members: int = 5
    sample_rate: float = 0.8
    order: int = 2
    learner: Learner = field(default_factory=Perceptron)
    seed: int = 0

    def __post_init__(self) -> None:
        if self.members < 1 or not 0 < self.sample_rate <= 1 or self.order not in (1, 2):
            raise ValueError(
                "members must be at least 1, sample_rate above 0 and at most 1, and order 1 or "
                f"2, not {self.members}, {self.sample_rate} and {self.order}"
            )

    def train(
        self,
        graph: StateGraph,
        data: Sequences,
        rows: int,
        *,
        rates: NDArray[np.floating] | None = None,
        start: Callable[[int], FHMM] | None = None,
        n_threads: int = 1,
        progress: Progress | None = None,
    ) -> Ensemble:
        """Train on a table of `rows` features.

        `rates` gives each sequence its own probability of being in a bag, and `start` each member
        the weights that it begins with.
        """
        divided = None
        if graph.substates > 1 and not start:
            division = first_division(graph, data, np.random.default_rng(self.seed))
            divided = replace(data, mask=division)

        def train_member(number: int) -> FHMM:
            rng = np.random.default_rng([self.seed, number])
            chosen = rng.random(len(data)) < (self.sample_rate if rates is None else rates)
            chosen |= not chosen.any()
            member = start(number) if start else FHMM.untrained(graph, self.order, rows)

            def report(error: float) -> None:
                if progress:
                    progress(number, error)

            if divided:  # A first epoch gives each hidden copy its own tokens. Then they may move.
                member = _one_epoch(self.learner)(
                    member, divided, np.flatnonzero(chosen), rng, report
                )
            member = self.learner(member, data, np.flatnonzero(chosen), rng, report)
            unseen = rng.permutation(np.flatnonzero(~chosen))
            unseen = unseen[np.cumsum(data.lengths[unseen]) <= _TOKENS_FOR_TEMPERATURE]
            if len(unseen):
                member.temperature = fit_temperature(graph, member, data.take(unseen))
            return member

        return Ensemble.of(graph, map_members(train_member, self.members, n_threads))


def _one_epoch(learner: Any) -> Learner:
    """Cut a learner down to one epoch. One without such a setting runs in full."""
    has_epochs = is_dataclass(type(learner)) and hasattr(learner, "epochs")
    return replace(learner, epochs=1) if has_epochs else learner


def fit_temperature(graph: StateGraph, member: FHMM, unseen: Sequences) -> float:
    """The temperature that makes unseen labels most probable, by golden-section search."""
    used, rows = np.unique(unseen.rows, return_inverse=True)
    unseen = replace(unseen, rows=rows.reshape(unseen.rows.shape).astype(np.int32))
    alone = Ensemble.of(graph, [replace(member, weights=member.weights[used])])

    def fit(log_temperature: float) -> float:
        raise_if_stopped()
        tempered = replace(alone, temperatures=np.exp([log_temperature], dtype=np.float32))
        likelihoods = tempered.log_likelihoods(unseen)
        # A few sentences that are all right would otherwise ask for certainty.
        return float(likelihoods[np.isfinite(likelihoods)].sum() - np.exp(-log_temperature))

    low, high = np.log(_TEMPERATURES)
    left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
    at_left, at_right = fit(left), fit(right)
    for _ in range(_SEARCH_STEPS):
        if at_left > at_right:
            high, right, at_right = right, left, at_left
            left = high - _GOLDEN * (high - low)
            at_left = fit(left)
        else:
            low, left, at_left = left, right, at_right
            right = low + _GOLDEN * (high - low)
            at_right = fit(right)
    return float(np.exp((low + high) / 2))
