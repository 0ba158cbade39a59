"""Training one FHMM as a conditional random field, the learner of Adafre and de Rijke."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._likelihood import LikelihoodEpoch
from .interrupts import slices
from .member import FHMM, with_room
from .sequences import Sequences

# AdaGrad's sums start above zero, or the faintest gradient would take a full step.
_FIRST_SQUARE = 0.1
# Trained weights are stored on about the perceptron's scale, so that it too can go on from them.
_TEMPERATURE = 64.0


class AdaptiveWeights:
    """A member while it learns by AdaGrad. It works at temperature 1, on a copy."""

    def __init__(self, member: FHMM) -> None:
        self._temperature = np.float32(member.temperature)
        self.weights = member.weights / self._temperature
        self.table = member.transitions / self._temperature
        self._squares = np.full_like(self.weights, _FIRST_SQUARE)
        history, size, width = self.table.shape
        self._table_squares = np.full((history + 1, size, width), _FIRST_SQUARE, np.float32)

    def learn(
        self, data: Sequences, order: NDArray[np.integer], rate: float, margin: float = 0.0
    ) -> int:
        """Visit the sequences with these numbers, and count the tokens that were wrong."""
        arrays = self.weights, self._squares, self.table, self._table_squares
        epoch = LikelihoodEpoch(data, *arrays, rate, margin)
        return sum(epoch.run(part) for part in slices(data, order, self.table))

    def shrink(self, rate: float, l2: float) -> None:
        """AdaGrad's proximal step for the penalty l2 / 2 times each feature weight squared."""
        factors = np.sqrt(self._squares)
        factors /= factors + np.float32(rate * l2)
        self.weights *= factors

    def set_rows(self, first: int, weights: NDArray[np.float32]) -> None:
        """Give features that were not in use their starting weights, making room for them."""
        end = first + len(weights)
        self.weights = with_room(self.weights, end)
        self._squares = with_room(self._squares, end, _FIRST_SQUARE)
        self.weights[first:end] = weights / self._temperature

    def average(self, *, last: bool = False) -> FHMM:
        """Give the member as it stands, since steps that shrink need no averaging."""
        scale = self._temperature
        weights = np.multiply(self.weights, scale, self.weights if last else None)
        return FHMM(weights, self.table * scale, float(scale))


@dataclass(frozen=True)
class Likelihood:
    """Maximises the probability of the paths that agree with the labels, less an `l2` penalty.

    With a `margin`, every other path gains that much for each wrong token while learning.
    """

    epochs: int = 10
    l2: float = 0.3
    margin: float = 0.0
    learn_rate: float = 0.1

    def __post_init__(self) -> None:
        if not (self.epochs >= 1 and self.learn_rate > 0 and self.l2 >= 0 and self.margin >= 0):
            raise ValueError(
                f"epochs and learn_rate must be above 0, l2 and margin at least 0: {self}"
            )

    def __call__(
        self,
        member: FHMM,
        data: Sequences,
        bag: NDArray[np.intp],
        rng: np.random.Generator,
        report: Callable[[float], None],
    ) -> FHMM:
        weights = AdaptiveWeights(member)
        tokens = max(int(data.lengths[bag].sum()), 1)
        for _ in range(self.epochs):
            weights.shrink(self.learn_rate, self.l2)
            report(weights.learn(data, rng.permutation(bag), self.learn_rate, self.margin) / tokens)
        return FHMM(weights.weights * _TEMPERATURE, weights.table * _TEMPERATURE, _TEMPERATURE)
