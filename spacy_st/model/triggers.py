"""Decoding again around a trigger word that was missed (Adafre and de Rijke, section 4)."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..features._keys import text_key
from ..features.sentences import Sentences
from ..features.time_words import TRIGGERS
from ..features.typography import plain
from ..fhmm.ensemble import Ensemble, Spans
from ..fhmm.sequences import Sequences, bounds_of
from ..fhmm.states import StateGraph
from ..labels import TIME_LABELS

MAX_WINDOW = 20
_CONTEXT = 2  # Tokens beside the window that keep their tags, as history for the transitions.
_TRIGGERS_AT_A_TIME = 256

_Candidate = tuple[float, int, int, int]  # Confidence, start, end and label.


class Triggers:
    """Forces each of `words` that no span covers into one, and lets the model find its extent.

    The `window` tokens on either side may change their tags. The span gets one of `labels`: by
    default the model's time labels, or any if it has none. A word is left alone if the model
    gives it less than `min_chance` of being in such a span.
    """

    def __init__(
        self,
        words: Sequence[str] | None = None,
        labels: Sequence[str] | None = None,
        window: int = 3,
        min_chance: float = 0.0,
    ) -> None:
        if not (0 <= window <= MAX_WINDOW and 0 <= min_chance <= 1):
            raise InputError(
                f"triggers: window must be from 0 to {MAX_WINDOW} and min_chance from 0 to 1, "
                f"not {window} and {min_chance}"
            )
        if isinstance(words, str) or isinstance(labels, str):
            raise InputError('triggers: words and labels must be lists, such as ["week"]')
        words = TRIGGERS if words is None else words
        if bad := [word for word in words if len(word.split()) != 1]:
            raise InputError(f"triggers: {bad[0]!r} is not one word; give the head word alone")
        self._keys = np.array([text_key(plain(word.strip()).lower()) for word in words], np.uint32)
        self._labels, self._window, self._min_chance = labels, window, min_chance

    def recover(
        self, ensemble: Ensemble, data: Sequences, sentences: Sentences, found: Spans, decoder: str
    ) -> Spans:
        """Add to `found` the spans of missed triggers, which may take in spans beside them."""
        labels = self._label_numbers(ensemble.graph)
        missed = np.flatnonzero(np.isin(sentences.column("lower"), self._keys))
        missed = missed[_span_at(found, missed) < 0]
        if not len(missed) or not labels:
            return found
        candidates: list[_Candidate] = []
        for first in range(0, len(missed), _TRIGGERS_AT_A_TIME):
            some = missed[first : first + _TRIGGERS_AT_A_TIME]
            candidates += self._candidates(ensemble, data, found, some, labels, decoder)
        return _merged(found, candidates)

    def _label_numbers(self, graph: StateGraph) -> list[int]:
        wanted = self._labels or TIME_LABELS.intersection(graph.labels) or graph.labels
        if unknown := sorted(set(wanted) - set(graph.labels)):
            raise InputError(
                f"triggers: the model has no label {unknown[0]!r}, only {', '.join(graph.labels)}"
            )
        return [graph.labels.index(label) for label in wanted]

    def _candidates(
        self,
        ensemble: Ensemble,
        data: Sequences,
        found: Spans,
        missed: NDArray[np.intp],
        labels: list[int],
        decoder: str,
    ) -> Iterator[_Candidate]:
        """The best span through each trigger, each decoded in a short stretch of its own."""
        graph = ensemble.graph
        starts, ends = self._stretches(data, found, missed)
        bounds = bounds_of(ends - starts)
        shifts = starts - bounds[:-1]
        tokens = np.arange(bounds[-1]) + np.repeat(shifts, ends - starts)
        triggers = missed - shifts

        numbers = _span_at(found, tokens)
        inside = np.flatnonzero(numbers >= 0)
        extents = found.extents[numbers[inside]]
        firsts = inside[tokens[inside] == extents[:, 0]]
        kept = found.extents[numbers[firsts]]
        spans = zip(firsts, firsts + kept[:, 1] - kept[:, 0], kept[:, 2], strict=True)
        mask = graph.mask(len(tokens), spans)
        near = np.abs(tokens - np.repeat(missed, ends - starts)) <= self._window
        near[inside] &= np.isin(extents[:, 2], labels)
        wanted = np.isin(graph.label_of, labels)
        mask[near] |= wanted

        values = None if data.values is None else data.values[tokens]
        stretches = Sequences(data.rows[tokens], bounds, mask, values)
        chances = ensemble.states(stretches)[1][triggers][:, wanted].sum(1).clip(0, 1)
        mask[triggers] = wanted
        forced = ensemble.spans(stretches, decoder)
        for number, shift, chance in zip(_span_at(forced, triggers), shifts, chances, strict=True):
            if number >= 0 and chance >= self._min_chance:
                start, end, label = forced.extents[number]
                yield chance * forced.scores[number], start + shift, end + shift, label

    def _stretches(
        self, data: Sequences, found: Spans, missed: NDArray[np.intp]
    ) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Each window with its context, inside its sentence and cutting no span."""
        sentence = data.bounds.searchsorted(missed, "right") - 1
        reach = self._window + _CONTEXT
        starts = np.maximum(missed - reach, data.bounds[sentence])
        ends = np.minimum(missed + reach + 1, data.bounds[sentence + 1])
        first, last = _span_at(found, starts), _span_at(found, ends - 1)
        starts[first >= 0] = found.extents[first[first >= 0], 0]
        ends[last >= 0] = found.extents[last[last >= 0], 1]
        return starts, ends


def _span_at(spans: Spans, tokens: NDArray[np.intp]) -> NDArray[np.intp]:
    """The number of the span that covers each token, or -1."""
    if not len(spans.extents):
        return np.full(len(tokens), -1)
    numbers = spans.extents[:, 0].searchsorted(tokens, "right") - 1
    return np.where(tokens < spans.extents[numbers, 1], numbers, -1)


def _merged(found: Spans, candidates: list[_Candidate]) -> Spans:
    """Add candidates, the surest first. None may cut a span, so tagged tokens stay tagged."""
    taken: set[int] = set()
    kept = np.ones(len(found.scores), bool)
    extents, scores = [], []
    starts, ends, _ = np.ascontiguousarray(found.extents.T)
    for score, start, end, label in sorted(candidates, reverse=True):
        met = slice(ends.searchsorted(start, "right"), starts.searchsorted(end))
        cuts = (starts[met] < start).any() or (ends[met] > end).any()
        if not cuts and taken.isdisjoint(range(start, end)):
            taken.update(range(start, end))
            kept[met] = False
            extents.append((start, end, label))
            scores.append(score)
    all_extents = np.vstack([found.extents[kept], np.array(extents, np.int32).reshape(-1, 3)])
    order = all_extents[:, 0].argsort()
    return Spans(
        all_extents[order], np.append(found.scores[kept], np.array(scores, np.float32))[order]
    )
