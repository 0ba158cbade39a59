"""From the entities on tokens to the states that a path may take."""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from ..features.sentences import Sentences
from ..fhmm.states import ANYWHERE, FIRST, LAST, MIDDLE, ONLY, OPENS, Mask, StateGraph

UNKNOWN, INSIDE, OUTSIDE, BEGINS = range(4)  # spaCy's values of ENT_IOB


def entity_mask(
    graph: StateGraph,
    sentences: Sentences,
    entities: NDArray[np.uint64],
    choices: Mapping[int, Collection[str]],
    unmarked: Collection[str] = (),
) -> Mask:
    """The states that agree with `entities`, the ENT_IOB and ENT_TYPE of the documents' tokens.

    An entity is one span, with any of the labels that `choices` has for its type. It is cut where
    a sentence ends, and counts as outside if the graph has none of them. An outside token may be
    in a span of an `unmarked` label, and an unknown one in any.
    """
    iob, kinds = entities[sentences.positions].T
    rows = [
        graph.states_where(lambda label: True),
        graph.states_where(lambda label: label is None or label in unmarked),
    ]
    row = (iob != UNKNOWN).astype(np.int32)
    for kind, labels in choices.items():
        if any(label in graph.labels for label in labels):
            row[(kinds == kind) & (iob != UNKNOWN)] = len(rows)
            rows.append(graph.states_where(labels.__contains__))
    edges = np.append((iob == BEGINS) | (row != np.roll(row, 1)), True)
    edges[sentences.bounds] = True
    in_entity = row > 1
    positions = np.array([MIDDLE, FIRST, LAST, ONLY])[edges[:-1] + 2 * edges[1:]]
    positions[~in_entity] = np.where(np.roll(in_entity, 1), OPENS, ANYWHERE)[~in_entity]
    in_position = np.arange(ANYWHERE + 1)[:, None] & graph.positions > 0
    return np.array(rows)[row] & in_position[positions]
