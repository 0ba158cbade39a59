"""Training the bundled ensemble. The numbers were chosen on the dev parts."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from spacy_st.features._keys import KeyIndex
from spacy_st.features.lexicon import Lexicon
from spacy_st.features.sentences import Sentences
from spacy_st.features.sets import templates_of
from spacy_st.features.templates import Templates, index_of
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.likelihood import Likelihood
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.perceptron import Perceptron
from spacy_st.fhmm.sequences import Sequences
from spacy_st.fhmm.states import Mask
from spacy_st.model.span_model import SECOND_LOOK_SETTINGS, SpanModel, Stage

from .calibration import calibrated
from .encoding import encode
from .passages import GRAPH, Passage

LEARNER = Likelihood(epochs=4, l2=18.0, margin=1.5, learn_rate=0.1)
_SCOUT = Bagging(members=1, sample_rate=1.0, order=1, learner=Perceptron(epochs=2, margin=50))
_MEMBERS = 3
_MIN_COUNT = 3
_FEATURES = 160_000
_WEIGHTS = 1_400_000  # Pairs of a feature and a state, at a byte for each member.
# How often a member reads a sentence of these sources in an epoch, on average.
_VISITS = {
    "est": 6,
    "pool": 2,
    "wikigold": 2,
    "uner": 3,
    "generated": 0.6,
    "travel": 0.5,
    "masc": 0.6,
}
_SECOND_LOOK = {"lead": 0.1, "surname_lead": -0.05, "trust": 0.7, "support": 0.5}


def build_model(passages: list[Passage], lexicon: Lexicon) -> SpanModel:
    """Train the ensemble, and make it ready to ship."""
    templates = templates_of("bundled")
    sentences, mask = encode(passages, lexicon)
    learner = partial(_learn, _visits(passages, sentences))
    index, data = with_best_features(templates, sentences, mask)
    bagging = Bagging(members=_MEMBERS, sample_rate=0.8, order=1, learner=learner)
    ensemble = bagging.train(GRAPH, data, len(index), n_threads=os.cpu_count() or 1)
    return finished(SpanModel(lexicon, Stage(templates, index, ensemble)))


def _visits(passages: list[Passage], sentences: Sentences) -> NDArray[np.float64]:
    firsts = sentences.positions[sentences.bounds[:-1]]
    owners = sentences.document_bounds.searchsorted(firsts, "right") - 1
    return np.array([_VISITS.get(passage.source, 1) for passage in passages], float)[owners]


def _learn(
    visits: NDArray[np.float64],
    member: FHMM,
    data: Sequences,
    bag: NDArray[np.intp],
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> FHMM:
    """Repeat or thin out the sentences of a member's bag, and train it."""
    counts = (visits[bag] + rng.random(len(bag))).astype(np.intp)
    return LEARNER(member, data, np.repeat(bag, counts), rng, report)


def with_best_features(
    templates: Templates, sentences: Sentences, mask: Mask
) -> tuple[KeyIndex, Sequences]:
    """Let a quick perceptron pick as many features as the processor's caches have room for."""
    keys = templates.keys(sentences)
    index = index_of(keys, _MIN_COUNT if len(keys) > _FEATURES else 1)
    data = Sequences(index.rows(keys, overwrite=True), sentences.bounds, mask)
    sizes = np.linalg.norm(_SCOUT.train(GRAPH, data, len(index)).weights[1:, 0], axis=1)
    kept = np.sort(np.argsort(-sizes, kind="stable")[:_FEATURES])
    new_rows = np.zeros(len(index), np.int32)
    new_rows[kept + 1] = np.arange(1, len(kept) + 1)
    for some in np.array_split(data.rows, 100):  # In parts, to spare the memory.
        some[:] = new_rows[some]
    return KeyIndex(index.keys[kept]), data


def finished(model: SpanModel) -> SpanModel:
    """Keep the largest weights, in bytes, and add the second look and the calibration."""
    ensemble = model.stage.ensemble
    sizes = np.abs(ensemble.weights.mean(1, keepdims=True))
    smallest = np.sort(sizes, axis=None)[-_WEIGHTS:][0]
    ensemble = replace(ensemble, weights=ensemble.weights * (sizes >= smallest)).quantised()
    model = replace(model, stage=replace(model.stage, ensemble=ensemble))
    settings = np.array([_SECOND_LOOK[name] for name in SECOND_LOOK_SETTINGS], np.float32)
    return calibrated(replace(model, second_look=settings))
