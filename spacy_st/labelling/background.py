"""Retraining in a process of its own, where it cannot hold up the page."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from threading import RLock, Thread, current_thread, main_thread
from types import TracebackType
from typing import Any, TypeVar

from tqdm import tqdm

from .curve import STEPS, Curve, curve_point
from .disagreement import HeldOutGuess, fold_count, guess_held_out
from .learner import ActiveLearner
from .state import SessionState

# Far more than anyone answers during one round of training.
QUESTIONS_AHEAD = 200

Result = TypeVar("Result")


class Retraining:
    """Inside a `with` block, keeps a session's questions and results up with its answers."""

    def __init__(self, state: SessionState) -> None:
        self._state, self._is_stopping = state, False
        context = multiprocessing.get_context("spawn")
        self._pipe, self._far_end = context.Pipe()
        self._process = context.Process(target=_serve_calls, args=(self._far_end,), daemon=True)
        self._thread = Thread(target=self._run, daemon=True)

    def __enter__(self) -> None:
        # The process inherits this, so a Ctrl-C while it imports spaCy prints no traceback.
        with _ignoring_interrupts():
            self._process.start()
        self._far_end.close()
        self._thread.start()

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        with self._state.changed:
            self._is_stopping = True
            self._state.changed.notify_all()
        self._process.terminate()
        self._thread.join()
        self._process.join()
        self._pipe.close()

    def _run(self) -> None:
        state, results = self._state, self._state.results
        try:
            self._pipe.send((state.session.settings, list(state.session.texts.values())))
            while self._wait_for_work():
                if results.wants_training:
                    self._train()
                self._cross_validate_if_asked()
        except (EOFError, OSError):
            with state.changed:
                results.failure = (
                    "Retraining has stopped. Your answers are saved: start the command again."
                )

    def _wait_for_work(self) -> bool:
        results = self._state.results
        with self._state.changed:
            self._state.changed.wait_for(
                lambda: results.wants_training or results.wants_check or self._is_stopping
            )
            return not self._is_stopping

    def _train(self) -> None:
        state, results = self._state, self._state.results
        with state.changed:
            results.wants_training, results.is_training = False, True
            answers, unguessed = list(state.session.answers.values()), state.queue.texts_to_guess()
        if unguessed:
            guesses = self._call(ActiveLearner.suggest, answers, unguessed)
            with state.changed:
                state.queue.add_guesses(guesses)
        questions = self._call(ActiveLearner.questions, answers, QUESTIONS_AHEAD)
        with state.changed:
            state.queue.set_ranking(questions)
        self._draw_curve_if_outdated()
        with state.changed:
            results.is_training = False

    def _draw_curve_if_outdated(self) -> None:
        state = self._state
        with state.changed:
            curve = Curve([], state.session.accepted())
        if not state.results.curve.is_outdated(curve.accepted):
            return
        for step in range(STEPS + 1):
            self._cross_validate_if_asked()  # Someone is waiting for that, and not for the curve.
            curve.points.append(self._call(curve_point, curve.accepted, step))
            with state.changed:
                if not curve.holds_for(state.session.accepted()):
                    return  # The change has asked for another round.
        with state.changed:
            state.results.curve = curve

    def _cross_validate_if_asked(self) -> None:
        state, results = self._state, self._state.results
        with state.changed:
            if not results.wants_check:
                return
            results.wants_check, results.is_checking = False, True
            results.checked = accepted = state.session.accepted()
        held_out: dict[str, HeldOutGuess] = {}
        for fold in range(fold_count(len(accepted))):
            held_out |= self._call(guess_held_out, accepted, fold)
        with state.changed:
            results.held_out, results.is_checking = held_out, False

    def _call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """Run `function(learner, *arguments)` in the other process."""
        self._pipe.send((function, arguments))
        return self._pipe.recv()


def _serve_calls(pipe: Connection) -> None:
    """Run the calls that come through the pipe. It ends with the pipe, if the server is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # tqdm's own lock is a named semaphore, which a terminated process would leak.
    tqdm.set_lock(RLock())
    with suppress(EOFError, ConnectionError):
        learner = ActiveLearner(*pipe.recv())
        while True:
            function, arguments = pipe.recv()
            pipe.send(function(learner, *arguments))


@contextmanager
def _ignoring_interrupts() -> Iterator[None]:
    if current_thread() is not main_thread():  # Only that one may set a handler.
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
