"""Picking the texts to label next: those on whose names a teacher and the student disagree."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from spacy.language import Language

from comparison import measures

from . import sources
from .held_out import letters
from .passages import NAME_CLASSES, Passage
from .shards import shards

_COLUMNS = {
    kind: [number for number, name in enumerate(NAME_CLASSES) if name.endswith(kind)]
    for kind in measures.NAME_CLASSES.values()
}
_MAX_CHARACTERS = 400


def disputed(student: Language, names: Path, wanted: dict[str, int]) -> list[tuple[str, str]]:
    """(source, text) of so many passages of each source. `names` has the name teacher's labels."""
    done = {
        letters(r.text) for r in sources.picked_records(sources.FIRST_ROUND, sources.SECOND_ROUND)
    }
    picks = []
    for source, count in wanted.items():
        ranked = sorted(_disagreements(student, names, source), reverse=True)
        texts = [t for _, t in ranked if len(t) <= _MAX_CHARACTERS and letters(t) not in done]
        picks += [(source, text) for text in texts[:count]]
    return picks


def _disagreements(student: Language, names: Path, source: str) -> Iterator[tuple[float, str]]:
    for shard in (shard for shard in shards(names, [source]) if shard.path.exists()):
        passages = shard.passages()
        parts = np.split(shard.load(), np.cumsum([len(p.starts) for p in passages[:-1]]))
        docs = student.pipe(passage.text for passage in passages)
        for passage, probabilities, doc in zip(passages, parts, docs, strict=True):
            entities = [(e.start_char, e.end_char, e.label_, e._.st_score) for e in doc.ents]
            yield _disagreement(passage, probabilities, entities), passage.text


def _disagreement(
    passage: Passage, probabilities: np.ndarray, entities: list[tuple[int, int, str, float]]
) -> float:
    """The disputed tokens, and the student's doubt about its own spans, for the root of the length.

    The root favours neither long passages nor short ones.
    """
    total = 0.5 * sum(1 - score for *_, score in entities)
    for kind, columns in _COLUMNS.items():
        found = np.zeros(len(passage.starts))
        for start, end, label, _ in entities:
            inside = (start <= passage.starts) & (passage.starts < end)
            found[inside] = measures.NAME_CLASSES.get(label) == kind
        # One long name should not decide.
        total += min(2.0, np.abs(found - probabilities[:, columns].sum(1)).sum())
    return total / len(passage.starts) ** 0.5
