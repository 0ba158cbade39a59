"""Finding likely slips by cross-validation: each answer meets a model trained without it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..io.labelled import Mark
from .answers import Answer, key_of
from .learner import ActiveLearner

_FOLDS = 5
# Each fold costs a training. With this many answers, half of them teach enough.
_MANY_ANSWERS, _FOLDS_FOR_MANY = 2000, 2


class HeldOutGuess(NamedTuple):
    """A model's spans for a text that it never saw, and its `ActiveLearner.surprises` there."""

    spans: tuple[Mark, ...]
    surprise: float


def fold_count(answers: int) -> int:
    return min(answers, _FOLDS if answers < _MANY_ANSWERS else _FOLDS_FOR_MANY)


def guess_held_out(
    learner: ActiveLearner, accepted: Sequence[Answer], fold: int
) -> dict[str, HeldOutGuess]:
    """Train on all folds but one, and guess the texts of that one. The keys are `key_of`'s."""
    rest, step = list(accepted), fold_count(len(accepted))
    held_out = rest[fold::step]
    del rest[fold::step]
    if (model := learner.train(rest)) is None:
        return {}
    guesses = learner.guess(model, [answer.text for answer in held_out])
    return {
        key_of(guess.text): HeldOutGuess(tuple(guess.spans), surprise)
        for guess, surprise in zip(guesses, learner.surprises(model, held_out), strict=True)
    }


def disagrees(answer: Answer, guess: HeldOutGuess) -> bool:
    """Tell whether the spans differ, leaving aside the words that nobody vouched for."""
    if answer.skipped or answer.spans == guess.spans:
        return False
    unjudged = [span for span in guess.spans if any(_overlap(span, s) for s in answer.unknown)]
    given = {
        span
        for span in answer.spans
        if not any(other.label == span.label and _overlap(span, other[:2]) for other in unjudged)
    }
    return given != set(guess.spans).difference(unjudged)


def _overlap(span: Mark, stretch: tuple[int, int]) -> bool:
    return span.start < stretch[1] and stretch[0] < span.end
