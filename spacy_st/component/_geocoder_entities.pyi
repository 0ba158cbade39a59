from typing import Any

from spacy.tokens import Doc

def other_entities(
    doc: Doc, spans: list[Any], label_map: dict[str, str | None], names: dict[int, str]
) -> list[tuple[int, int, str]]: ...
