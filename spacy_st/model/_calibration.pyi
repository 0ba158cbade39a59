import numpy as np
from numpy.typing import NDArray

def calibrate(
    scores: NDArray[np.float32], labels: NDArray[np.int32], table: NDArray[np.float32]
) -> NDArray[np.float32]: ...
