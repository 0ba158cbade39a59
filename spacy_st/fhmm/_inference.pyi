from ._batch import Batch
from ._packed import PackedEnsemble

class Inference:
    def __init__(self, ensemble: PackedEnsemble, batch: Batch, capacity: int) -> None: ...
