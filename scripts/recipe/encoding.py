"""Passages as the student's sentences and mask."""

import numpy as np
from numpy.typing import NDArray
from spacy.attrs import IDX

from spacy_st.features.lexicon import Lexicon
from spacy_st.features.sentences import Sentences, token_values
from spacy_st.fhmm.states import Mask

from .passages import GRAPH, Passage, english

_BEGINNING = np.flatnonzero((GRAPH.label_of >= 0) & ~GRAPH.can_continue)
_CONTINUING = np.flatnonzero(GRAPH.can_continue)


def encode(passages: list[Passage], lexicon: Lexicon) -> tuple[Sentences, Mask]:
    """Encode passages. Case can change the tokens, so each takes its first letter's mask."""
    docs = [english().make_doc(passage.text) for passage in passages]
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
