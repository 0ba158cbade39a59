"""Turning votes into confidences, by logistic regression on our labels of real text."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from comparison import measures, reports
from corpora import own
from evaluate import pipeline_of
from spacy_st.model.span_model import SpanModel, log_odds

_NEWTON_STEPS = 25
_LABEL_PENALTY = 4.0  # A label with few spans keeps close to the shared intercept.
_UNCHANGED = np.array([[1, 0], [1, 0]], np.float32)


def calibrated(model: SpanModel) -> SpanModel:
    """Calibrate spans and then phrases, on the dev reports. GeoWebNews is only for scoring."""
    dev = [record for record in own.read_labelled_reports("dev") if record.source != "GeoWebNews"]
    model = replace(model, calibration=None, phrase_calibration=_UNCHANGED)
    spans = reports.judged_spans(measures.tagged(pipeline_of(model).pipe, dev))
    model = replace(model, calibration=_fit(spans, model.labels))
    phrases = reports.judged_phrases(measures.tagged(pipeline_of(model).pipe, dev))
    return replace(model, phrase_calibration=_fit(phrases, ("PLACE", "TIME")))


def _fit(judged: reports.Judged, labels: Sequence[str]) -> NDArray[np.float32]:
    """Fit a logistic calibration: one slope, and an intercept for each label."""
    rows = [(span._.st_score, labels.index(span.label_), is_right) for span, is_right in judged]
    votes, numbers, right = np.array(rows, np.float32).T
    one_hot = np.eye(len(labels))[numbers.astype(int)]
    inputs = np.column_stack([log_odds(votes), np.ones(len(rows)), one_hot])
    penalty = np.diag([1e-3, 1e-3, *[_LABEL_PENALTY] * len(labels)])
    fitted = np.zeros(inputs.shape[1])
    for _ in range(_NEWTON_STEPS):
        probability = 1 / (1 + np.exp(-inputs @ fitted))
        gradient = inputs.T @ (probability - right) + penalty @ fitted
        curvature = (inputs.T * (probability * (1 - probability))) @ inputs + penalty
        fitted -= np.linalg.solve(curvature, gradient)
    table = np.column_stack([np.full(len(labels), fitted[0]), fitted[1] + fitted[2:]])
    return table.astype(np.float32)
