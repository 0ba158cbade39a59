"""Running a model over documents, a group at a time and perhaps in threads."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby, pairwise
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..features.sentences import Sentences
from ..fhmm.ensemble import Spans
from ..model.label_map import LabelMap
from ..model.span_model import SpanModel
from ..phrases.grammar import find_phrases
from ._predictor import Predictor
from .following import Constraints, has_entities

GROUP_TOKENS = 16_384  # Enough for each step to gain from its own tables being in the caches.
_PIECE_TOKENS = 16_384  # Threads share a longer document in pieces of this size.

# For each model and decoder, the predictors that no thread is using.
_idle: WeakKeyDictionary[SpanModel, dict[str, list[Predictor]]] = WeakKeyDictionary()


class Prediction(NamedTuple):
    """The `SpanArrays` of some documents in a row. `document_bounds` is as in `Sentences`."""

    spans: NDArray[np.int32] | bytes
    span_scores: NDArray[np.float32] | bytes
    phrases: NDArray[np.int32] | bytes
    phrase_scores: NDArray[np.float32] | bytes
    document_bounds: NDArray[np.int32] | bytes
    labels: tuple[str, ...]


def predict(
    model: SpanModel,
    docs: list[Doc],
    decoder: str = "bps",
    n_threads: int = 1,
    follow: LabelMap | None = None,
) -> list[Prediction]:
    """Tag the documents. With `follow`, their entities are constraints, read through that map."""
    if len(docs) == 1 == n_threads and not follow:
        return [_predict_group(model, decoder, docs, None)]
    groups = list(_groups(docs, follow))
    tag = partial(_predict_group, model, decoder)
    if n_threads == 1 or sum(map(len, docs)) <= GROUP_TOKENS:
        return [tag(*group) for group in groups]
    with ThreadPoolExecutor(n_threads) as pool:
        # A long document waits for the pool, so it must not take one of the pool's threads.
        futures = [None if len(g[0][0]) > _PIECE_TOKENS else pool.submit(tag, *g) for g in groups]
        return [
            future.result() if future else _in_steps(model, decoder, *group, pool.map)
            for future, group in zip(futures, groups, strict=True)
        ]


def in_groups(docs: Iterable[Doc], most_docs: int | None = None) -> Iterator[list[Doc]]:
    """The documents, in lists that have one or else no more than `GROUP_TOKENS`."""
    group: list[Doc] = []
    tokens = 0
    for doc in docs:
        tokens += len(doc)
        if group and tokens > GROUP_TOKENS:
            yield group
            group, tokens = [], len(doc)
        group.append(doc)
        if len(group) == most_docs:
            yield group
            group, tokens = [], 0
    if group:
        yield group


def _groups(
    docs: Sequence[Doc], follow: LabelMap | None
) -> Iterator[tuple[list[Doc], Constraints | None]]:
    # A mask changes how the votes are counted, so documents that need none are kept apart.
    for is_bound, run in groupby(docs, has_entities) if follow else [(False, docs)]:
        for group in in_groups(run):
            yield group, Constraints.of(group, follow) if follow and is_bound else None


def _predict_group(
    model: SpanModel, decoder: str, docs: list[Doc], constraints: Constraints | None
) -> Prediction:
    if constraints or not model.is_plain:
        return _in_steps(model, decoder, docs, constraints, map)
    return tuple.__new__(Prediction, _with_predictor(model, decoder, Predictor.predict, docs))


def _with_predictor(model: SpanModel, decoder: str, method: Callable, *arguments: Any) -> Any:
    """Call a method of a predictor that no other thread has, making one if need be."""
    try:
        idle = _idle[model][decoder]
        predictor = idle.pop()
    except LookupError:
        idle = _idle.setdefault(model, {}).setdefault(decoder, [])
        predictor = Predictor(model, decoder)
    result = method(predictor, *arguments)
    idle.append(predictor)
    return result


def _in_steps(
    model: SpanModel,
    decoder: str,
    docs: list[Doc],
    constraints: Constraints | None,
    map_pieces: Callable[..., Iterable[tuple[Spans, NDArray[np.bool_]]]],
) -> Prediction:
    """Take `Predictor`'s steps one by one, decoding a piece at a time with `map_pieces`."""
    sentences = Sentences.of(docs, model.lexicon, model.reads_pos)
    tokens = np.arange(0, len(sentences.attributes), _PIECE_TOKENS)
    cuts = [*sorted({0, *sentences.bounds[:-1].searchsorted(tokens).tolist()} - {len(sentences)})]
    vote = partial(_vote, model.within(sentences), decoder, sentences, constraints)
    pieces, free = zip(*map_pieces(vote, pairwise([*(cuts or [0]), len(sentences)])), strict=True)
    votes = Spans(*map(np.concatenate, zip(*pieces, strict=True)))
    spans = model.confidences(sentences, votes, np.concatenate(free))
    found = find_phrases(sentences, spans, model.labels, model.phrase_calibration)
    return Prediction(*found, sentences.document_bounds, model.labels)


def _vote(
    model: SpanModel,
    decoder: str,
    sentences: Sentences,
    constraints: Constraints | None,
    numbers: tuple[int, int],
) -> tuple[Spans, NDArray[np.bool_]]:
    """The votes on the sentences with these numbers, and which tokens had a free choice."""
    piece = sentences.part(*numbers)
    mask = constraints.mask(model.stage.ensemble.graph, piece) if constraints else None
    if mask is None and model.is_plain:
        arrays = piece.attributes, piece.bounds
        spans = Spans(*_with_predictor(model, decoder, Predictor.votes, *arrays))
    else:
        spans = model.votes(piece, decoder, mask)
    spans.extents[:, :2] += sentences.bounds[numbers[0]]
    free = np.ones(len(piece.attributes), bool) if mask is None else np.asarray(mask.all(1))
    return spans, free
