import _thread
import threading
from dataclasses import replace

import enumeration as plain
import numpy as np
import pytest

from spacy_st.fhmm import interrupts
from spacy_st.fhmm.bagging import Bagging, fit_temperature
from spacy_st.fhmm.likelihood import Likelihood
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.perceptron import AveragedWeights, Perceptron
from spacy_st.fhmm.sequences import Sequences, bounds_of

GRAPH = plain.GRAPHS[1]


def labelled(rng, count):
    parts = [plain.random_sequence(rng, GRAPH, masked=True) for _ in range(count)]
    mask = np.concatenate([part.mask for part in parts])
    mask[:, :2] = np.eye(2, dtype=bool)[rng.integers(0, 2, len(mask))]  # Outside or B-X.
    rows = np.concatenate([part.rows for part in parts])
    return Sequences(rows, bounds_of([len(part.rows) for part in parts]), mask)


def plain_update(member, sequence, margin):
    scores = plain.emissions(member, replace(sequence, mask=None)) + margin * ~sequence.mask
    totals = plain.path_scores(member.transitions, scores)
    agreeing = [p for p in totals if sequence.mask[np.arange(len(p)), p].all()]
    for path, sign in ((max(agreeing, key=totals.get), 1), (max(totals, key=totals.get), -1)):
        for rows, state in zip(sequence.rows, path, strict=True):
            np.add.at(member.weights, (rows[rows > 0], state), sign)
        for before, last, state in plain.steps(member.transitions, path):
            member.transitions[before, last, state] += sign
            if len(member.transitions) > 1:
                member.transitions[:, last, state] += sign


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("margin", [0, 2])
def test_lazy_averaging_is_the_plain_mean(order, margin):
    data = labelled(np.random.default_rng(0), 12)
    fast, slow = (plain.random_member(np.random.default_rng(1), GRAPH, order) for _ in range(2))
    lazy = AveragedWeights(fast)
    snapshots = []
    for _ in range(2):
        lazy.learn(data, np.arange(12), margin=margin)
        for index in range(12):
            plain_update(slow, data.take([index]), margin)
            snapshots.append((slow.weights.copy(), slow.transitions.copy()))
    average = lazy.average()
    np.testing.assert_allclose(average.weights, np.mean([w for w, _ in snapshots], 0), atol=1e-4)
    np.testing.assert_allclose(
        average.transitions, np.mean([t for _, t in snapshots], 0), atol=1e-4
    )


def test_unknown_tokens_teach_nothing():
    data = labelled(np.random.default_rng(0), 10)
    weights = AveragedWeights(FHMM.untrained(GRAPH, 2, plain.ROWS))
    assert weights.learn(replace(data, mask=np.ones_like(data.mask)), np.arange(10)) == 0
    assert not weights.average().weights.any()


@pytest.mark.parametrize("order, learnt", [(1, False), (2, True)])
def test_only_second_order_can_count_to_two(order, learnt):
    graph = plain.GRAPHS[0]
    spans = [(i, i + 2, 0) for i in range(0, 12, 4)]
    data = Sequences(np.ones((12, 1), np.int32), bounds_of([12]), graph.mask(12, spans))
    ensemble = Bagging(1, 1.0, order, Perceptron(margin=2)).train(graph, data, 2)
    found = ensemble.spans(replace(data, mask=None), "bvs").extents
    assert (found.tolist() == [list(span) for span in spans]) == learnt


def test_training_stops_when_nothing_is_wrong():
    rows = np.array([[1], [2]], np.int32)
    data = Sequences(rows, bounds_of([2]), GRAPH.mask(2, [(1, 2, 0)]))
    errors = []
    Bagging(members=1).train(GRAPH, data, 3, progress=lambda _, error: errors.append(error))
    assert errors[0] == 0.5 and errors[-1] == 0 and len(errors) < 5


def test_the_seed_fixes_the_model_whatever_the_threads():
    data = labelled(np.random.default_rng(0), 40)

    def train(seed, n_threads):
        bagging = Bagging(learner=Perceptron(epochs=3), seed=seed)
        ensemble = bagging.train(GRAPH, data, plain.ROWS, n_threads=n_threads)
        return ensemble.weights.tobytes(), ensemble.temperatures.tobytes()

    assert train(0, 1) == train(0, 3) != train(1, 1)


def test_the_fitted_temperature_is_the_one_that_made_the_labels():
    rng = np.random.default_rng(0)
    graph = plain.GRAPHS[0]
    member = FHMM.untrained(graph, 1, plain.ROWS)
    member.weights[1:, :3] = rng.normal(0, 6, (plain.ROWS - 1, 3))
    rows = rng.integers(1, plain.ROWS, (5000, 1), dtype=np.int32)
    states = (member.weights[rows[:, 0], :3] / 4 + rng.gumbel(size=(5000, 3))).argmax(1)
    data = Sequences(rows, bounds_of([10] * 500), np.eye(3, dtype=bool)[states])
    assert fit_temperature(graph, member, data) == pytest.approx(4, rel=0.07)


@pytest.mark.parametrize("learner", [Perceptron(10**9, tolerance=0), Likelihood(10**9)])
@pytest.mark.parametrize("n_threads", [1, 2])
def test_ctrl_c_stops_members_that_would_never_finish(learner, n_threads):
    data, threads = labelled(np.random.default_rng(0), 40), threading.active_count()
    first_epoch = threading.Lock()

    def press_ctrl_c(*_):
        if first_epoch.acquire(blocking=False):
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        Bagging(learner=learner).train(
            GRAPH, data, plain.ROWS, n_threads=n_threads, progress=press_ctrl_c
        )
    for thread in threading.enumerate():  # One that was still starting is not waited for.
        if thread.name.startswith("ThreadPoolExecutor"):
            thread.join(30)
    assert threading.active_count() <= threads


def test_an_error_in_one_member_stops_the_others():
    def fail(number, _):
        if number == 1:
            raise OSError("the second member failed")

    endless = Bagging(learner=Perceptron(10**9, tolerance=0))
    with pytest.raises(OSError, match="second member"):
        endless.train(
            GRAPH, labelled(np.random.default_rng(0), 9), plain.ROWS, n_threads=2, progress=fail
        )


@pytest.mark.parametrize("learner", [Perceptron(3), Likelihood(3)])
def test_slicing_an_epoch_changes_nothing(learner, monkeypatch):
    data, bagging = labelled(np.random.default_rng(0), 40), Bagging(2, learner=learner)
    whole = bagging.train(GRAPH, data, plain.ROWS)
    monkeypatch.setattr(interrupts, "_WEIGHTS_IN_A_SLICE", 5000)
    assert len(list(interrupts.slices(data, np.arange(40), whole.transitions[0]))) > 5
    sliced = bagging.train(GRAPH, data, plain.ROWS)
    assert np.array_equal(whole.weights, sliced.weights)
    assert np.array_equal(whole.transitions, sliced.transitions)
