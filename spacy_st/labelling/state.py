"""Where the page's requests meet the model's questions. Nothing here waits for the model."""

from threading import Condition
from typing import Any

import spacy

from ..errors import InputError
from ..io.docs import tokenize
from ..io.labelled import Labelled
from ..io.problems import excerpt, refuse
from .answers import Answer, key_of
from .curve import FIRST_CURVE_AT, Curve
from .session import Session


class Conflict(Exception):
    """The request was made from a page that is out of date."""


class SessionState:
    """Safe for threads."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._nlp = spacy.blank("en")
        self._changed = Condition()
        self._offered: list[Labelled] = []
        # The last that has no answer is on show, and a new ranking leaves it there.
        self._shown: dict[str, Labelled] = {}
        self._curve = Curve([], 0)
        self._has_news, self._is_training, self._is_closed = True, False, False
        self._problem: str | None = None

    def state(self) -> dict[str, Any]:
        """All that the page shows."""
        with self._changed:
            question, last = self._question(), next(reversed(self.session.answers.values()), None)
            return {
                **self.session.counts(),
                "question": question and self._with_tokens(question),
                "last": last and last.text,
                "training": (self._is_training or self._has_news) and not self._problem,
                "curve": {**self._curve._asdict(), "first_at": FIRST_CURVE_AT},
                "problem": self._problem or self.session.problem,
            }

    def answer(self, answer: Answer) -> None:
        """The answer is on the disk when this returns. Sending it twice does no harm."""
        with self._changed:
            key = key_of(answer.text)
            earlier = self.session.answers.get(key)
            if key not in self.session.texts and key not in self._shown:
                raise InputError(f"{excerpt(answer.text)} is not a text of this session")
            if not answer.skipped:
                self.session.check(answer)
                answer = Answer.on_tokens(self._nlp, answer.labelled("the answer"), refuse)
            if earlier and earlier != answer:
                raise Conflict("That sentence was answered in another tab, whose answer stands.")
            if not earlier:
                self.session.record([answer])
                self._announce()

    def undo(self, text: str) -> None:
        """Take back the last answer, which must be about `text`, and show it again as it was."""
        with self._changed:
            if next(reversed(self.session.answers), None) != key_of(text):
                raise Conflict("Another tab has answered or undone since, so nothing was undone.")
            answer = self.session.undo(text)
            asked = self._shown.pop(key_of(text), None)
            self._shown[key_of(text)] = asked if asked and answer.skipped else answer.labelled()
            self._announce()

    def wait_for_news(self) -> list[Answer] | None:
        """All the answers, once they differ from the last time. None when the desk closes."""
        with self._changed:
            self._changed.wait_for(lambda: self._has_news or self._is_closed)
            self._has_news, self._is_training = False, True
            return None if self._is_closed else list(self.session.answers.values())

    def offer(self, questions: list[Labelled]) -> None:
        with self._changed:
            self._offered = questions

    def finish_round(self, curve: Curve) -> None:
        with self._changed:
            self._curve, self._is_training = curve, False

    def fail(self, problem: str) -> None:
        with self._changed:
            self._problem = problem

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()

    def _announce(self) -> None:
        self._has_news = True
        self._changed.notify_all()

    def _question(self) -> Labelled | None:
        for key in reversed(self._shown):
            if key not in self.session.answers:
                return self._shown[key]
        for question in self._offered:
            if (key := key_of(question.text)) not in self.session.answers:
                return self._shown.setdefault(key, question)
        return None

    def _with_tokens(self, question: Labelled) -> dict[str, Any]:
        """The page counts in tokens, since its strings count UTF-16 units and ours do not."""
        tokens, end = [], 0
        for token in tokenize(self._nlp, question.text):
            if not token.is_space:
                gap, end = question.text[end : token.idx], token.idx + len(token)
                tokens.append({"gap": gap, "text": token.text, "start": token.idx, "end": end})
        guess = Answer(question.text, tuple(question.spans), tuple(question.unknown)).to_json()
        return {**guess, "tokens": tokens}
