"""Turning votes into confidences, by logistic regression on dev data."""

from dataclasses import replace

import numpy as np

from comparison import measures
from evaluate import pipeline_of
from spacy_st.io.labelled import Labelled
from spacy_st.model.span_model import SpanModel, log_odds

_NEWTON_STEPS = 25
_LABEL_PENALTY = 4.0  # A label with few spans keeps close to the shared intercept.


def calibrated(model: SpanModel, dev: list[Labelled]) -> SpanModel:
    """The labels share a slope."""
    nlp, labels = pipeline_of(replace(model, calibration=None)), model.labels
    judged = measures.judged_spans(measures.tagged(nlp.pipe, dev))
    rows = [(span._.st_score, labels.index(span.label_), is_right) for span, is_right in judged]
    votes, numbers, right = np.array(rows, np.float32).T
    own = np.eye(len(labels))[numbers.astype(int)]
    inputs = np.column_stack([log_odds(votes), np.ones(len(rows)), own])
    penalty = np.diag([1e-3, 1e-3, *[_LABEL_PENALTY] * len(labels)])
    fitted = np.zeros(inputs.shape[1])
    for _ in range(_NEWTON_STEPS):
        chance = 1 / (1 + np.exp(-inputs @ fitted))
        gradient = inputs.T @ (chance - right) + penalty @ fitted
        curvature = (inputs.T * (chance * (1 - chance))) @ inputs + penalty
        fitted -= np.linalg.solve(curvature, gradient)
    table = np.column_stack([np.full(len(labels), fitted[0]), fitted[1] + fitted[2:]])
    return replace(model, calibration=table.astype(np.float32))
