"""Labelled files as a corpus for `spacy train`."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..errors import InputError
from .docs import to_doc
from .labelled import Labelled
from .labelled_files import read_labelled


def to_examples(nlp: Language, records: Iterable[Labelled]) -> list[Example]:
    """Both sides have the same tokens, and the same parts of speech where the corpus has any."""
    examples = []
    for record in records:
        gold = to_doc(nlp, record)
        words, spaces = [t.text for t in gold], [bool(t.whitespace_) for t in gold]
        examples.append(Example(Doc(nlp.vocab, words, spaces, tags=record.tags), gold))
    return examples


class Corpus:
    """A file or a folder, in any format that `read_labelled` takes."""

    def __init__(self, path: Path | str | None) -> None:
        self.path = path
        self._records: list[Labelled] | None = None

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self.path is None:
            raise InputError("a corpus has no path: pass --paths.train and --paths.dev")
        if self._records is None:
            self._records = read_labelled(Path(self.path))
        yield from to_examples(nlp, self._records)
