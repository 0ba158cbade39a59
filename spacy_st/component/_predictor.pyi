from typing import Any

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..model.span_model import SpanModel

class Predictor:
    def __init__(self, model: SpanModel, decoder: str) -> None: ...
    def predict(self, docs: list[Doc]) -> tuple[Any, ...]: ...
    def votes(
        self, attributes: NDArray[np.uint32], bounds: NDArray[np.int32]
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]: ...
