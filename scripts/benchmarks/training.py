"""An epoch of our second-order perceptron beside one of CRFsuite's first-order one."""

import statistics
import time
from typing import Any

import numpy as np
from spacy.tokens import Doc

from comparison import peers
from spacy_st.features._keys import text_key
from spacy_st.features.templates import index_of
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.perceptron import Perceptron
from spacy_st.fhmm.sequences import Sequences, bounds_of
from spacy_st.fhmm.states import StateGraph
from spacy_st.labels import LABELS

_EPOCHS, _ROUNDS = 20, 3


def measure_training(docs: list[Doc]) -> dict[str, Any]:
    """Both get the very same features and IO tags, made beforehand, and train one model."""
    crfsuite = peers.CRFsuite()
    crfsuite.add(docs)
    graph = StateGraph(LABELS, "io")
    data, rows = _sequences(docs, graph)
    tokens, rounds = len(data.rows), []
    for _ in range(_ROUNDS):
        # Taking away a run of one epoch takes away what CRFsuite spends on setting up and saving.
        seconds = _time_crfsuite(crfsuite, _EPOCHS + 1) - _time_crfsuite(crfsuite, 1)
        rounds.append((seconds, _time_ours(graph, data, rows)))
    theirs, ours = (
        tokens * _EPOCHS / statistics.median(each) for each in zip(*rounds, strict=True)
    )
    return {
        "tokens": tokens,
        "crfsuite_tokens_per_second": theirs,
        "our_tokens_per_second": ours,
        "ratio": statistics.median(a / b for a, b in rounds),
    }


def _sequences(docs: list[Doc], graph: StateGraph) -> tuple[Sequences, int]:
    features = [token for doc in docs for token in peers.table4_features(doc)]
    keys = np.array([[text_key(name) for name in token] for token in features], np.uint32)
    index = index_of(keys)
    masks = [
        graph.mask(len(doc), [(e.start, e.end, LABELS.index(e.label_)) for e in doc.ents])
        for doc in docs
    ]
    bounds = bounds_of([len(doc) for doc in docs])
    return Sequences(index.rows(keys), bounds, np.concatenate(masks)), len(index)


def _time_crfsuite(crfsuite: peers.CRFsuite, epochs: int) -> float:
    start = time.perf_counter()
    crfsuite.train(epochs)
    return time.perf_counter() - start


def _time_ours(graph: StateGraph, data: Sequences, rows: int) -> float:
    learner, member = Perceptron(_EPOCHS, tolerance=0), FHMM.untrained(graph, 2, rows)
    start = time.perf_counter()
    learner(member, data, np.arange(len(data)), np.random.default_rng(0), lambda error: None)
    return time.perf_counter() - start
