"""Sentences put back together, for models that read a whole document."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from spacy.language import Language
from spacy.training import Example

from ..errors import InputError
from .compression import format_suffix
from .examples import to_examples
from .labelled import Labelled, Mark
from .labelled_files import labelled_files, read_labelled

_BREAK = "\n\n"  # No span crosses a blank line, so the sentences stay as they were.


def as_documents(sentences: Iterable[Labelled]) -> list[Labelled]:
    """Join each run of a CoNLL file's sentences that have the same `document` number."""
    return [_joined(list(run)) for _, run in groupby(sentences, lambda record: record.document)]


def _joined(records: list[Labelled]) -> Labelled:
    text = _BREAK.join(record.text for record in records)
    whole = Labelled(text, source=records[0].source, document=records[0].document)
    shift = 0
    for record in records:
        whole.spans += [Mark(start + shift, end + shift, name) for start, end, name in record.spans]
        whole.unknown += [(start + shift, end + shift) for start, end in record.unknown]
        shift += len(record.text) + len(_BREAK)
    whole.words = _chained([record.words for record in records], _BREAK)
    whole.tags = _chained([record.tags for record in records], "_SP")
    return whole


def _chained(lists: list[list[str] | None], between: str) -> list[str] | None:
    if None in lists:
        return None
    return [item for items in lists for item in (between, *(items or ()))][1:]


class Documents:
    """Like `Corpus`, but with an example for each document of a CoNLL file, not each sentence."""

    def __init__(self, path: Path | str | None) -> None:
        self.path = path

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self.path is None:
            raise InputError("a corpus has no path: pass --paths.train and --paths.dev")
        for file in labelled_files(Path(self.path)):
            records = read_labelled(file)
            # Two formats come in tokens, and in every format but CoNLL a record is a whole text.
            is_conll = format_suffix(file) != ".spacy" and all(record.words for record in records)
            yield from to_examples(nlp, as_documents(records) if is_conll else records)
