"""Training the bundled ensemble. The numbers were chosen on the dev parts."""

import os
from dataclasses import replace

import numpy as np

from spacy_st.features._keys import KeyIndex
from spacy_st.features.lexicon import Lexicon
from spacy_st.features.sentences import Sentences
from spacy_st.features.sets import templates_of
from spacy_st.features.templates import Templates, index_of
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.likelihood import Likelihood
from spacy_st.fhmm.perceptron import Perceptron
from spacy_st.fhmm.sequences import Sequences
from spacy_st.fhmm.states import Mask
from spacy_st.model.span_model import SECOND_LOOK_SETTINGS, SpanModel, Stage

from .calibration import calibrated
from .encoding import encode
from .passages import GRAPH, Passage

LEARNER = Likelihood(epochs=4, l2=12.0, margin=3.0, learn_rate=0.1)
_SCOUT = Bagging(members=1, sample_rate=1.0, order=1, learner=Perceptron(epochs=2, margin=50))
_MEMBERS = 3
_MIN_COUNT = 3
_FEATURES = 160_000
_WEIGHTS = 1_400_000  # Pairs of a feature and a state, at a byte for each member.
_SECOND_LOOK = {"lead": 0.1, "surname_lead": -0.05, "trust": 0.7, "support": 0.5}


def build_model(passages: list[Passage], lexicon: Lexicon) -> SpanModel:
    """Train the ensemble, and make it ready to ship."""
    templates = templates_of("bundled")
    index, data = with_best_features(templates, *encode(passages, lexicon))
    bagging = Bagging(members=_MEMBERS, sample_rate=0.8, order=1, learner=LEARNER)
    ensemble = bagging.train(GRAPH, data, len(index), n_threads=os.cpu_count() or 1)
    return finished(SpanModel(lexicon, Stage(templates, index, ensemble)))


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
