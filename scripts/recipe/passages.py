"""Passages for training: texts with the states that their labels, whole or partial, allow."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np
import spacy
from numpy.typing import NDArray
from spacy.attrs import IDX, IS_SPACE
from spacy.language import Language
from spacy.tokens import Token

from corpora.prose import split_sentences
from spacy_st.fhmm.states import Mask, StateGraph
from spacy_st.io.docs import to_doc, tokenize
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labels import LABELS

GRAPH = StateGraph(LABELS, "bio")
EST_STYLE, OUR_STYLE = 0, 1  # The teacher's two outputs.
_MAX_PLAIN_TIMEX_TOKENS = 5  # Longer ones take in clauses, whose words may be anything.
NAME_CLASSES = ("O", *(f"{edge}-{kind}" for kind in ("PER", "ORG", "LOC", "MISC") for edge in "BI"))
NAMES = {"P", "O", "L", "ST", "B"}
_MAY_BE: dict[str, set[str | None]] = {
    "PER": {"P"},
    "person": {"P"},
    "ORG": {"O", "B"},
    "corporation": {"O"},
    "group": {"O"},
    "LOC": {"L", "ST", "B"},
    "location": {"L", "ST", "B"},
    "MISC": {None, "E", "B", "T", "D"},
    "product": {None},
    "creative-work": {None},
}


@dataclass
class Passage:
    """A text, where its tokens start, and the states that its labels allow them."""

    source: str
    text: str
    starts: NDArray[np.int32]
    mask: Mask


@cache
def english() -> Language:
    return spacy.blank("en")


def _passage(
    source: str, record: Labelled, allow: Callable[[Token], Iterable[str | None]]
) -> Passage:
    doc = to_doc(english(), Labelled(record.text, record.spans), report=lambda problem: None)
    tokens = [token for token in doc if not token.is_space]
    mask = np.ones((len(tokens), len(GRAPH)), bool)
    for row, token in zip(mask, tokens, strict=True):
        if token.ent_iob:
            row &= _states(frozenset(allow(token)))
        # A time expression need not begin or end where our spans do.
        if token.ent_type_ not in ("", "TIMEX", "MISC", "PLACE_NAME"):
            row &= (GRAPH.can_continue == (token.ent_iob_ == "I")) | (GRAPH.label_of < 0)
    return Passage(source, record.text, np.array([t.idx for t in tokens], np.int32), mask)


@cache
def _states(labels: frozenset[str | None]) -> Mask:
    return GRAPH.states_where(labels.__contains__)


def _as_labelled(token: Token) -> set[str | None]:
    return {token.ent_type_ or None}


def _names_only(token: Token) -> set[str | None]:
    if token.text.startswith(("@", "#")) or (token.i and token.nbor(-1).text == "#"):
        return {None, *LABELS}  # Tweets' labellers mark handles and hashtags, and we do not.
    return _MAY_BE.get(token.ent_type_) or {None, *LABELS} - NAMES


def _times_only(token: Token) -> set[str | None]:
    if not token.ent_type_:
        return {None, *LABELS} - {"D"}
    timex = next(entity for entity in token.doc.ents if token.i < entity.end)
    if len(timex) > _MAX_PLAIN_TIMEX_TOKENS or token.is_stop or token.is_punct:
        return {None, *LABELS}
    return {"T", "D", "E"}


def sentences_of(paragraphs: list[Labelled]) -> Iterator[Labelled]:
    for paragraph in paragraphs:
        end = 0
        for sentence in split_sentences(paragraph.text):
            if (start := paragraph.text.find(sentence, end)) >= 0:
                end = start + len(sentence)
                inside = [m for m in paragraph.spans if start <= m.start and m.end <= end]
                yield Labelled(sentence, [Mark(s - start, e - start, n) for s, e, n in inside])


def _places_only(token: Token) -> set[str | None]:
    """A place's name may stand in a longer name, or start with a term such as "northern"."""
    return (
        {"L", "B", "ST", "O", "E", "G"} if token.ent_type_ and token.is_title else {None, *LABELS}
    )


_PARTIAL = {"names": _names_only, "times": _times_only, "places": _places_only}


def partly_labelled_passage(source: str, record: Labelled, marked: str) -> Passage:
    """From a corpus that marks only "names", "times" or "places"."""
    return _passage(source, record, _PARTIAL[marked])


def labelled_passage(source: str, record: Labelled) -> Passage:
    return _passage(source, record, _as_labelled)


def unlabelled_passage(source: str, text: str) -> Passage:
    tokens = tokenize(english(), text).to_array([IDX, IS_SPACE])
    starts = tokens[tokens[:, 1] == 0, 0].astype(np.int32)
    return Passage(source, text, starts, np.ones((len(starts), len(GRAPH)), bool))
