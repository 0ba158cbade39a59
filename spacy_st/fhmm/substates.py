"""A first division of each tag's tokens among its hidden copies.

Copies that start out equal have equal gradients, and under the perceptron they part by accident.
So the tokens are first clustered by a plain hidden Markov model over their features, trained
with EM along the paths that agree with the labels. All members start from the same clusters,
so that a copy means the same to each when they vote.
"""

from dataclasses import replace

import numpy as np

from ._expectation import expected_counts
from .ensemble import Ensemble
from .member import FHMM
from .sequences import Sequences
from .states import Mask, StateGraph

_ROUNDS = 20
_SAMPLE_TOKENS = 30_000
_MIN_COUNT = 5
_SMOOTHING = 0.1
# A token's features overlap, so together they count as this many independent ones.
_INDEPENDENT_FEATURES = 2


def first_division(graph: StateGraph, data: Sequences, rng: np.random.Generator) -> Mask:
    """The mask of `data`, narrowed to one copy of each tag for each token."""
    order = rng.permutation(len(data))
    sample = data.take(order[: np.cumsum(data.lengths[order]).searchsorted(_SAMPLE_TOKENS) + 1])
    is_common = (
        np.bincount(sample.rows.ravel(), minlength=data.rows.max(initial=0) + 1) >= _MIN_COUNT
    )
    is_common[0] = False
    numbers = (np.cumsum(is_common) * is_common).astype(np.int32)
    model = _clusters(graph, replace(sample, rows=numbers[sample.rows]), numbers.max() + 1, rng)
    marginals = Ensemble.of(graph, [model]).states(replace(data, rows=numbers[data.rows]))[1]
    copies = marginals.reshape(-1, graph.substates).argmax(1)
    return np.eye(graph.substates, dtype=bool)[copies].reshape(marginals.shape) & data.mask


def _clusters(graph: StateGraph, data: Sequences, rows: int, rng: np.random.Generator) -> FHMM:
    model = FHMM.untrained(graph, 1, rows)
    legal = model.transitions.copy()
    power = min(1, _INDEPENDENT_FEATURES / data.rows.shape[1])
    model.weights[1:] = rng.normal(0, power**0.5, model.weights[1:].shape)
    for _ in range(_ROUNDS):
        _, emitted, taken = expected_counts(data, model.weights, model.transitions)
        emitted, taken = emitted + _SMOOTHING, taken + _SMOOTHING
        model.weights[1:] = power * np.log(emitted / emitted.sum(0))[1:]
        model.transitions[:] = legal + np.log(taken / taken.sum(2, keepdims=True))
    return model
