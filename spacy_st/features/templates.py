"""Feature templates. "form@-1 form" joins the form of the word before with this word's."""

import re
from collections.abc import Collection, Iterable

import numpy as np
from numpy.typing import NDArray

from ._keys import KeyIndex, text_key
from ._templates import MAX_OFFSET, MAX_PARTS, Hasher
from ._words import COLUMNS
from .sentences import Sentences

MAX_TEMPLATES = 1000
_PART = re.compile(r"(\w+)(?:@([+-]?\d))?")


class Templates:
    def __init__(self, specs: Iterable[str]) -> None:
        self.specs = tuple(dict.fromkeys(specs))
        if not 0 < len(self.specs) <= MAX_TEMPLATES:
            raise ValueError(f"a model needs from 1 to {MAX_TEMPLATES} feature templates")
        self.seeds = np.array([text_key(spec) for spec in self.specs], np.uint32)
        # [template, part]: a column and an offset, or the column -1 after the last part.
        self.parts = np.array([_parse(spec) for spec in self.specs], np.int32)

    def __len__(self) -> int:
        return len(self.specs)

    def uses(self, attribute: str) -> bool:
        return COLUMNS[attribute] in self.parts[:, :, 0]

    def without(self, *attributes: str) -> "Templates":
        unwanted = np.isin(self.parts[:, :, 0], [COLUMNS[name] for name in attributes])
        return Templates(s for s, bad in zip(self.specs, unwanted, strict=True) if not bad.any())

    def keys(self, sentences: Sentences) -> NDArray[np.uint32]:
        """The hashed features [token, template]."""
        return self.hasher().fill(sentences.attributes, sentences.bounds, None)

    def rows(self, sentences: Sentences, index: KeyIndex) -> NDArray[np.int32]:
        """The keys' rows, in one pass."""
        return self.hasher().fill(sentences.attributes, sentences.bounds, index).view(np.int32)

    def hasher(self, numbers: list[int] | slice = slice(None)) -> Hasher:
        return Hasher(self.seeds[numbers], self.parts[numbers])

    def by_word(self, columns: Collection[int]) -> tuple[dict[int, list[int]], list[int]]:
        """For each offset, the templates that read only these columns there; and then the rest."""
        groups: dict[int, list[int]] = {}
        for number, parts in enumerate(self.parts.tolist()):
            offset = parts[0][1]
            if all(column < 0 or (column in columns and at == offset) for column, at in parts):
                groups.setdefault(offset, []).append(number)
        # A lone template is quicker to look up than to keep.
        groups = {offset: group for offset, group in sorted(groups.items()) if len(group) > 1}
        grouped = {number for group in groups.values() for number in group}
        return groups, [number for number in range(len(self)) if number not in grouped]


def index_of(keys: NDArray[np.uint32], min_count: int = 1) -> KeyIndex:
    """The features that occur often enough, commonest first so that they share the caches."""
    distinct, counts = np.unique(keys, return_counts=True)
    kept = counts >= min_count
    return KeyIndex(distinct[kept][np.argsort(-counts[kept], kind="stable")])


def _parse(spec: str) -> list[tuple[int, int]]:
    parts = []
    for part in spec.split():
        found = _PART.fullmatch(part)
        if not found or found[1] not in COLUMNS or abs(int(found[2] or 0)) > MAX_OFFSET:
            raise ValueError(
                f"bad feature template {spec!r}: write ATTRIBUTE or ATTRIBUTE@OFFSET, with an "
                f"offset of at most {MAX_OFFSET} and an attribute from {', '.join(COLUMNS)}"
            )
        parts.append((COLUMNS[found[1]], int(found[2] or 0)))
    if len(parts) > MAX_PARTS:
        raise ValueError(f"the feature template {spec!r} has more than {MAX_PARTS} parts")
    return parts + [(-1, 0)] * (MAX_PARTS - len(parts))
