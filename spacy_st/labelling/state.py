"""An open session as the page sees and changes it. Nothing here waits for the model."""

from threading import Condition
from typing import Any

import spacy

from ..errors import InputError
from ..io.docs import tokenize
from ..io.problems import excerpt, refuse
from . import review
from .answers import Answer, key_of
from .curve import FIRST_CURVE_AT
from .questions import Question, QuestionQueue
from .results import ModelResults
from .session import Session
from .undo import Change, UndoStacks

_CHANGED_ELSEWHERE = "That answer has been changed in another tab"


class Conflict(Exception):
    """The request was made from a page that is out of date."""


class SessionState:
    """A session with its queue of questions and the model's results, safe for threads.

    Whoever else touches `session`, `queue` or `results` holds `changed`, which is notified when
    the model has work to do. `tab` is the name that a browser tab gave itself.
    """

    def __init__(self, session: Session) -> None:
        self.session = session
        self.queue = QuestionQueue(session)
        self.results = ModelResults()
        self.changed = Condition()
        self._undo = UndoStacks(session)
        self._nlp = spacy.blank("en")

    def snapshot(self, tab: str | None = None) -> dict[str, Any]:
        """Describe the next question, the progress and the curve."""
        with self.changed:
            change, curve = self._undo.peek(tab), self.results.curve
            holds = curve.holds_for(self.session.accepted())
            return {
                **self.session.counts(),
                **self._describe(self.queue.current()),
                "last": change and change.after.text,
                "last_is_correction": bool(change and change.before),
                "training": self.results.training,
                "curve": {
                    "points": curve.points if holds else [],
                    "held_out": curve.held_out if holds else 0,
                    "first_at": FIRST_CURVE_AT,
                },
                "problem": self.results.failure or self.session.problem,
            }

    def answer(self, answer: Answer, tab: str | None = None) -> Answer:
        """Save the first answer about a text to the disk. Sending it twice does no harm."""
        with self.changed:
            answer = self._checked(answer)
            earlier = self.session.answers.get(key_of(answer.text))
            if earlier and earlier != answer:
                raise Conflict("That sentence was answered in another tab, whose answer stands.")
            if not earlier:
                self.session.record([answer])
                self._undo.push(tab, Change(answer))
                self._retrain()
            return answer

    def correct(self, answer: Answer, revision: str, tab: str | None = None) -> dict[str, Any]:
        """Save an answer in place of the one with this `revision`, and give its row in the list."""
        with self.changed:
            answer, key = self._checked(answer), key_of(answer.text)
            earlier = self.session.answers.get(key)
            if earlier != answer:
                if not earlier or earlier.revision != revision or earlier.text != answer.text:
                    raise Conflict(f"Not saved. {_CHANGED_ELSEWHERE}: open it again.")
                self.session.correct(answer)
                self._undo.push(tab, Change(answer, earlier))
                self._retrain()
            number = list(self.session.answers).index(key) + 1
            return review.row(number, answer, self.results.held_out.get(key))

    def undo(self, text: str, tab: str | None = None) -> Change:
        """Take back the tab's last answer or correction, which must be about `text`."""
        with self.changed:
            change = self._undo.peek(tab)
            if not change or key_of(change.after.text) != key_of(text):
                raise Conflict("Another tab has answered or undone since, so nothing was undone.")
            if self.session.answers.get(key_of(text)) != change.after:
                self._undo.pop(tab)
                raise Conflict(f"{_CHANGED_ELSEWHERE}, so nothing was undone.")
            if change.before:
                self.session.correct(change.before)
            else:
                self.session.undo(text)
            self._undo.pop(tab)
            self._retrain()
            return change

    def list_answers(self, query: review.Query) -> dict[str, Any]:
        """List answers. Sorting by disagreement asks for a cross-validation, if one is due."""
        with self.changed:
            results = self.results
            if query.order == "disagreement" and results.checked != self.session.accepted():
                results.wants_check = True
                self.changed.notify_all()
            answers, held_out = dict(self.session.answers), dict(results.held_out)
            checking = results.checking
        return {**review.list_answers(answers, held_out, query), "checking": checking}

    def reopen(self, revision: str) -> dict[str, Any]:
        """Describe an answer as a question, so that it can be corrected."""
        with self.changed:
            if not (answer := self.find(revision)):
                raise Conflict(f"{_CHANGED_ELSEWHERE}.")
            return self._describe(self.queue.reopen(answer))

    def find(self, revision: str) -> Answer | None:
        """Find the answer with this revision, if it still stands."""
        with self.changed:
            answers = reversed(self.session.answers.values())
            return next((answer for answer in answers if answer.revision == revision), None)

    def _checked(self, answer: Answer) -> Answer:
        session, key = self.session, key_of(answer.text)
        if not any(key in known for known in (session.texts, session.answers, session.undone)):
            raise InputError(f"{excerpt(answer.text)} is not a text of this session")
        if answer.skipped:
            return answer
        session.check(answer)
        return Answer.on_tokens(self._nlp, answer.labelled("the answer"), refuse)

    def _retrain(self) -> None:
        self.results.wants_training = True
        self.changed.notify_all()

    def _describe(self, question: Question | None) -> dict[str, Any]:
        """Add the tokens. The page counts in those, since its strings count UTF-16 units."""
        if question is None:
            return {"question": None, "earlier": None, "awaits_guess": False}
        labelled, earlier, tokens, end = question.labelled, question.earlier, [], 0
        for token in tokenize(self._nlp, labelled.text):
            if not token.is_space:
                gap, end = labelled.text[end : token.idx], token.idx + len(token)
                tokens.append({"gap": gap, "text": token.text, "start": token.idx, "end": end})
        shown = Answer(labelled.text, tuple(labelled.spans), tuple(labelled.unknown))
        return {
            "question": {**shown.to_json(), "tokens": tokens},
            "earlier": earlier and ("skip" if earlier.skipped else "accept"),
            "awaits_guess": question.awaits_guess,
        }
