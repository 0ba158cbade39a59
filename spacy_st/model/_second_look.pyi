from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def look_again(
    attributes: NDArray[np.uint32],
    document_bounds: NDArray[np.int32],
    free_tokens: NDArray[np.uint8] | None,
    extents: NDArray[np.int32],
    votes: NDArray[np.float32],
    labels: Sequence[int],
    settings: NDArray[np.float32],
) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
