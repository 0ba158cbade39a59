"""Running a model over documents, a piece at a time and perhaps in threads."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..features.sentences import Sentences
from ..model.label_map import LabelMap
from ..model.span_model import SpanModel
from ..phrases.grammar import SpanArrays, find_phrases
from .following import Constraints, has_entities

_PIECE_TOKENS = 16_384  # Enough for each step to gain from its own tables being in the caches.


class Prediction(NamedTuple):
    """The `SpanArrays` of some documents in a row. `document_bounds` is as in `Sentences`."""

    spans: NDArray[np.int32]
    span_scores: NDArray[np.float32]
    phrases: NDArray[np.int32]
    phrase_scores: NDArray[np.float32]
    document_bounds: NDArray[np.int32]
    labels: tuple[str, ...]


def predict(
    model: SpanModel,
    docs: Sequence[Doc],
    decoder: str = "bps",
    n_threads: int = 1,
    follow: LabelMap | None = None,
) -> list[Prediction]:
    """Tag the documents. With `follow`, their entities are constraints, read through that map."""
    jobs = (_prepare(model, *group, decoder) for group in _groups(docs, follow))
    if n_threads == 1 or sum(map(len, docs)) <= _PIECE_TOKENS:
        return [_joined(model, bounds, [piece() for piece in pieces]) for bounds, pieces in jobs]
    with ThreadPoolExecutor(n_threads) as pool:
        started = [(bounds, [pool.submit(piece) for piece in pieces]) for bounds, pieces in jobs]
        return [
            _joined(model, bounds, [f.result() for f in futures]) for bounds, futures in started
        ]


def _groups(
    docs: Iterable[Doc], follow: LabelMap | None
) -> Iterator[tuple[list[Doc], Constraints | None]]:
    # A mask changes how the votes are counted, so documents that need none are kept apart.
    for is_bound, run in groupby(docs, has_entities) if follow else [(False, docs)]:
        for group in _limited(run):
            yield group, Constraints.of(group, follow) if follow and is_bound else None


def _limited(docs: Iterable[Doc]) -> Iterator[list[Doc]]:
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


def _prepare(
    model: SpanModel, docs: list[Doc], constraints: Constraints | None, decoder: str
) -> tuple[NDArray[np.int32], list[Callable[[], SpanArrays]]]:
    sentences = Sentences.of(docs, model.lexicon, model.reads_pos)
    ready = model.within(sentences)
    pieces = [partial(_find, ready, piece, decoder, constraints) for piece in _pieces(sentences)]
    return sentences.document_bounds, list(pieces)


def _pieces(sentences: Sentences) -> list[Sentences]:
    tokens = len(sentences.attributes)
    if tokens <= _PIECE_TOKENS:
        return [sentences]
    cuts = sentences.bounds.searchsorted(np.arange(0, tokens, _PIECE_TOKENS))
    return [sentences.part(*pair) for pair in pairwise(sorted({*cuts.tolist(), len(sentences)}))]


def _find(
    model: SpanModel, sentences: Sentences, decoder: str, constraints: Constraints | None
) -> SpanArrays:
    mask = constraints.mask(model.stage.ensemble.graph, sentences) if constraints else None
    spans = model.spans(sentences, decoder, mask)
    return find_phrases(sentences, spans, model.labels, model.phrase_calibration)


def _joined(model: SpanModel, bounds: NDArray[np.int32], pieces: list[SpanArrays]) -> Prediction:
    arrays = SpanArrays(*map(np.concatenate, zip(*pieces, strict=True)))
    return Prediction(*arrays, bounds, model.labels)
