"""Parting words from what spaCy's tokenizer leaves stuck to them, as in `Boston</b`."""

import re
from bisect import bisect_left, bisect_right
from itertools import pairwise

from spacy.language import Language
from spacy.tokens import Doc

# An HTML or XML tag, a BBCode tag, or an entity for a space or a quote.
_MARKUP = re.compile(
    r"</?[A-Za-z][\w:-]{0,30}(?:\s[^<>]{0,300})?/?>"
    r"|\[/?(?:[bius]|url|quote|code|color|size)(?:=[^\[\]]{0,300})?\]"
    r"|&(?:nbsp|quot|[lr][sd]quo|lt|gt);"
)
# The tokenizer splits these off only after a letter, and macOS and PDFs often write an accent as a
# character of its own. An initial keeps its full stop.
_AFTER_ACCENT = re.compile(r"[\u0300-\u036f]((?<![A-Z].)\.(?![\w.])|[-–—,/](?=[^\W\d]))")


def split_stuck(nlp: Language, doc: Doc, text: str, longest: int) -> Doc:
    """Cut tokens of up to `longest` characters around markup, and after a combining accent.

    Tokens are only ever cut, so a span on spaCy's own tokens still fits.
    """
    if not (edges := _edges(text)):
        return doc
    words: list[str] = []
    spaces: list[bool] = []
    for token in doc:
        start, end = token.idx, token.idx + len(token)
        cuts = edges[bisect_right(edges, start) : bisect_left(edges, end)]
        pieces = [token.text]
        if cuts and len(token) <= longest:
            stretches = pairwise([start, *cuts, end])
            pieces = [piece.text for a, b in stretches for piece in nlp.make_doc(text[a:b])]
        words += pieces
        spaces += [False] * (len(pieces) - 1) + [bool(token.whitespace_)]
    return Doc(nlp.vocab, words, spaces)


def _edges(text: str) -> list[int]:
    """The offsets to cut at, in order."""
    edges: list[int] = []
    if "<" in text or "[" in text or "&" in text:
        edges += (edge for tag in _MARKUP.finditer(text) for edge in tag.span())
    if not text.isascii():
        edges += (edge for found in _AFTER_ACCENT.finditer(text) for edge in found.span(1))
    return sorted(edges)
