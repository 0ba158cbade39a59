"""Turning votes into confidences, with the same bits on every path through the code."""

from libc.stdint cimport int32_t

from .calibration cimport calibrated

import numpy as np


def calibrate(const float[:] scores, const int32_t[:] labels, const float[:, ::1] table):
    """Map scores to confidences, by each label's slope and intercept on their log odds."""
    cdef float[::1] result = np.empty(scores.shape[0], np.float32)
    cdef Py_ssize_t number
    if labels.shape[0] != scores.shape[0] or table.shape[1] != 2:
        raise ValueError("the scores, their labels and the calibration do not fit together")
    for number in range(scores.shape[0]):
        if not 0 <= labels[number] < table.shape[0]:
            raise ValueError(f"the calibration has no label {labels[number]}")
        result[number] = calibrated(scores[number], &table[labels[number], 0])
    return np.asarray(result)
