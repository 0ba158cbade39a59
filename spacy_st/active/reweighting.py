"""Algorithm 3, sentence re-weighting: the ensemble's short-term memory of new examples."""

import numpy as np
from numpy.typing import NDArray


def reweight(weights: NDArray[np.float64], sample_rate: float, new: int = 1) -> NDArray[np.float64]:
    """Give each example its sampling rate, once `new` examples have joined the t old ones.

    A new example is in every bag. An old one loses alpha = 2(1 - r) / (t - 1), down to the sample
    rate r. The paper leaves t = 1 undefined; there the weight falls straight to r.
    """
    alpha = 2 * (1 - sample_rate) / max(len(weights) - 1, 1)
    return np.append(np.maximum(weights - alpha, sample_rate), np.ones(new))
