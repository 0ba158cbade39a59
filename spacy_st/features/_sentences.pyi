import numpy as np
from numpy.typing import NDArray

from .lexicon import Lexicon

def cut(
    attributes: NDArray[np.uint32], document_bounds: NDArray[np.int32], lexicon: Lexicon
) -> tuple[NDArray[np.int32], NDArray[np.int32]]: ...
def pattern_hints(attributes: NDArray[np.uint32]) -> list[int]: ...
