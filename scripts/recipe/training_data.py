"""What the bundled ensemble learns from: labelled text, and text that the teacher has labelled.

The numbers were chosen on the dev parts.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX

from corpora.own import read_own
from spacy_st.features.lexicon import Lexicon
from spacy_st.features.sentences import Sentences, token_values
from spacy_st.fhmm._lattice import Transitions, n_best
from spacy_st.fhmm.member import legal_steps
from spacy_st.fhmm.sequences import bounds_of
from spacy_st.fhmm.states import Mask

from . import sources, variation
from .sources import EST_STYLE, GRAPH, NAMES, OUR_STYLE, Passage

_OWN_REPEATS, _SWAPPED_COPIES = 2, 1
_OUTSIDE_DISCOUNT = 0.8  # The student would otherwise find fewer spans than the teacher.
_DOUBT = 0.5  # A state stays open if it is this probable, beside the best one.
_CASE_SHARES = {
    str.lower: 0.18,
    str.upper: 0.02,
    variation.title_case: 0.04,
    variation.sentence_case: 0.03,
}
_BEGINNING = np.flatnonzero((GRAPH.label_of >= 0) & ~GRAPH.can_continue)
_CONTINUING = np.flatnonzero(GRAPH.can_continue)


def lessons(labels: Path | None) -> dict[str, list[Passage]]:
    """Each ingredient's passages. `labels` is the folder of the teacher's guesses, if any."""
    swapped = variation.swapped(read_own("train"), _SWAPPED_COPIES)
    own = sources.own_passages("train") * _OWN_REPEATS
    own += [sources.labelled_passage("swapped", record) for record in swapped]
    parts = {
        "EST": sources.est_passages("train"),
        "our own sentences": own,
        "our labels on real text": sources.picked_passages(),
        "WikiWars, wikigold and WNUT-17": sources.partly_labelled_passages(),
    }
    if labels:
        parts["the teacher's labels"] = list(_taught_passages(labels))
    everything = [passage for passages in parts.values() for passage in passages]
    return parts | {"copies in other letter cases": variation.recased(everything, _CASE_SHARES)}


def _taught_passages(labels: Path) -> Iterator[Passage]:
    legal = Transitions(legal_steps(GRAPH, 1))
    for shard, texts in sources.shards(labels):
        passages = [sources.unlabelled_passage(*text) for text in texts]
        chances = _mixed_styles(np.load(shard).astype(np.float32), passages)
        mask, scores = chances >= _DOUBT * chances.max(1, keepdims=True), np.log(chances + 1e-6)
        bounds = bounds_of([len(passage.starts) for passage in passages])
        for passage, (first, end) in zip(passages, pairwise(bounds), strict=True):
            mask[np.arange(first, end), n_best(legal, scores[first:end], 1)[0]] = True
            yield replace(passage, mask=mask[first:end])


def _mixed_styles(chances: NDArray[np.float32], passages: list[Passage]) -> NDArray[np.float32]:
    """The pool is labelled as EST's labellers would, but for names and the "and" of a range.

    They pass over many of the first, and nearly all of the second.
    """
    ours, theirs = chances[:, OUR_STYLE], chances[:, EST_STYLE]
    if passages[0].source != "pool":
        return ours
    our_share = ours[:, GRAPH.states_where(NAMES.__contains__)].sum(1, keepdims=True)
    our_share[[p.text[at : at + 4].lower() == "and " for p in passages for at in p.starts]] = 1
    mixed = our_share * ours + (1 - our_share) * theirs
    mixed[:, 0] *= _OUTSIDE_DISCOUNT
    return mixed


def encode(passages: list[Passage], lexicon: Lexicon) -> tuple[Sentences, Mask]:
    """A change of case can change the tokens, so each takes the mask of its first character."""
    docs = [sources.english().make_doc(passage.text) for passage in passages]
    sentences = Sentences.of(docs, lexicon)
    firsts = np.cumsum([0] + [len(passage.text) for passage in passages[:-1]])
    known = np.concatenate([p.starts + first for p, first in zip(passages, firsts, strict=True)])
    starts = token_values(docs, IDX).astype(np.int64)
    starts = (starts + np.repeat(firsts, np.diff(sentences.document_bounds)))[sentences.positions]
    covering = np.searchsorted(known, starts, "right") - 1
    mask = np.concatenate([passage.mask for passage in passages])[covering]
    _move(mask, np.flatnonzero(known[covering] != starts), _BEGINNING, _CONTINUING)
    _move(mask, sentences.bounds[:-1], _CONTINUING, _BEGINNING)
    return sentences, mask


def _move(mask: Mask, tokens: NDArray[np.integer], old: NDArray, new: NDArray) -> None:
    mask[np.ix_(tokens, new)] |= mask[np.ix_(tokens, old)]
    mask[np.ix_(tokens, old)] = False
