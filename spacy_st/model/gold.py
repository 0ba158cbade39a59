"""Labelled examples, as masks over a graph of states."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, pairwise

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB, ENT_TYPE, ORTH
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import filter_spans

from ..features.sentences import Sentences
from ..fhmm.sequences import bounds_of
from ..fhmm.states import Mask, StateGraph
from ..labels import SPANS_KEY
from .label_map import LabelMap
from .masks import BEGINS, INSIDE, OUTSIDE, UNKNOWN, entity_mask

_FROM_BILUO = {"B": BEGINS, "U": BEGINS, "I": INSIDE, "L": INSIDE, "O": OUTSIDE}


@dataclass(frozen=True)
class Gold:
    """The examples' own tokens, with each one's ENT_IOB and ENT_TYPE.

    `labels` has the model's label for each type. Under a label map a type may stand for any of
    several, which `choices` has, and spans of the `unmarked` labels may lie among outside tokens.
    """

    docs: list[Doc]
    entities: NDArray[np.uint64]
    labels: dict[int, str]
    choices: dict[int, tuple[str, ...]] = field(default_factory=dict)
    unmarked: frozenset[str] = frozenset()

    @classmethod
    def of(cls, examples: Sequence[Example], spans_key: str = SPANS_KEY) -> "Gold":
        """Read the labels in `doc.ents` or, where nothing was marked there, in the span group."""
        examples = [_with_entities(example, spans_key) for example in examples]
        entities = [np.empty((0, 2), np.uint64), *map(_entities, examples)]
        labels = {ent.label: ent.label_ for example in examples for ent in example.reference.ents}
        return cls([example.predicted for example in examples], np.concatenate(entities), labels)

    def through(self, label_map: LabelMap) -> "Gold":
        """Read the labels as the names that the map writes, or else as the model's own."""
        choices = {kind: label_map.labels_of(name) for kind, name in self.labels.items()}
        labels = {kind: some[0] for kind, some in choices.items()}
        # Examples in the model's own labels show the dropped ones too.
        are_own = any(map(label_map.is_own, self.labels.values()))
        unmarked = frozenset() if are_own else label_map.dropped
        return replace(self, labels=labels, choices=choices, unmarked=unmarked)

    def fingerprints(self) -> list[int]:
        """A hash of each example's words and labels."""
        bounds = bounds_of([len(doc) for doc in self.docs])
        return [
            hash((doc.to_array([ORTH]).tobytes(), self.entities[start:end].tobytes()))
            for doc, (start, end) in zip(self.docs, pairwise(bounds), strict=True)
        ]

    def take(self, wanted: Sequence[bool]) -> "Gold":
        tokens = np.repeat(np.array(wanted, bool), [len(doc) for doc in self.docs])
        return replace(self, docs=list(compress(self.docs, wanted)), entities=self.entities[tokens])

    def mask(self, graph: StateGraph, sentences: Sentences) -> Mask:
        """The states that agree with the examples. Labels that the graph lacks count as outside."""
        choices = {kind: (label,) for kind, label in self.labels.items()} | self.choices
        return entity_mask(graph, sentences, self.entities, choices, self.unmarked)


def _with_entities(example: Example, spans_key: str) -> Example:
    if spans_key not in example.reference.spans or example.reference.has_annotation("ENT_IOB"):
        return example
    reference = example.reference.copy()
    reference.set_ents(filter_spans(reference.spans[spans_key]))
    return Example(example.predicted, reference)


def _entities(example: Example) -> NDArray[np.uint64]:
    if np.array_equal(example.predicted.to_array([ORTH]), example.reference.to_array([ORTH])):
        return example.reference.to_array([ENT_IOB, ENT_TYPE]).astype(np.uint64, copy=False)
    strings = example.reference.vocab.strings
    rows = [
        (_FROM_BILUO.get(tag[:1], UNKNOWN), strings[tag[2:]]) if tag else (UNKNOWN, 0)
        for tag in example.get_aligned_ner()
    ]
    return np.array(rows, np.uint64).reshape(-1, 2)
