from collections.abc import Mapping
from typing import Any

from ._candidates import Candidates

CLUES: tuple[str, ...]
FEATURES: tuple[str, ...]
EVIDENCE_ONLY: int

class Ranker:
    def __init__(self, weights: Mapping[str, float]) -> None: ...
    def rank(
        self,
        names: list[Any],
        hints: list[Candidates],
        features: list[list[list[float]]] | None = None,
    ) -> list[tuple[int, float, float]]: ...
