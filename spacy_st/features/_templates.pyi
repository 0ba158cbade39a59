import numpy as np
from numpy.typing import NDArray

from ._keys import KeyIndex

MAX_OFFSET: int
MAX_PARTS: int

class Hasher:
    def __init__(self, seeds: NDArray[np.uint32], parts: NDArray[np.int32]) -> None: ...
    def fill(
        self, attributes: NDArray[np.uint32], bounds: NDArray[np.int32], index: KeyIndex | None
    ) -> NDArray[np.uint32]: ...
