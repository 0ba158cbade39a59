from collections.abc import Iterator
from typing import Any

from spacy.tokens import Doc

from .prediction import Prediction

class Annotator:
    settings: tuple[Any, ...]
    def __init__(
        self,
        labels: tuple[str, ...],
        name: str,
        spans_key: str,
        label_map: dict[str, str | None],
        threshold: float,
        overwrite_ents: bool,
    ) -> None: ...
    def annotate(self, docs: Iterator[Doc], prediction: Prediction) -> None: ...
