import math

import enumeration as plain
import numpy as np
import pytest

from spacy_st.active.reweighting import reweight
from spacy_st.active.utility import sequence_vote_entropy, token_uncertainties
from spacy_st.fhmm.ensemble import Ensemble
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.sequences import Sequences, bounds_of
from spacy_st.fhmm.states import StateGraph

ONE_TOKEN = Sequences(np.ones((1, 1), np.int32), bounds_of([1]))


def believing(graph, *beliefs):
    """An ensemble whose members give one token's states these probabilities."""
    members = [FHMM.untrained(graph, 1, 2) for _ in beliefs]
    for member, chances in zip(members, beliefs, strict=True):
        member.weights[1, : len(graph)] = np.log(chances)
    return Ensemble.of(graph, members)


def entropy(*chances):
    return -sum(chance * math.log(chance) for chance in chances)


@pytest.mark.parametrize(
    "n_best, expected",
    [
        # The members' best paths are the first and second, with means 0.4 and 0.35.
        (1, entropy(8 / 15, 7 / 15)),
        (2, entropy(0.4, 0.35, 0.25)),
    ],
)
def test_vote_entropy_of_a_case_worked_by_arithmetic(n_best, expected):
    ensemble = believing(StateGraph(("X", "Y"), "io"), [0.7, 0.1, 0.2], [0.1, 0.6, 0.3])
    assert sequence_vote_entropy(ensemble, ONE_TOKEN, n_best) == pytest.approx([expected], 1e-5)


def test_members_with_one_best_path_have_no_vote_entropy():
    ensemble = believing(StateGraph(("X",), "io"), [0.6, 0.4], [0.9, 0.1])
    assert sequence_vote_entropy(ensemble, ONE_TOKEN, 1) == pytest.approx([0])


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("graph", plain.GRAPHS[:3])
def test_vote_entropy_agrees_with_listing_every_path(graph, order):
    rng = np.random.default_rng(0)
    for _ in range(5):
        members = [plain.random_member(rng, graph, order) for _ in range(3)]
        data = plain.random_sequence(rng, graph, masked=False)
        chances = [
            plain.probabilities(
                plain.path_scores(m.transitions, plain.emissions(m, data)), m.temperature
            )
            for m in members
        ]
        pooled = {path for own in chances for path in sorted(own, key=own.get)[-3:]}
        sums = np.array([sum(own[path] for own in chances) for path in pooled])
        found = sequence_vote_entropy(Ensemble.of(graph, members), data, 3)
        assert found == pytest.approx([entropy(*sums / sums.sum())], abs=1e-4)


def test_uncertainty_is_one_less_the_lead_of_the_best_label():
    ensemble = believing(StateGraph(("X", "Y"), "io"), [0.7, 0.1, 0.2], [0.1, 0.6, 0.3])
    assert token_uncertainties(ensemble, ONE_TOKEN) == pytest.approx([1 - (0.4 - 0.35)], 1e-5)


def test_uncertainty_adds_up_the_states_of_a_label():
    ensemble = believing(StateGraph(("X",), "io", substates=2), [0.05, 0.05, 0.45, 0.45])
    assert token_uncertainties(ensemble, ONE_TOKEN) == pytest.approx([1 - (0.9 - 0.1)], 1e-4)


def test_a_known_token_has_no_uncertainty():
    ensemble = believing(StateGraph(("X",), "io"), [0.5, 0.5])
    mask = np.array([[False, True], [True, True]])
    data = Sequences(np.ones((2, 1), np.int32), bounds_of([2]), mask)
    assert token_uncertainties(ensemble, data) == pytest.approx([0, 1], abs=1e-5)


def test_a_model_with_no_labels_has_no_uncertainty():
    assert token_uncertainties(believing(StateGraph(()), [1.0]), ONE_TOKEN) == pytest.approx([0])


def test_reweighting_schedule():
    """With r = 0.8, alpha is 0.4 / (t - 1): 0.1, 0.08 and 0.0667 for t = 5, 6 and 7."""
    weights = np.full(4, 0.8)
    for newest in ([1], [0.9, 1], [0.82, 0.92, 1], [0.8, 0.92 - 0.4 / 6, 1 - 0.4 / 6, 1]):
        weights = reweight(weights, 0.8)
        assert weights == pytest.approx([0.8] * 4 + newest)


def test_reweighting_from_no_examples():
    first = reweight(np.empty(0), 0.8)
    assert first == pytest.approx([1])
    assert reweight(first, 0.8, new=2) == pytest.approx([0.8, 1, 1])
