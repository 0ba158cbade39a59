"""The learning curve: how well the model does on held-out answers as it is given more."""

from collections.abc import Sequence
from typing import NamedTuple

from ..component.metrics import Counts
from ..io.docs import tokenize
from ..io.labelled import Labelled
from .answers import Answer
from .learner import ActiveLearner

FIRST_CURVE_AT = 10
STEPS = 5
_HOLD_OUT_EVERY = 5
_REDRAW_AFTER_GROWTH = 0.1


class Curve(NamedTuple):
    """`points` are (sentences learnt, token F1 in percent), drawn from the `accepted` answers."""

    points: list[tuple[int, float]]
    accepted: list[Answer]

    @property
    def held_out(self) -> int:
        return len(self.accepted) // _HOLD_OUT_EVERY

    def holds_for(self, accepted: list[Answer]) -> bool:
        """Tell whether every answer behind the curve still stands, unchanged."""
        return accepted[: len(self.accepted)] == self.accepted

    def is_outdated(self, accepted: list[Answer]) -> bool:
        """Tell whether to draw a new curve. That costs several trainings, so growth must add up."""
        has_grown = len(accepted) > len(self.accepted) * (1 + _REDRAW_AFTER_GROWTH)
        return len(accepted) >= FIRST_CURVE_AT and (has_grown or not self.holds_for(accepted))


def curve_point(learner: ActiveLearner, accepted: Sequence[Answer], step: int) -> tuple[int, float]:
    """Train on `step` in `STEPS` of the answers that are not held out, and score on the others."""
    rest = list(accepted)
    held_out = rest[_HOLD_OUT_EVERY - 1 :: _HOLD_OUT_EVERY]
    del rest[_HOLD_OUT_EVERY - 1 :: _HOLD_OUT_EVERY]
    size, counts = len(rest) * step // STEPS, Counts()
    if model := learner.train(rest[:size]):
        guesses = learner.guess(model, [answer.text for answer in held_out])
        gold = [answer.labelled() for answer in held_out]
        counts.add(*(_labelled_tokens(learner, side, held_out) for side in (gold, guesses)))
    return size, round(counts.figures()["f"], 1)


def _labelled_tokens(
    learner: ActiveLearner, records: Sequence[Labelled], answers: Sequence[Answer]
) -> set[tuple[int, int, str]]:
    """List (record, token, label) for the tokens that the answers vouch for."""
    return {
        (number, token.i, span.label)
        for number, (record, answer) in enumerate(zip(records, answers, strict=True))
        for token in tokenize(learner.nlp, record.text)
        for span in record.spans
        if span.start <= token.idx < span.end
        and not any(start <= token.idx < end for start, end in answer.unknown)
    }
