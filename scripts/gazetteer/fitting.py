"""Fitting the ranker's weights and calibrating its score."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from spacy_st.places._ranker import FEATURES, Ranker
from spacy_st.places.geodesy import distance_km

from .examples import Example

# What a weight is drawn towards, and stays at if no example bears on it. The rest go to zero.
PRIOR = {
    **{"size": 1.2, "large": 0.7, "fame": 0.5, "famous": 1.0, "country": 2, "state": -1},
    **{"county": -1, "township": -1, "short_name": -1.2, "other_name": -3, "code": -1},
    **{"united_states": 0.5, "english_speaking": 1, "english_speaking_state": 2},
    **{"wanted_kind": 2, "landform_after_article": 3, "short_landform": -2},
    **{"in_hint": 4, "near_hint": 2, "hint_country": 1.5, "same_county": 0.5, "same_state": 1},
    **{"named_state": 2, "same_country": 0.7, "named_country": 1.7, "within_40_km": 1},
    **{"within_200_km": 1, "within_1000_km": 0.7, "peers": 0.5, "near_dateline": 1},
    **{"none_with_hint": 3, "none_among_names": 0.7, "none_in_local_text": 0.7},
    **{"none_tagger_doubt": 1.5, "none_free": -1.5, "none_in_name": 3, "none_civic": -2},
    **{"none_whole_name": 3, "none_person": 5, "none_in_landform": 3, "none_common_word": 1.5},
    **{"none_personal_name": 0.7, "none_several_words": -1, "none_qualified": -4},
    **{"none_qualifier": -4, "none_after_preposition": -1, "none_inside_name": 1},
    **{
        "holds": 1,
        "division_among_names": 1,
        "large_among_names": 0.7,
        "area_with_hint": 2,
        "watercourse": 2,
        "none_watercourse": 1,
    },
}
PULL = 1.5
ROUNDS = 4
_SAME_PLACE_KM = 50


def fit_weights(examples: list[Example]) -> dict[str, float]:
    """Maximise the right candidates' likelihood.

    A candidate's support depends on how the other names are ranked, so features and weights are
    computed in turns.
    """
    prior = np.array([PRIOR.get(feature, 0.0) for feature in FEATURES])
    weights = prior
    for _ in range(ROUNDS):
        arrays = _features(Ranker(dict(zip(FEATURES, weights, strict=True))), examples)
        weights = minimize(_loss, weights, (prior, *arrays), "L-BFGS-B", True, tol=1e-6).x
    return {feature: round(float(w), 3) for feature, w in zip(FEATURES, weights, strict=True)}


def _features(ranker: Ranker, examples: list[Example]) -> tuple[NDArray, ...]:
    """All the rows, whether each is right, where each name's rows start, and each name's weight."""
    rows, starts, weights = [], [], []
    is_right: list[bool] = []
    for example in examples:
        features: list[list[list[float]]] = []
        ranker.rank(example.names, example.hints, features)
        for index, right in example.targets.items():
            count = len(features[index])
            starts.append(len(is_right))
            rows.append(np.array(features[index]))
            is_right += [row in (right or [count - 1]) for row in range(count)]
            weights.append(example.weight)
    return np.concatenate(rows), np.array(is_right), np.array(starts), np.array(weights)


def _loss(
    weights: NDArray,
    prior: NDArray,
    rows: NDArray,
    is_right: NDArray,
    starts: NDArray,
    counts: NDArray,
) -> tuple[float, NDArray]:
    scores, sizes = rows @ weights, np.diff(starts, append=len(rows))
    odds = np.exp(scores - np.maximum.reduceat(scores, starts).repeat(sizes)) + 1e-30
    total, right = np.add.reduceat(odds, starts), np.add.reduceat(odds * is_right, starts)
    # Some labels are wrong, and no one of them may pull hard.
    chance, slip = right / total, 1e-3
    pull = (counts * chance / (chance + slip)).repeat(sizes)
    errors = pull * odds * (1 / total.repeat(sizes) - is_right / right.repeat(sizes))
    loss = -counts @ np.log(chance + slip) + PULL * ((weights - prior) ** 2).sum()
    return float(loss), errors @ rows + 2 * PULL * (weights - prior)


def calibrate(weights: dict[str, float], examples: list[Example]) -> list[float]:
    """The slope, intercept and ceiling of a logistic curve over the ranker's log-odds."""
    chances, is_right, counts = np.array(list(_answers(Ranker(weights), examples))).T
    chances = chances.clip(0.01, 0.9999)
    odds = np.log(chances / (1 - chances))

    def loss(curve: NDArray) -> float:
        scores = curve[2] / (1 + np.exp(-curve[0] * odds - curve[1]))
        return -counts @ np.log(np.where(is_right, scores, 1 - scores))

    curve = minimize(loss, [1.0, 0.0, 0.98], bounds=[(0.2, 3), (-3, 3), (0.9, 0.999)]).x
    return [round(float(value), 3) for value in curve]


def _answers(ranker: Ranker, examples: list[Example]) -> Iterator[tuple[float, bool, float]]:
    for example in examples:
        answers = ranker.rank(example.names, example.hints)
        for index, right in example.targets.items():
            best, chance, _ = answers[index]
            if chance > 0.05:
                records = example.records[index]
                kms = [distance_km(*records[best][:2], *records[i][:2]) for i in right]
                yield chance, any(km < _SAME_PLACE_KM for km in kms), example.weight
