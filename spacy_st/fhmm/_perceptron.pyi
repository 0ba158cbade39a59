import numpy as np
from numpy.typing import NDArray

from .sequences import Sequences

class PerceptronEpoch:
    seen: int
    def __init__(
        self,
        sequences: Sequences,
        weights: NDArray[np.float32],
        weight_offsets: NDArray[np.float32],
        table: NDArray[np.float32],
        table_offsets: NDArray[np.float32],
        seen: int,
        rate: float,
        margin: float,
    ) -> None: ...
    def run(self, order: NDArray[np.int32]) -> int: ...
