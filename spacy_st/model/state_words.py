"""What each hidden state has learnt, shown by the words that it takes."""

from collections import Counter
from collections.abc import Iterable
from typing import TypedDict

from spacy.tokens import Doc
from spacy.util import minibatch

from ..features.sentences import Sentences
from ..fhmm.states import OUTSIDE, StateGraph
from .span_model import SpanModel

_DOCS_AT_A_TIME = 64


class StateWords(TypedDict):
    """A state's commonest `words`, each with its count. `label` is None outside spans."""

    label: str | None
    prefix: str
    substate: int
    tokens: int
    words: list[tuple[str, int]]


def state_words(model: SpanModel, docs: Iterable[Doc], top: int = 10) -> list[StateWords]:
    """Tag `docs`, and give each token to its most probable state."""
    ensemble = model.stage.ensemble
    counts: list[Counter[str]] = [Counter() for _ in range(len(ensemble.graph))]
    for batch in minibatch(docs, _DOCS_AT_A_TIME):
        sentences = Sentences.of(batch, model.lexicon, model.reads_pos)
        model.add_first_tags(sentences)
        states = ensemble.states(model.stage.encode(sentences))[1].argmax(1)
        words = [token.text for doc in batch for token in doc]
        for position, state in zip(sentences.positions.tolist(), states.tolist(), strict=True):
            counts[state][words[position]] += 1
    return [_entry(ensemble.graph, number, words, top) for number, words in enumerate(counts)]


def _entry(graph: StateGraph, number: int, words: Counter[str], top: int) -> StateWords:
    state = graph.states[number]
    return {
        "label": None if state.label == OUTSIDE else graph.labels[state.label],
        "prefix": state.prefix,
        "substate": number % graph.substates,
        "tokens": words.total(),
        "words": words.most_common(top),
    }
