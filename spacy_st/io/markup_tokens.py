"""Parting words from the markup that spaCy's tokenizer leaves on them, as in `Boston</b`."""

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


def split_at_markup(nlp: Language, doc: Doc, text: str, longest: int) -> Doc:
    """Cut tokens of up to `longest` characters where a tag starts or ends.

    Tokens are only ever cut, so a span on spaCy's own tokens still fits.
    """
    if "<" not in text and "[" not in text and "&" not in text:
        return doc
    edges = [edge for tag in _MARKUP.finditer(text) for edge in tag.span()]
    if not edges:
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
