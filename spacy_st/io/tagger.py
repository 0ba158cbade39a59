"""Running a pipeline over a stream of records, in constant memory."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..errors import InputError
from . import BATCH_SIZE
from .docs import MAX_WORD_CHARACTERS, tokenize
from .pieces import piece_bounds
from .problems import Report, refuse
from .records import Annotations, Piece, Record
from .resolving import Context, Resolving, pipe_names

_FACTORY = "st_tagger"
_OUR_FACTORIES = (_FACTORY, "st_dates", "st_geocoder")
_BATCH_CHARACTERS = 200_000
# The first words are kept for good, because the tokenizer caches nothing in a memory zone.
_KEPT_WORDS = 20_000
# The tokenizer caches a word once for each way it is punctuated.
_CACHED_STRINGS = 3 * _KEPT_WORDS


def load_pipeline(model: str | Path | None) -> Language:
    """A saved or installed pipeline, or else a blank English one."""
    if model is None:
        return spacy.blank("en")
    try:
        return spacy.load(model)
    except Exception as error:  # A damaged pipeline can raise anything.
        cause = " ".join(str(error).split())
        raise InputError(f"{model}: cannot load this pipeline: {cause}") from error


class Tagger:
    """A whole pipeline that has an `st_tagger`. By default, the bundled model alone.

    With `resolving`, it also has `st_dates` and `st_geocoder`, and phrases get their values.
    """

    def __init__(self, model: str | Path | None = None, resolving: Resolving | None = None) -> None:
        self.model, self.resolving = model, resolving
        self.nlp = nlp = load_pipeline(model)
        if model is None:
            nlp.add_pipe(_FACTORY)
        if not (names := pipe_names(nlp, _FACTORY)):
            raise InputError(f"{model}: this pipeline has no {_FACTORY} component")
        pipe: Any = nlp.get_pipe(names[-1])
        self._context = resolving and Context(nlp, pipe.spans_key, resolving)
        ours = [name for factory in _OUR_FACTORIES for name in pipe_names(nlp, factory)]
        only_ours = len(names) == 1 and len(ours) == len(nlp.pipe_names)
        self.annotations = Annotations(
            pipe.spans_key, only_ours, bool(resolving), tuple(pipe.labels)
        )
        if self.annotations.only_ours:
            # Shapes, prefixes and the like are most of a new word's cost, and we read none.
            nlp.vocab.lex_attr_getters = {}  # type: ignore[attr-defined]
        if isinstance(nlp.tokenizer, Tokenizer):
            nlp.tokenizer.max_cache_size = _CACHED_STRINGS
        self._is_full = False

    def tag(
        self, records: Iterable[Record], batch_size: int = BATCH_SIZE, report: Report = refuse
    ) -> Generator[tuple[Record, Iterator[Piece]], None, None]:
        """Yield each record with its pieces, which are valid only until the next is asked for.

        A bad date or hint goes to `report`, and the record is tagged without it.
        """
        for batch in batches(records, batch_size):
            with self._forgetting_new_words():
                yield from self._tag_batch(batch, report)

    def _forgetting_new_words(self) -> AbstractContextManager[object]:
        if not self._is_full and len(self.nlp.vocab) > _KEPT_WORDS:
            self._is_full = True
            _cache_known_words(self.nlp)
        return self.nlp.memory_zone() if self._is_full else nullcontext()

    def _tag_batch(
        self, batch: list[Record], report: Report
    ) -> Iterator[tuple[Record, Iterator[Piece]]]:
        bounds = [self._bounds(record) for record in batch]
        contexts = [self._context.read(r, report) if self._context else {} for r in batch]
        untagged = (
            self._untagged(record, start, end, context, report)
            for record, pieces, context in zip(batch, bounds, contexts, strict=True)
            for start, end in pieces
        )
        # A long record is a batch of one, so its pieces are tagged and let go one at a time.
        docs = iter(self.nlp.pipe(untagged, batch_size=len(batch)))
        for record, pieces in zip(batch, bounds, strict=True):
            tagged = zip(pieces, islice(docs, len(pieces)), strict=True)
            yield record, (Piece(start, end, doc) for (start, end), doc in tagged)
            for _ in tagged:
                pass

    def _bounds(self, record: Record) -> list[tuple[int, int]]:
        if record.doc is not None:
            return [(0, len(record.text))]
        return list(piece_bounds(record.text, self.nlp.max_length, self._find_tagged))

    def _untagged(
        self, record: Record, start: int, end: int, context: dict[str, Any], report: Report
    ) -> Doc:
        if (doc := record.doc) is None:
            doc = tokenize(self.nlp, record.text[start:end])
        else:
            doc.set_ents([], default="missing")
        for extension, value in context.items():
            try:
                doc._.set(extension, value)
            except InputError as error:
                report(f"{record.source}: {error}")
        return doc

    def _find_tagged(self, text: str) -> list[tuple[int, int]]:
        doc = self.nlp(tokenize(self.nlp, text))
        tagged = [*doc.ents, *doc.spans[f"{self.annotations.spans_key}_phrases"]]
        return [(span.start_char, span.end_char) for span in tagged]


def _cache_known_words(nlp: Language) -> None:
    """spaCy caches nothing after a text's first special case, such as a line break or "n't".

    So long texts leave the cache nearly empty, and this is the last chance to fill it.
    """
    if isinstance(nlp.tokenizer, Tokenizer):
        words = {lexeme.text for lexeme in nlp.vocab}.difference(nlp.tokenizer.rules or ())
        nlp.tokenizer(" ".join(w for w in words if w.isalpha() and len(w) <= MAX_WORD_CHARACTERS))


def batches(records: Iterable[Record], size: int) -> Iterator[list[Record]]:
    """Group records by `size`, or fewer if they are long."""
    batch: list[Record] = []
    characters = 0
    for record in records:
        characters += len(record.text)
        if batch and characters > _BATCH_CHARACTERS:
            yield batch
            batch, characters = [], len(record.text)
        batch.append(record)
        if len(batch) == size:
            yield batch
            batch, characters = [], 0
    if batch:
        yield batch
