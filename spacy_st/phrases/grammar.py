"""What the grammar knows of words and labels. `_joining.pyx` has its rules."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..features._keys import KeyIndex, text_key
from ..features.sentences import Sentences
from ..fhmm.ensemble import Spans
from ..labels import PLACE_LABELS, TERMS, TIME_LABELS
from ._joining import LABEL_BITS, WORD_BITS, join

_PLAIN_PREPOSITIONS = "in at on to from into onto through by for of till til until since during @"
_WORDS = {
    "article": "the a an",
    "comma": ",",
    "dash": "-",
    "possessive": "'s '",
    "coordinator": "and or &",
    "dangling": f"{_PLAIN_PREPOSITIONS} and when whenever while whilst as after before between",
    "relation": f"""{_PLAIN_PREPOSITIONS} and about above across after against along alongside
        amid among around atop b4 before behind below beneath beside between beyond following
        inside near nr off opposite outside over past post pre preceding round throughout thru
        toward towards under underneath up down upon via with within""",
}
_LABELS = {
    "place": PLACE_LABELS,
    "time": TIME_LABELS,
    "term": TERMS,
    "event": ["E"],
    "party": ["O", "P"],
    "location": ["L"],
    "site": ["ST", "B"],
}


class SpanArrays(NamedTuple):
    """`spans` has rows of (start, end, label number), counting all the documents' tokens.

    `phrases` has rows of (start, end, 0 for PLACE or 1 for TIME, the number of parts, and how
    many of them are the relation).
    A phrase is as sure as its weakest span.
    """

    spans: NDArray[np.int32]
    span_scores: NDArray[np.float32]
    phrases: NDArray[np.int32]
    phrase_scores: NDArray[np.float32]


def find_phrases(sentences: Sentences, spans: Spans, labels: Sequence[str]) -> SpanArrays:
    tokens = sentences.attributes, sentences.bounds, sentences.positions
    words, word_bits = _word_classes()
    known = words, word_bits, _label_classes(tuple(labels))
    placed, phrases, phrase_scores = join(*tokens, spans.extents, spans.scores, *known)
    return SpanArrays(placed, spans.scores, phrases, phrase_scores)


@cache
def _word_classes() -> tuple[KeyIndex, NDArray[np.int32]]:
    bits: dict[int, int] = {}
    for name, words in _WORDS.items():
        for key in map(text_key, words.split()):
            bits[key] = bits.get(key, 0) | WORD_BITS[name]
    return KeyIndex(np.array(list(bits), np.uint32)), np.array([0, *bits.values()], np.int32)


@cache
def _label_classes(labels: tuple[str, ...]) -> NDArray[np.int32]:
    bits = [sum(LABEL_BITS[n] for n, group in _LABELS.items() if name in group) for name in labels]
    return np.array(bits, np.int32)
