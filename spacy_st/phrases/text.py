"""A document's text, without making a `Token` for each word as `doc.text` does."""

from spacy.attrs import ORTH, SPACY
from spacy.tokens import Doc


def text_of(doc: Doc) -> str:
    """The same string as `doc.text`."""
    words, spaces = doc.to_array([ORTH, SPACY]).T.tolist()
    pieces = [""] * (2 * len(words))
    pieces[::2] = map(doc.vocab.strings.__getitem__, words)
    pieces[1::2] = map(("", " ").__getitem__, spaces)
    return "".join(pieces)
