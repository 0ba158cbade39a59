"""Gold labels in place of a person, with a count of all that the person would label."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..fhmm.sequences import Sequences, bounds_of
from ..fhmm.states import OUTSIDE, StateGraph
from .selection import Words
from .task import Examples


class Stretch(NamedTuple):
    """The tokens from `start` to `end` of an example, counted from its first."""

    example: int
    start: int
    end: int


class Oracle:
    """Answers questions from gold labels. Strategies see only `words` and `pool`, whose mask holds
    the answers so far.
    """

    def __init__(self, examples: Examples, graph: StateGraph) -> None:
        self._gold_states = examples.gold_states
        self._in_span = graph.label_of[examples.gold_states] != OUTSIDE
        self._mask = np.ones((len(examples.gold_states), len(graph)), bool)
        self.pool = replace(examples.sequences, mask=self._mask)
        self.words = examples.words
        self.is_open = np.ones(len(examples.gold_states), bool)
        self.answers: list[Stretch] = []
        self.tokens_labelled = 0  # A token that is in two answers counts twice.

    def ask(self, question: Stretch) -> None:
        """Label a stretch, grown until each end is outside all spans or is an end of the example.

        Nobody can label half a span, or see where one ends without judging the next token.
        """
        example, start, end = question
        tokens = np.arange(*self.pool.bounds[example : example + 2])
        while start > 0 and self._in_span[tokens[start]]:
            start -= 1
        while end < len(tokens) and self._in_span[tokens[end - 1]]:
            end += 1
        tokens = tokens[start:end]
        self._mask[tokens] = False
        self._mask[tokens, self._gold_states[tokens]] = True
        self.is_open[tokens] = False
        self.answers.append(Stretch(example, start, end))
        self.tokens_labelled += len(tokens)

    def whole(self, example: int) -> Stretch:
        return Stretch(example, 0, int(self.pool.bounds[example + 1] - self.pool.bounds[example]))

    def unfinished(self) -> NDArray[np.intp]:
        """The examples that still have a token without a label."""
        return np.flatnonzero(np.logical_or.reduceat(self.is_open, self.pool.bounds[:-1]))

    def training_data(self) -> Sequences:
        """Make a sequence of each answer, the oldest first.

        The rest of the example is already in the features. Decoding it too would teach next to
        nothing, at several times the cost.
        """
        stretches = self._answers_with_neighbours()
        tokens = np.concatenate(stretches)
        bounds = bounds_of([len(stretch) for stretch in stretches])
        return Sequences(self.pool.rows[tokens], bounds, self._mask[tokens])

    def words_answered(self) -> list[Words]:
        return [self.words[tokens] for tokens in self._answers_with_neighbours()]

    def _answers_with_neighbours(self) -> list[NDArray[np.intp]]:
        """Each answer's tokens, and one more on either side where the example has one."""
        bounds = self.pool.bounds.tolist()
        return [
            np.arange(bounds[example], bounds[example + 1])[max(start - 1, 0) : end + 1]
            for example, start, end in self.answers
        ]
