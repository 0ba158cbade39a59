from dataclasses import replace

import enumeration as plain
import numpy as np
import pytest

from spacy_st.fhmm import _kernels
from spacy_st.fhmm.ensemble import DECODERS, Ensemble
from spacy_st.fhmm.member import FHMM, legal_steps
from spacy_st.fhmm.sequences import Sequences, bounds_of
from spacy_st.fhmm.states import StateGraph

every_lattice = pytest.mark.parametrize(
    "graph, order, masked",
    [(g, order, masked) for g in plain.GRAPHS for order in (1, 2) for masked in (False, True)],
)


def cases(graph, order, masked):
    rng = np.random.default_rng(1)
    for _ in range(6):
        members = [plain.random_member(rng, graph, order) for _ in range(3)]
        data = plain.random_sequence(rng, graph, masked)
        totals = [plain.path_scores(m.transitions, plain.emissions(m, data)) for m in members]
        probabilities = [
            plain.probabilities(total, member.temperature)
            for total, member in zip(totals, members, strict=True)
        ]
        yield Ensemble.of(graph, members), data, probabilities


@every_lattice
def test_best_viterbi_sequence(graph, order, masked):
    for ensemble, data, probabilities in cases(graph, order, masked):
        pooled = {path for own in probabilities for path in sorted(own, key=own.get)[-2:]}
        mean = {path: np.mean([own[path] for own in probabilities]) for path in pooled}
        states, _ = ensemble.states(data, "bvs", n_best=2)
        assert mean[tuple(states)] == pytest.approx(max(mean.values()))
        found = np.exp(ensemble.pooled_log_probabilities(data, n_best=2)[0])
        assert sorted(found[found > 0]) == pytest.approx(sorted(mean.values()), rel=1e-3)


@every_lattice
def test_best_bp_sequence(graph, order, masked):
    for ensemble, data, probabilities in cases(graph, order, masked):
        mean = np.mean([plain.marginals(own, len(graph)) for own in probabilities], 0)
        by_tag = mean.reshape(len(mean), -1, graph.substates).sum(2).repeat(graph.substates, 1)
        votes = {path: by_tag[np.arange(len(path)), path].sum() for path in probabilities[0]}
        states, marginals = ensemble.states(data, "bps")
        np.testing.assert_allclose(marginals, mean, atol=1e-4)
        assert votes[tuple(states)] == pytest.approx(max(votes.values()), abs=1e-4)


@pytest.mark.parametrize("order", [1, 2])
def test_likelihood_of_a_mask(order):
    rng = np.random.default_rng(2)
    for ensemble, data, probabilities in cases(plain.GRAPHS[1], order, False):
        mask = rng.random((len(data.rows), 5)) < 0.7
        mask[:, 0] = True
        allowed = [path for path in probabilities[0] if mask[np.arange(len(path)), path].all()]
        found = np.exp(ensemble.log_likelihoods(replace(data, mask=mask))[0])
        assert found == pytest.approx(
            [sum(own[p] for p in allowed) for own in probabilities], rel=1e-3
        )


def copying_ensemble(graph, strength):
    """Feature row s + 1 asks for state s."""
    weights = np.eye(len(graph) + 1, graph.width, k=-1, dtype=np.float32) * strength
    return Ensemble.of(graph, [FHMM(weights, legal_steps(graph, 1))])


def asking_for(states):
    return Sequences(np.array(states, np.int32)[:, None] + 1, bounds_of([len(states)]))


def test_a_span_is_as_sure_as_its_weakest_vote():
    ensemble, data = copying_ensemble(plain.GRAPHS[1], 2), asking_for([0, 1, 2, 3, 1])
    _, votes = ensemble.states(data)
    extents, scores = ensemble.spans(data)
    assert extents.tolist() == [[1, 3, 0], [3, 4, 1], [4, 5, 0]]
    assert scores[0] == pytest.approx(min(votes[1, 1], votes[2, 2], 1 - votes[3, 2]))


@pytest.mark.parametrize("decoder", ["bps", "bvs"])
@pytest.mark.parametrize("pattern", [[0, 0, 1, 2, 2, 2, 2], [1, 2, 2, 2, 2, 2, 2]])
def test_windows_cut_no_span(decoder, pattern):
    extents, _ = copying_ensemble(plain.GRAPHS[1], 9).spans(asking_for(pattern * 400), decoder)
    assert extents.tolist() == [[7 * i + pattern.index(1), 7 * i + 7, 0] for i in range(400)]


def large_case(order, members):
    rng = np.random.default_rng(3)
    graph = StateGraph(tuple("abcdefghijklm" if members == 5 else "abcdefghijklmnopq"), "bio")
    ensemble = Ensemble.of(graph, [plain.random_member(rng, graph, order) for _ in range(members)])
    rows = rng.integers(0, plain.ROWS, (60, 9), dtype=np.int32)
    return ensemble, Sequences(rows, bounds_of([1, 0, 39, 20]))


def sharpened(ensemble, factor):
    return replace(ensemble, temperatures=ensemble.temperatures / np.float32(factor))


def alike(ensemble):
    """Copies of one member, in bytes, and sure of many tokens."""
    copies = Ensemble.of(ensemble.graph, [ensemble.member(0)] * len(ensemble))
    return replace(copies, temperatures=np.full(len(copies), 0.5, np.float32)).quantised()


@pytest.mark.parametrize("order, members", [(1, 5), (2, 5), (1, 2)])
def test_every_instruction_set_gives_the_same_bits(order, members):
    results = []
    for name in _kernels.instruction_sets():  # The last is the default, so it is put back.
        _kernels.use_instruction_set(name)
        ensemble, data = large_case(order, members)
        forms = (ensemble, ensemble.quantised(), sharpened(ensemble, 8), alike(ensemble))
        answers = [tag(data, d) for e in forms for tag in (e.states, e.spans) for d in DECODERS]
        results.append([array.tobytes() for answer in answers for array in answer])
    assert all(result == results[0] for result in results)


@pytest.mark.parametrize("sharpness", [1, 4, 16, 64])
@pytest.mark.parametrize("members", [2, 5])
def test_the_beam_keeps_to_the_exact_votes(members, sharpness):
    ensemble, data = large_case(1, members)
    ensemble = sharpened(ensemble, sharpness)
    # A mask turns the beam off, even one that allows everything.
    exact = ensemble.spans(replace(data, mask=np.ones((60, len(ensemble.graph)), bool)))
    found = ensemble.spans(data)
    assert len(found.extents) > 10
    assert found.extents.tolist() == exact.extents.tolist()
    np.testing.assert_allclose(found.scores, exact.scores, atol=1e-3)


@pytest.mark.parametrize("members", [2, 5])
def test_the_draft_of_like_members_keeps_to_their_votes(members, monkeypatch):
    # Random weights make long spans that start hopelessly, which a beam would lose.
    monkeypatch.setattr("spacy_st.fhmm.ensemble._BEAM", 0)
    ensemble, _ = large_case(1, members)
    ensemble = alike(ensemble)
    rows = np.random.default_rng(4).integers(0, plain.ROWS, (400, 9), dtype=np.int32)
    data = Sequences(rows, bounds_of([1, 0, 2, *[19] * 20, 17]))
    assert 0.1 < np.mean(ensemble.states(data)[1].max(1) > 0.999) < 0.9
    exact = ensemble.spans(replace(data, mask=np.ones((400, len(ensemble.graph)), bool)))
    found = ensemble.spans(data)
    assert found.extents.tolist() == exact.extents.tolist()
    np.testing.assert_allclose(found.scores, exact.scores, atol=0.003)


def test_the_members_outvote_a_draft_that_is_unsure():
    """Two members lean to a span and one is dead against it, which sways their mean."""
    graph = plain.GRAPHS[1]
    weights = np.zeros((3, 3, graph.width), np.float32)
    weights[1, :, 0] = 30
    weights[2, :, 1], weights[2, :, 2:] = (4, 4, -12), -30
    members = [FHMM(weights[:, number], legal_steps(graph, 1)) for number in range(3)]
    extents, scores = Ensemble.of(graph, members).quantised().spans(asking_for([0, 1, 0]))
    assert extents.tolist() == [[1, 2, 0]]
    assert scores[0] == pytest.approx(2 / 3 / (1 + np.exp(-4)), abs=0.01)


def test_a_path_outside_the_beam_can_still_win():
    """The second token must continue a span, whose beginning the first token all but rules out."""
    graph = plain.GRAPHS[1]
    weights = np.zeros((3, graph.width), np.float32)
    weights[1, 0], weights[2, 2] = 20, 40
    ensemble = Ensemble.of(graph, [FHMM(weights, legal_steps(graph, 1))] * 2)
    assert ensemble.spans(asking_for([0, 1])).extents.tolist() == [[0, 2, 0]]


def test_a_lone_member_keeps_a_span_that_catches_up_slowly():
    graph = plain.GRAPHS[1]
    weights = np.zeros((3, graph.width), np.float32)
    weights[1, 0], weights[2, 2] = 20, 9
    weights[2, [1, 3]] = -30  # No span can start after the first token.
    ensemble = Ensemble.of(graph, [FHMM(weights, legal_steps(graph, 1))])
    assert ensemble.spans(asking_for([0, 1, 1, 1, 1])).extents.tolist() == [[0, 5, 0]]


def test_bytes_and_values_agree_with_floats():
    ensemble, data = large_case(1, 5)
    doubled = replace(data, rows=np.hstack([data.rows, data.rows]))
    weighted = replace(data, values=np.full(data.rows.shape, 2, np.float32))
    _, expected = ensemble.states(doubled)
    np.testing.assert_allclose(ensemble.states(weighted)[1], expected, atol=1e-4)
    for form in (doubled, weighted):
        np.testing.assert_allclose(ensemble.quantised().states(form)[1], expected, atol=0.03)


@pytest.mark.parametrize("order", [1, 2])
def test_new_labels_leave_the_old_paths_their_odds(order):
    ensemble, data = large_case(order, 5)
    wider = ensemble.with_labels(["x", "y", "z"])
    old_states = np.tile(np.arange(len(wider.graph)) < len(ensemble.graph), (60, 1))
    _, marginals = wider.states(replace(data, mask=old_states))
    np.testing.assert_allclose(marginals[:, :27], ensemble.states(data)[1], atol=1e-4)


@pytest.mark.parametrize(
    "change",
    [
        {"rows": np.full((60, 9), plain.ROWS, np.int32)},
        {"rows": np.full((60, 9), -1, np.int32)},
        {"bounds": np.array([0, 70, 60], np.int32)},
        {"bounds": np.array([0, 61], np.int32)},
        {"mask": np.ones((59, 27), bool)},
        {"values": np.ones((60, 8), np.float32)},
    ],
)
def test_arrays_that_do_not_fit_are_refused(change):
    ensemble, data = large_case(1, 5)
    with pytest.raises(ValueError, match=r"row|bounds|shape"):
        ensemble.spans(replace(data, **change))
