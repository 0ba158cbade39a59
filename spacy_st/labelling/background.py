"""Retraining in a process of its own, where it cannot hold up the page."""

import multiprocessing
import signal
from collections.abc import Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from threading import Thread
from types import TracebackType

from .curve import Curve, is_outdated, learning_curve
from .learner import ActiveLearner
from .settings import Settings
from .state import SessionState

# Far more than anyone answers during one round of training.
QUESTIONS_AHEAD = 200


class Retraining:
    """Inside a `with` block, keeps the desk's questions and curve up with its answers."""

    def __init__(self, desk: SessionState, parts: bool = False) -> None:
        self._desk, self._parts = desk, parts
        context = multiprocessing.get_context("spawn")
        self._pipe, self._far_end = context.Pipe()
        self._process = context.Process(target=_work, args=(self._far_end,), daemon=True)
        self._thread = Thread(target=self._relay, daemon=True)

    def __enter__(self) -> None:
        self._process.start()
        self._far_end.close()
        self._thread.start()

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._desk.close()
        self._process.terminate()
        self._thread.join()
        self._process.join()
        self._pipe.close()

    def _relay(self) -> None:
        desk, pipe, session = self._desk, self._pipe, self._desk.session
        try:
            pipe.send((session.settings, list(session.texts.values()), self._parts))
            while (answers := desk.wait_for_news()) is not None:
                pipe.send(answers)
                desk.offer(pipe.recv())
                desk.finish_round(pipe.recv())
        except (EOFError, OSError):
            desk.fail("Retraining has stopped. Your answers are saved: start the command again.")


def _work(pipe: Connection) -> None:
    """Ends when the pipe does, so it does not outlive a server that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, ConnectionError):
        _study(pipe, *pipe.recv())


def _study(pipe: Connection, settings: Settings, texts: Sequence[str], parts: bool) -> None:
    learner, curve, drawn_at = ActiveLearner(settings, texts, parts), Curve([], 0), 0
    while True:
        answers = pipe.recv()
        pipe.send(learner.questions(answers, QUESTIONS_AHEAD))
        accepted = sum(not answer.skipped for answer in answers)
        if is_outdated(drawn_at, accepted):
            curve, drawn_at = learning_curve(learner, answers), accepted
        pipe.send(curve)
