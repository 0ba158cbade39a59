"""A labelled corpus made ready for simulation: featurised once, with its labels set apart."""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..features.lexicon import Lexicon
from ..features.sentences import Sentences
from ..features.sets import templates_of
from ..features.templates import Templates, index_of
from ..fhmm.sequences import Sequences
from ..fhmm.states import StateGraph
from ..model.gold import Gold
from .settings import Settings

# A text up to this long is one example, as EST's snippets are. Longer ones come as sentences.
_LONGEST_EXAMPLE = 80


@dataclass(frozen=True)
class Examples:
    """Sequences with no mask, and for each token its word and its true state."""

    sequences: Sequences
    words: NDArray[np.uint32]
    gold_states: NDArray[np.intp]

    def take(self, numbers: NDArray[np.intp]) -> "Examples":
        tokens = self.sequences.tokens_of(numbers)
        return Examples(self.sequences.take(numbers), self.words[tokens], self.gold_states[tokens])

    def sample(self, tokens: int) -> "Examples":
        """Take as many examples as fit in so many tokens, always the same ones."""
        shuffled = np.random.default_rng(0).permutation(len(self.sequences))
        return self.take(np.sort(shuffled[self.sequences.lengths[shuffled].cumsum() <= tokens]))


@dataclass(frozen=True)
class Task:
    """A pool to query and held-out examples to score on, over a table of `rows` features.

    The graph has one state for each label, so an answer says nothing of its neighbours.
    """

    graph: StateGraph
    rows: int
    pool: Examples
    held_out: Examples

    @classmethod
    def of(cls, pool: Gold, held_out: Gold, lexicon: Lexicon, settings: Settings) -> "Task":
        """Featurise two corpora. The pool's text alone chooses the features, not its labels."""
        graph = StateGraph(tuple(sorted({*pool.labels.values(), *held_out.labels.values()})), "io")
        try:
            graph.check_size(settings.order)
        except ValueError as error:
            raise InputError(str(error)) from error
        templates = templates_of(settings.features).without("tag")
        parts = {
            "pool": _examples(pool, lexicon, templates, graph).sample(settings.pool_tokens),
            "held-out data": _examples(held_out, lexicon, templates, graph),
        }
        for name, examples in parts.items():
            if not examples.gold_states.any():
                raise InputError(f"the {name} has no fully labelled example with a span in it")
        if (size := len(parts["pool"].sequences)) <= settings.start:
            raise InputError(f"the pool has {size} examples, and {settings.start} go to the start")
        index = index_of(parts["pool"].sequences.rows.view(np.uint32), settings.min_count)
        for examples in parts.values():
            rows = examples.sequences.rows
            rows[:] = index.rows(rows.view(np.uint32))
        return cls(graph, len(index), *parts.values())

    def checksum(self) -> int:
        checksum = 0
        for part in (self.pool, self.held_out):
            for array in (part.sequences.rows, part.sequences.bounds, part.words, part.gold_states):
                checksum = zlib.crc32(array.tobytes(), checksum)
        return checksum


def _examples(gold: Gold, lexicon: Lexicon, templates: Templates, graph: StateGraph) -> Examples:
    """Featurise the examples that have a label for every token. Their rows are still hashes."""
    sentences = Sentences.of(gold.docs, lexicon, templates.uses("pos"))
    texts = np.searchsorted(sentences.positions, sentences.document_bounds)
    in_long_text = np.repeat(np.diff(texts) > _LONGEST_EXAMPLE, np.diff(texts))
    starts = sentences.bounds[:-1]
    bounds = np.union1d(texts, starts[in_long_text[starts]]).astype(np.int32)
    sequences = Sequences(templates.keys(sentences).view(np.int32), bounds)
    mask = gold.mask(graph, sentences)
    unknown_before = np.append(0, np.cumsum(mask.sum(1) > 1))
    examples = Examples(sequences, sentences.column("norm"), mask.argmax(1))
    return examples.take(np.flatnonzero(np.diff(unknown_before[bounds]) == 0))
