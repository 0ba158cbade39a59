"""The learning curve: how well the model does on held-out answers as it is given more."""

from collections.abc import Sequence
from typing import NamedTuple

from spacy.scorer import PRFScore

from ..io.docs import tokenize
from ..io.labelled import Labelled
from .answers import Answer
from .learner import ActiveLearner

FIRST_CURVE_AT = 10
_HOLD_OUT_EVERY = 5
_STEPS = 5
_REDRAW_AFTER_GROWTH = 0.1


class Curve(NamedTuple):
    """`points` are (sentences learnt, token F1 in percent) on `held_out` other sentences."""

    points: list[tuple[int, float]]
    held_out: int


def learning_curve(learner: ActiveLearner, answers: Sequence[Answer]) -> Curve:
    """Only these models go without the held-out answers. The one that guesses has them all."""
    accepted = [answer for answer in answers if not answer.skipped]
    if len(accepted) < FIRST_CURVE_AT:
        return Curve([], 0)
    held_out = accepted[_HOLD_OUT_EVERY - 1 :: _HOLD_OUT_EVERY]
    del accepted[_HOLD_OUT_EVERY - 1 :: _HOLD_OUT_EVERY]
    gold = _labelled_tokens(learner, [answer.labelled() for answer in held_out], held_out)
    points = []
    for step in range(_STEPS + 1):
        size = len(accepted) * step // _STEPS
        model, score = learner.learn(accepted[:size]), PRFScore()
        if model:
            guesses = learner.guess(model, [answer.text for answer in held_out])
            score.score_set(_labelled_tokens(learner, guesses, held_out), gold)
        points.append((size, round(100 * score.fscore, 1)))
    return Curve(points, len(held_out))


def is_outdated(drawn_at: int, accepted: int) -> bool:
    """A curve costs several trainings, so it is drawn again only when it would look different."""
    return abs(accepted - drawn_at) > drawn_at * _REDRAW_AFTER_GROWTH or (
        (drawn_at < FIRST_CURVE_AT) != (accepted < FIRST_CURVE_AT)
    )


def _labelled_tokens(
    learner: ActiveLearner, records: Sequence[Labelled], answers: Sequence[Answer]
) -> set[tuple[int, int, str]]:
    """(record, token, label) for the tokens that the answers vouch for."""
    return {
        (number, token.i, span.label)
        for number, (record, answer) in enumerate(zip(records, answers, strict=True))
        for token in tokenize(learner.nlp, record.text)
        for span in record.spans
        if span.start <= token.idx < span.end
        and not any(start <= token.idx < end for start, end in answer.unknown)
    }
