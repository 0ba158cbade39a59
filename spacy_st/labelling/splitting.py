"""Cutting users' texts into sentences that fit on the page."""

import re
from collections.abc import Iterable, Iterator

from spacy.language import Language
from spacy.util import minibatch

from ..io.docs import tokenize
from ..io.pieces import piece_bounds
from ..model.segmentation import sentences_of

MAX_CHARACTERS = 600
_DOC_CHARACTERS = 100_000
_DOCS_AT_A_TIME = 256
_LINE_AFTER_STOP = re.compile(r"""(?<=[.!?])(["'”’)]?)[^\S\n]*\n(?=[^\sa-z])""")


def split_sentences(nlp: Language, texts: Iterable[str]) -> Iterator[str]:
    """Cut where the model does, so that it learns from sentences as it will meet them."""
    pieces = (piece for text in texts for piece in _pieces(_part_lines(text), _DOC_CHARACTERS))
    for batch in minibatch(pieces, _DOCS_AT_A_TIME):
        for sentences in sentences_of([tokenize(nlp, piece) for piece in batch]):
            for sentence in sentences:
                yield from _short_enough(sentence.text.strip())


def _part_lines(text: str) -> str:
    """The model takes one line break for a space, but a file often has a sentence on each line."""
    parted, stops = _LINE_AFTER_STOP.subn("\\1\n\n", text)
    is_wrapped = 2 * stops <= text.strip().count("\n")
    return parted if is_wrapped else text.replace("\n", "\n\n")


def _short_enough(sentence: str) -> Iterator[str]:
    for line in sentence.split("\n") if len(sentence) > MAX_CHARACTERS else [sentence]:
        yield from filter(None, map(str.strip, _pieces(line, MAX_CHARACTERS)))


def _pieces(text: str, limit: int) -> Iterator[str]:
    return (text[start:end] for start, end in piece_bounds(text, limit, lambda _: []))
