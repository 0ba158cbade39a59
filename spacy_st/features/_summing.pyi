import numpy as np
from numpy.typing import NDArray

from ._keys import KeyIndex
from .templates import Templates

class RowSummer:
    def __init__(
        self, templates: Templates, index: KeyIndex, weights: NDArray[np.int8]
    ) -> None: ...
