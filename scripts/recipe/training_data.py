"""What the bundled ensemble learns from: labelled text, and text that the teachers have labelled.

The numbers were chosen on the dev parts.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from spacy_st.fhmm._lattice import Transitions, n_best
from spacy_st.fhmm.member import legal_steps
from spacy_st.fhmm.sequences import bounds_of
from spacy_st.places.entries import Entry

from . import sources, variation
from .passages import EST_STYLE, GRAPH, NAME_CLASSES, OUR_STYLE, Passage
from .shards import Shard, shards
from .substitution import substituted

Probabilities = NDArray[np.float32]

_OWN_REPEATS, _REAL_REPEATS, _SWAPPED_COPIES = 2, 2, 1
_OUTSIDE_DISCOUNT = 0.8  # The student would otherwise find fewer spans than the teacher.
_DOUBT = 0.5  # A state stays open if it is this probable, beside the best one.
_NAME_TEACHER_WEIGHT = 0.2
_CASE_SHARES = {
    str.lower: 0.18,
    str.upper: 0.02,
    variation.title_case: 0.04,
    variation.sentence_case: 0.03,
}
# What each of the name teacher's classes may be under our guidelines.
_MAY_BE = {"PER": {"P"}, "ORG": {"O", "B"}, "LOC": {"L", "B", "ST", "O"}}


def labelled_data(places: list[Entry] | None) -> dict[str, list[Passage]]:
    """The ingredients that need no teacher. Generated forms need the gazetteer's `places`."""
    own = sources.own_records(later=False) + sources.own_records(later=True)
    real = sources.picked_records(sources.FIRST_ROUND, sources.SECOND_ROUND)
    return {
        "EST": sources.est_passages("train"),
        "our own sentences": sources.labelled("own", own) * _OWN_REPEATS
        + sources.labelled("swapped", variation.swapped(own, _SWAPPED_COPIES)),
        "our labels on real text": sources.labelled("picked", real) * _REAL_REPEATS,
        "generated forms": sources.labelled(
            "generated", substituted(own + real, places) if places else []
        ),
    }


def taught_data(labels: Path, names: Path) -> list[Passage]:
    """The text that the teacher labelled into `labels`, and the name teacher into `names`."""
    return [passage for shard in shards(labels) for passage in taught_passages(shard, names)]


def in_other_cases(passages: list[Passage]) -> list[Passage]:
    return variation.recased(passages, _CASE_SHARES)


def taught_passages(shard: Shard, names: Path) -> Iterator[Passage]:
    """Allow the best path that the passage's own labels allow, and states nearly as probable."""
    passages = shard.passages()
    probabilities = _in_style(shard.load(), passages)
    if (second_opinion := replace(shard, path=names / shard.path.name)).path.exists():
        probabilities *= _support(second_opinion.load()) ** _NAME_TEACHER_WEIGHT
    allowed = np.concatenate([passage.mask for passage in passages])
    probabilities = np.where(allowed, probabilities + 1e-5, 1e-12).astype(np.float32)
    mask = probabilities >= _DOUBT * probabilities.max(1, keepdims=True)
    scores, legal = np.log(probabilities), Transitions(legal_steps(GRAPH, 1))
    bounds = bounds_of([len(passage.starts) for passage in passages])
    for passage, (first, end) in zip(passages, pairwise(bounds), strict=True):
        mask[np.arange(first, end), n_best(legal, scores[first:end], 1)[0]] = True
        yield replace(passage, mask=mask[first:end])


def _support(classes: Probabilities) -> Probabilities:
    """How far the name teacher's classes [token, class] bear out each state [token, state]."""
    others = GRAPH.states_where(lambda label: label not in ("P", "O", "L"))
    table = [
        GRAPH.states_where(_MAY_BE[name[2:]].__contains__) if name[2:] in _MAY_BE else others
        for name in NAME_CLASSES
    ]
    return classes @ np.array(table, np.float32) + np.float32(0.02)


def _in_style(probabilities: Probabilities, passages: list[Passage]) -> Probabilities:
    """The pool is labelled as EST's labellers would, but for a range's "and", which they skip."""
    ours, theirs = probabilities[:, OUR_STYLE], probabilities[:, EST_STYLE]
    if passages[0].source != "pool":
        return ours
    is_and = [p.text[at : at + 4].lower() == "and " for p in passages for at in p.starts]
    mixed = np.where(np.array(is_and)[:, None], ours, theirs)
    mixed[:, 0] *= _OUTSIDE_DISCOUNT
    return mixed
