"""The text that teachers label, in parts, so that an interrupted run loses little."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spacy_st.files import write_atomically

from . import sources
from .passages import Passage, unlabelled_passage

_SHARD_PASSAGES = 1500


@dataclass(frozen=True)
class Shard:
    """Some passages of one source, and the file for a teacher's probabilities."""

    source: str
    first: int
    path: Path

    def passages(self) -> list[Passage]:
        own = _texts()[self.source][self.first : self.first + _SHARD_PASSAGES]
        return [unlabelled_passage(self.source, p) if isinstance(p, str) else p for p in own]

    def save(self, probabilities: NDArray[np.float16]) -> None:
        buffer = io.BytesIO()
        np.save(buffer, probabilities)
        write_atomically(self.path, buffer.getvalue())

    def load(self) -> NDArray[np.float32]:
        return np.load(self.path).astype(np.float32)


def shards(folder: Path, names: Iterable[str] | None = None) -> list[Shard]:
    """The shards of the named sources, or of all. The sources take turns."""
    found = [
        Shard(source, first, folder / f"{source}-{first:06}.npy")
        for source in names or _texts()
        for first in range(0, len(_texts()[source]), _SHARD_PASSAGES)
    ]
    return sorted(found, key=lambda shard: shard.first)


@cache
def _texts() -> dict[str, list[str] | list[Passage]]:
    """A teacher also fills in what the partly labelled corpora leave open."""
    return {**sources.unlabelled_texts(), **sources.partly_labelled()}
