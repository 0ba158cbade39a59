"""The setting `follow_ents`: the entities on a `Doc` as constraints on decoding."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import ENT_IOB, ENT_TYPE
from spacy.tokens import Doc

from ..features.sentences import Sentences
from ..fhmm.states import Mask, StateGraph
from ..model.label_map import LabelMap
from ..model.masks import BEGINS, OUTSIDE, UNKNOWN, entity_mask

# What the labels of spaCy's own models may be in ours.
_FROM_NER = {
    **dict.fromkeys(("GPE", "LOC"), ("L",)),
    **dict.fromkeys(("DATE", "TIME"), ("D", "T", "E")),
    **dict.fromkeys(("PERSON", "PER"), ("P",)),
    "FAC": ("B", "ST"),
    "ORG": ("O",),
    "EVENT": ("E",),
}
# These are mostly pieces of a term, like "30 miles" in "30 miles south of".
_AMOUNTS = ("CARDINAL", "ORDINAL", "QUANTITY")


class Constraints(NamedTuple):
    """The ENT_IOB and ENT_TYPE of some documents' tokens, and the labels that each type allows."""

    entities: NDArray[np.uint64]
    choices: dict[int, tuple[str, ...]]

    @classmethod
    def of(cls, docs: Sequence[Doc], label_map: LabelMap) -> "Constraints":
        """An entity that is none of the model's keeps spans out, as a blocked token does."""
        entities: NDArray[Any] = np.concatenate([doc.to_array([ENT_IOB, ENT_TYPE]) for doc in docs])
        iob, kinds = entities.T
        # Other components mark as outside whatever they have not found.
        iob[iob == OUTSIDE] = UNKNOWN
        choices = {}
        for kind, name in {ent.label: ent.label_ for doc in docs for ent in doc.ents}.items():
            labels = [label for label in label_map.labels_of(name) if label in label_map.labels]
            if name in _AMOUNTS and not labels:
                iob[kinds == kind] = UNKNOWN
            elif name in _FROM_NER and name not in label_map.labels:
                labels += _FROM_NER[name]
            choices[kind] = tuple(labels)
        return cls(entities, choices)

    def mask(self, graph: StateGraph, sentences: Sentences) -> Mask:
        return entity_mask(graph, sentences, self.entities, self.choices)


def has_entities(doc: Doc) -> bool:
    """Whether any token is in an entity or is blocked."""
    return bool((doc.to_array([ENT_IOB]) == BEGINS).any())
