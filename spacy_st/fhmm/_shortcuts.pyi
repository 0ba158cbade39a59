from ._inference import Inference
from ._packed import PackedEnsemble

class Shortcuts:
    def __init__(self, inference: Inference, beam: float, draft: PackedEnsemble | None) -> None: ...
