import numpy as np
from numpy.typing import NDArray

from ..features._keys import KeyIndex

WORD_BITS: dict[str, int]
LABEL_BITS: dict[str, int]

class Joiner:
    def __init__(
        self,
        words: KeyIndex,
        word_bits: NDArray[np.int32],
        label_bits: NDArray[np.int32],
        calibration: NDArray[np.float32] | None,
    ) -> None: ...
    def phrases(
        self,
        attributes: NDArray[np.uint32],
        bounds: NDArray[np.int32],
        positions: NDArray[np.int32],
        spans: NDArray[np.int32],
        scores: NDArray[np.float32],
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
