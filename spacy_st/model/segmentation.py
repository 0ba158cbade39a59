"""The product's sentences: the ones that the model decodes, so no span or phrase crosses them."""

from collections.abc import Sequence
from itertools import pairwise

from spacy.tokens import Doc, Span

from ..features.sentences import Sentences
from . import file


def sentences_of(docs: Sequence[Doc]) -> list[list[Span]]:
    """Cut each document into sentences, leaving out the whitespace between them.

    A cut falls at a blank line, and at a stop that plainly parts two words. One after a short
    word may end an abbreviation, so there two sentences stay together.
    """
    sentences = Sentences.of(docs, file.bundled().lexicon)
    firsts = sentences.positions[sentences.bounds[:-1]]
    ends = sentences.positions[sentences.bounds[1:] - 1] + 1
    shares = pairwise(firsts.searchsorted(sentences.document_bounds).tolist())
    return [
        [
            doc[first - before : end - before]
            for first, end in zip(firsts[a:b], ends[a:b], strict=True)
        ]
        for doc, before, (a, b) in zip(docs, sentences.document_bounds, shares, strict=False)
    ]
