import numpy as np
from numpy.typing import NDArray

from ._packed import PackedEnsemble
from .sequences import Sequences

class Decoder:
    def __init__(
        self,
        ensemble: PackedEnsemble,
        sequences: Sequences,
        n_best: int = 0,
        in_windows: bool = False,
        beam: float = 0,
        draft: PackedEnsemble | None = None,
    ) -> None: ...
    def spans(self) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
    def states(self) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
    def pooled_log_probabilities(self) -> NDArray[np.float64]: ...
    def log_likelihoods(self) -> NDArray[np.float64]: ...
