from dataclasses import replace

import enumeration as plain
import numpy as np
import pytest

from spacy_st.fhmm._likelihood import LikelihoodEpoch
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.likelihood import AdaptiveWeights, Likelihood
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.sequences import Sequences, bounds_of

STEP = 0.01


def loss(weights, table, data, margin):
    """Minus the log probability of the paths that the mask allows, by listing every path."""
    scores = (weights[data.rows] * data.values[:, :, None]).sum(1)[:, : data.mask.shape[1]]
    every = plain.path_scores(table, scores + margin * ~data.mask)
    agreeing = plain.path_scores(table, np.where(data.mask, scores, -np.inf))
    return np.logaddexp.reduce([*every.values()]) - np.logaddexp.reduce([*agreeing.values()])


def finite_differences(function, array):
    gradient = np.zeros(array.shape)
    for cell in zip(*np.nonzero(np.isfinite(array) & (array != 0)), strict=True):
        change = np.zeros(array.shape)
        change[cell] = STEP
        gradient[cell] = (function(array + change) - function(array - change)) / (2 * STEP)
    return gradient


@pytest.mark.parametrize("graph", plain.GRAPHS, ids=str)
@pytest.mark.parametrize("order, margin", [(1, 0), (1, 1.5), (2, 0)])
def test_a_step_follows_the_gradient_by_finite_differences(graph, order, margin):
    rng = np.random.default_rng(order)
    member = plain.random_member(rng, graph, order)
    mask = rng.random((3, len(graph))) < 0.5
    mask[:, 0] = True
    rows = rng.integers(0, plain.ROWS, (3, 3), dtype=np.int32)
    data = Sequences(rows, bounds_of([3]), mask, rng.uniform(0.5, 2, (3, 3)).astype(np.float32))
    weights, table = member.weights.copy(), member.transitions.copy()
    by_weight = finite_differences(lambda w: loss(w, table, data, margin), weights)
    by_step = finite_differences(lambda t: loss(weights, t, data, margin), table)
    if order == 2:  # Each pair of states has a weight too, which its trigrams share.
        by_step += by_step.sum(0)

    # With such large sums of squares, AdaGrad's step is the gradient itself.
    squares = np.full_like(weights, 1e12)
    table_squares = np.full((len(table) + 1, *table.shape[1:]), 1e12, np.float32)
    arrays = member.weights, squares, member.transitions, table_squares
    LikelihoodEpoch(data, *arrays, 1e6, margin).run(np.zeros(1, np.int32))

    legal = np.isfinite(table)
    assert np.abs(by_weight).max() > 0.05 and np.abs(by_step).max() > 0.05
    np.testing.assert_allclose(weights - member.weights, by_weight, atol=1e-3)
    np.testing.assert_allclose(table[legal] - member.transitions[legal], by_step[legal], atol=1e-3)
    assert np.array_equal(np.isfinite(member.transitions), legal)


def coin_tosses(share):
    """One feature, whose token is a span in this share of the sequences."""
    graph = plain.GRAPHS[1]
    spans = [(token, token + 1, 0) for token in range(int(200 * share))]
    return graph, Sequences(
        np.ones((200, 1), np.int32), bounds_of([1] * 200), graph.mask(200, spans)
    )


def test_probabilities_match_the_data():
    graph, data = coin_tosses(0.7)
    ensemble = Bagging(1, 1.0, 1, Likelihood(epochs=40, l2=0)).train(graph, data, 2)
    assert ensemble.states(replace(data, mask=None))[1][0, 1] == pytest.approx(0.7, abs=0.02)


def test_the_penalty_shrinks_weights():
    graph, data = coin_tosses(0.9)
    free, held = (
        Bagging(1, 1.0, 1, Likelihood(l2=l2)).train(graph, data, 2).weights for l2 in (0, 100)
    )
    assert 0 < np.abs(held).max() < np.abs(free).max() / 2


@pytest.mark.parametrize("allowed", [True, False])
def test_unknown_or_impossible_labels_teach_nothing(allowed):
    graph, data = coin_tosses(0.5)
    weights = AdaptiveWeights(FHMM.untrained(graph, 2, 2))
    weights.learn(replace(data, mask=np.full_like(data.mask, allowed)), np.arange(200), 0.1)
    assert not weights.weights.any() and not weights.table[np.isfinite(weights.table)].any()


def test_the_seed_fixes_the_model_whatever_the_threads():
    graph, data = coin_tosses(0.7)

    def train(seed, n_threads):
        bagging = Bagging(learner=Likelihood(epochs=2), seed=seed)
        return bagging.train(graph, data, 2, n_threads=n_threads).weights.tobytes()

    assert train(0, 1) == train(0, 3) != train(1, 1)


@pytest.mark.parametrize(
    "setting", [{"epochs": 0}, {"l2": -1}, {"margin": float("nan")}, {"learn_rate": 0}]
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(ValueError, match="must be above 0"):
        Likelihood(**setting)
