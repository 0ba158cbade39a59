from ._inference import Inference

class Voting:
    def __init__(self, inference: Inference, n_best: int) -> None: ...
