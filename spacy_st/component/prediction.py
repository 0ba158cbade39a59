"""Running a model over documents, a piece at a time and perhaps in threads."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..features.sentences import Sentences
from ..model.span_model import SpanModel
from ..phrases.grammar import SpanArrays, find_phrases

_PIECE_TOKENS = 16_384  # Enough for each step to gain from its own tables being in the caches.


class Prediction(NamedTuple):
    """What was found in some documents in a row. `document_bounds` is as in `Sentences`."""

    found: SpanArrays
    labels: tuple[str, ...]
    document_bounds: NDArray[np.int32]


def predict(
    model: SpanModel, docs: Sequence[Doc], decoder: str, n_threads: int
) -> Iterator[Prediction]:
    """The threads work ahead, so the caller can annotate meanwhile."""
    groups = (Sentences.of(group, model.lexicon, model.reads_pos) for group in _groups(docs))
    if n_threads == 1 or sum(map(len, docs)) <= _PIECE_TOKENS:
        for sentences in groups:
            ready = model.within(sentences)
            yield _joined(model, sentences, [_find(ready, p, decoder) for p in _pieces(sentences)])
        return
    with ThreadPoolExecutor(n_threads) as pool:
        pending: deque[tuple[Sentences, list[Future[SpanArrays]]]] = deque()
        for sentences in groups:
            ready = model.within(sentences)
            futures = [pool.submit(_find, ready, piece, decoder) for piece in _pieces(sentences)]
            pending.append((sentences, futures))
            if len(pending) > 2 * n_threads:
                sentences, futures = pending.popleft()
                yield _joined(model, sentences, [future.result() for future in futures])
        for sentences, futures in pending:
            yield _joined(model, sentences, [future.result() for future in futures])


def _groups(docs: Iterable[Doc]) -> Iterator[list[Doc]]:
    group: list[Doc] = []
    tokens = 0
    for doc in docs:
        if group and tokens + len(doc) > _PIECE_TOKENS:
            yield group
            group, tokens = [], 0
        group.append(doc)
        tokens += len(doc)
    if group:
        yield group


def _pieces(sentences: Sentences) -> list[Sentences]:
    tokens = len(sentences.attributes)
    if tokens <= _PIECE_TOKENS:
        return [sentences]
    cuts = sentences.bounds.searchsorted(np.arange(0, tokens, _PIECE_TOKENS))
    return [sentences.part(*pair) for pair in pairwise(sorted({*cuts.tolist(), len(sentences)}))]


def _find(model: SpanModel, sentences: Sentences, decoder: str) -> SpanArrays:
    return find_phrases(sentences, model.spans(sentences, decoder), model.labels)


def _joined(model: SpanModel, sentences: Sentences, pieces: list[SpanArrays]) -> Prediction:
    found = (
        pieces[0]
        if len(pieces) == 1
        else SpanArrays(*map(np.concatenate, zip(*pieces, strict=True)))
    )
    return Prediction(found, model.labels, sentences.document_bounds)
