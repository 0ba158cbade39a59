"""Algorithm 1: training one FHMM with the averaged perceptron."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._perceptron import PerceptronEpoch
from .interrupts import slices
from .member import FHMM, aligned_zeros, with_room
from .sequences import Sequences


class AveragedWeights:
    """A member while it learns. It changes `member` in place, and can give its average."""

    def __init__(self, member: FHMM) -> None:
        self.member = member
        self._weight_offsets = aligned_zeros(member.weights.shape, np.float32)
        self._table_offsets = np.zeros_like(member.transitions)
        self._seen = 0

    def learn(
        self, data: Sequences, order: NDArray[np.integer], rate: float = 1.0, margin: float = 0.0
    ) -> int:
        """Visit the sequences with these numbers, and count the tokens that were wrong."""
        weights = self.member.weights, self._weight_offsets
        table = self.member.transitions, self._table_offsets
        epoch = PerceptronEpoch(data, *weights, *table, self._seen, rate, margin)
        try:
            return sum(epoch.run(part) for part in slices(data, order, self.member.transitions))
        finally:
            self._seen = epoch.seen

    def set_rows(self, first: int, weights: NDArray[np.float32]) -> None:
        """Give features that were not in use their starting weights, making room for them."""
        end = first + len(weights)
        self.member.weights = with_room(self.member.weights, end)
        self._weight_offsets = with_room(self._weight_offsets, end)
        self.member.weights[first:end] = weights

    def average(self, *, last: bool = False) -> FHMM:
        """Average the weights over all steps so far. The `last` call reuses the working memory."""
        share = np.float32(-1 / max(self._seen, 1))
        weights = np.multiply(self._weight_offsets, share, self._weight_offsets if last else None)
        weights += self.member.weights
        transitions = self.member.transitions + self._table_offsets * share
        return FHMM(weights, transitions, self.member.temperature)


@dataclass(frozen=True)
class Perceptron:
    """The paper's learner: the averaged structured perceptron.

    It stops after `epochs`, or when the share of wrong tokens in an epoch is under `tolerance`.
    With a `margin`, the labels must beat every other path by that much for each wrong token.
    """

    epochs: int = 100
    tolerance: float = 1e-10
    margin: float = 0.0
    learn_rate: float = 1.0

    def __post_init__(self) -> None:
        if self.epochs < 1 or self.margin < 0 or not self.learn_rate > 0:
            raise ValueError(f"epochs and learn_rate must be above 0, margin at least 0: {self}")

    def __call__(
        self,
        member: FHMM,
        data: Sequences,
        bag: NDArray[np.intp],
        rng: np.random.Generator,
        report: Callable[[float], None],
    ) -> FHMM:
        weights = AveragedWeights(member)
        tokens = max(int(data.lengths[bag].sum()), 1)
        for _ in range(self.epochs):
            errors = weights.learn(data, rng.permutation(bag), self.learn_rate, self.margin)
            report(errors / tokens)
            if errors / tokens < self.tolerance:
                break
        return weights.average(last=True)
