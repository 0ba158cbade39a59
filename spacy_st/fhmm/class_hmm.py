"""Timme's class HMM: a generative model whose states each emit a word and a label.

A word's probability in a state is a softmax, over the vocabulary, of the summed weights of its
features. The softmax's denominator depends on the state alone, so it can go into the steps that
lead there: a trained class HMM is then an ordinary `FHMM`, decoded and saved like any other.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._expectation import expected_counts
from .interrupts import raise_if_stopped
from .member import FHMM
from .perceptron import AveragedWeights
from .sequences import Sequences

Floats = NDArray[np.float64]
_TOKENS_FOR_PROGRESS = 2000


class JointLikelihood:
    """Minus log P(words, labels), plus `l2` times the squared weights, as a function of a vector.

    The vector has the weights [feature, state] and then one for each legal step. A "word" is
    a distinct row of features.
    """

    def __init__(self, data: Sequences, legal: NDArray[np.bool_], l2: float) -> None:
        words, numbers = np.unique(data.rows, axis=0, return_inverse=True)
        self.data = replace(data, rows=numbers.reshape(-1, 1).astype(np.int32))
        self.legal, self.l2, self.states = legal, l2, legal.shape[1] - 1
        self.features, columns = np.unique(words[words > 0], return_inverse=True)
        cells = np.nonzero(words)[0], columns
        shape = len(words), len(self.features)
        self.word_features = _scipy().sparse.csr_array((np.ones(len(columns)), cells), shape)

    def __call__(self, vector: Floats) -> tuple[float, Floats]:
        """The loss and its gradient: the counts that the model expects less those in the data."""
        weights, steps = self._split(vector)
        scores = self.word_features @ weights
        emissions, steps = scores - _log_sum(scores, 0), steps - _log_sum(steps, 2)
        total, emitted, taken = self._count(emissions, steps)
        gradient = self._joined(
            np.exp(emissions) * emitted.sum(0) - emitted,
            np.exp(steps) * taken.sum(2, keepdims=True) - taken,
        )
        return self.l2 * np.square(vector).sum() - total, gradient + 2 * self.l2 * vector

    def counts(self, member: FHMM) -> Floats:
        """How often `member` expects each of the vector's features and steps."""
        scores = self.word_features @ member.weights[self.features, : self.states]
        return self._joined(*self._count(scores, member.transitions)[1:])

    def initial_vector(self, counts: Floats) -> Floats:
        """A vector that roughly fits `counts`, by the features that belong to one word alone."""
        vector = np.log1p(counts)
        self._split(vector)[0][self.word_features.sum(0) > 1] = 0
        return vector

    def member(self, vector: Floats, rows: int) -> FHMM:
        weights, steps = self._split(vector)
        steps -= _log_sum(steps, 2)
        steps[:, :, : self.states] -= _log_sum(self.word_features @ weights, 0)
        padded = np.zeros((rows, steps.shape[2]), np.float32)
        padded[self.features, : self.states] = weights
        return FHMM(padded, steps.astype(np.float32))

    def _count(self, scores: Floats, steps: NDArray[Any]) -> tuple[float, Floats, Floats]:
        padded = np.zeros((len(scores), steps.shape[2]), np.float32)
        padded[:, : self.states] = scores
        total, emitted, taken = expected_counts(self.data, padded, steps.astype(np.float32))
        return total, emitted[:, : self.states], taken

    def _joined(self, by_word: Floats, by_step: Floats) -> Floats:
        return np.append(self.word_features.T @ by_word, by_step[self.legal])

    def _split(self, vector: Floats) -> tuple[Floats, Floats]:
        size = len(self.features) * self.states
        steps = np.full(self.legal.shape, -np.inf)
        steps[self.legal] = vector[size:]
        return vector[:size].reshape(-1, self.states), steps


@dataclass(frozen=True)
class ClassHMM:
    """Trains by at most `epochs` steps of L-BFGS. `l2` is the paper's kappa."""

    epochs: int = 100
    l2: float = 0.25

    def __post_init__(self) -> None:
        if not (self.epochs >= 1 and self.l2 > 0):
            raise ValueError(f"epochs and l2 must be above 0: {self}")

    def __call__(
        self,
        member: FHMM,
        data: Sequences,
        bag: NDArray[np.intp],
        rng: np.random.Generator,
        report: Callable[[float], None],
    ) -> FHMM:
        if data.values is not None:
            raise ValueError("a class HMM emits words, so it cannot learn from `evidence`")
        if not data.lengths[bag].any():
            return member
        loss = JointLikelihood(data.take(bag), np.isfinite(member.transitions), self.l2)
        counts = loss.counts(member)
        # The curvature grows with a feature's count. Evening it out saves most of the iterations.
        scales = 1 / np.sqrt(counts + 2 * self.l2)

        def scaled_loss(vector: Floats) -> tuple[float, Floats]:
            raise_if_stopped()
            value, gradient = loss(vector * scales)
            return value, gradient * scales

        sample = data.take(
            bag[: np.cumsum(data.lengths[bag]).searchsorted(_TOKENS_FOR_PROGRESS) + 1]
        )

        def after_step(vector: Floats) -> None:
            # A perceptron with a rate of 0 only counts its mistakes.
            counter = AveragedWeights(loss.member(vector * scales, len(member.weights)))
            report(counter.learn(sample, np.arange(len(sample)), rate=0) / len(sample.rows))

        found = _scipy().optimize.minimize(
            scaled_loss,
            loss.initial_vector(counts) / scales,
            jac=True,
            method="L-BFGS-B",
            callback=after_step,
            options={"maxiter": self.epochs},
        )
        return loss.member(found.x * scales, len(member.weights))


def _scipy() -> Any:
    """Imported late, because a trained class HMM loads and tags without it."""
    try:
        import scipy.optimize
        import scipy.sparse
    except ImportError as error:
        raise ImportError("a class HMM trains with SciPy: pip install 'spacy-st[hmm]'") from error
    return scipy


def _log_sum(scores: Floats, axis: int) -> Floats:
    """The log of a softmax's denominator, or 0 where it has no terms."""
    top = np.nan_to_num(scores.max(axis, keepdims=True), neginf=0)
    return top + np.log(np.maximum(np.exp(scores - top).sum(axis, keepdims=True), 1))
