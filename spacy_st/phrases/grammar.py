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
from ._joining import LABEL_BITS, WORD_BITS, Joiner

_PLAIN_PREPOSITIONS = "in at on to from into onto through by for of till til until since during @"
_COMPASS = """north south east west northeast northwest southeast southwest n s e w ne nw se sw
    nne ene ese sse ssw wsw wnw nnw n.e n.w s.e s.w"""
_WORDS = {
    "article": "the a an",
    "comma": ",",
    "dash": "-",
    "possessive": "'s '",
    "coordinator": "and or &",
    "then": "then thence",
    "of": "of",
    "stop": ".",
    "number_sign": "#",
    "between": "between",
    "unit": "unit apt apt. apartment suite ste ste. flat floor fl lot room rm bldg building",
    # Number templates, as in the attribute `norm`. Some postcodes have six digits.
    "four_digits": "0000",
    "five_digits": "00000 000000",
    "direction": " ".join(
        f"{point} {point}." if len(point) < 4 else f"{point} {point}ward {point}wards"
        for point in _COMPASS.split()
    ),
    "former_country": """abyssinia basutoland bechuanaland biafra bohemia burma byzantium ceylon
        czechoslovakia dahomey formosa indochina kampuchea mesopotamia nyasaland ottoman persia
        prussia rhodesia siam soviet swaziland tanganyika u.s.s.r. ussr yugoslavia zaire""",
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
    "unnamed": ["UL", "US", "UB"],
}


class SpanArrays(NamedTuple):
    """`spans` has rows of (start, end, label number), counting all the documents' tokens.

    `phrases` has rows of (start, end, 0 for PLACE or 1 for TIME, the number of parts, and the
    relation's end, which is the start if there is no relation).
    """

    spans: NDArray[np.int32]
    span_scores: NDArray[np.float32]
    phrases: NDArray[np.int32]
    phrase_scores: NDArray[np.float32]


def find_phrases(
    sentences: Sentences,
    spans: Spans,
    labels: Sequence[str],
    calibration: NDArray[np.float32] | None = None,
) -> SpanArrays:
    """Join the spans. `calibration` is a model's `phrase_calibration`."""
    extents, tokens = spans.extents.copy(), (sentences.attributes, sentences.bounds)
    joiner = make_joiner(labels, calibration)
    phrases, scores = joiner.phrases(*tokens, sentences.positions, extents, spans.scores)
    return SpanArrays(extents, spans.scores, phrases, scores)


def make_joiner(labels: Sequence[str], calibration: NDArray[np.float32] | None) -> Joiner:
    """The grammar, for a model with these labels."""
    return Joiner(*_word_classes(), _label_classes(tuple(labels)), calibration)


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
