from typing import Any

import numpy as np
from numpy.typing import NDArray

from .states import StateGraph

class PackedEnsemble:
    weights: NDArray[Any]
    def __init__(
        self,
        graph: StateGraph,
        weights: NDArray[Any],
        factors: NDArray[np.float32],
        tables: NDArray[np.float32],
        legal_steps: NDArray[np.float32],
    ) -> None: ...

def mean_weights(
    weights: NDArray[np.int8], shares: NDArray[np.float32], out: NDArray[np.int8]
) -> None: ...
