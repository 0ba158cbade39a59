import numpy as np
from numpy.typing import NDArray

from .sequences import Sequences

class LikelihoodEpoch:
    def __init__(
        self,
        sequences: Sequences,
        weights: NDArray[np.float32],
        squares: NDArray[np.float32],
        table: NDArray[np.float32],
        table_squares: NDArray[np.float32],
        rate: float,
        margin: float,
    ) -> None: ...
    def run(self, order: NDArray[np.int32]) -> int: ...
