"""Which sentence the page shows next, and how an earlier answer is shown again."""

from itertools import chain
from typing import NamedTuple

from ..io.labelled import Labelled, Mark
from .answers import Answer, key_of
from .session import Session


class Question(NamedTuple):
    """A sentence as the page shows it, with the `earlier` answer that it reopens, if any.

    `awaits_guess` says that the model has yet to guess the words that `earlier` leaves open.
    """

    labelled: Labelled
    earlier: Answer | None = None
    awaits_guess: bool = False


class QuestionQueue:
    """Undone answers come first, and then the model's ranking. Not safe for threads."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._ranked: list[Labelled] = []
        self._on_show: Labelled | None = None
        # The model's guess for each text that was shown, or whose answer leaves words open.
        self._guesses: dict[str, Labelled] = {}

    def set_ranking(self, questions: list[Labelled]) -> None:
        self._ranked = questions

    def add_guesses(self, guesses: list[Labelled]) -> None:
        self._guesses.update((key_of(guess.text), guess) for guess in guesses)

    def texts_to_guess(self) -> list[str]:
        """List the skipped and partly answered texts that have no guess to be reopened with."""
        answers = chain(self._session.answers.items(), self._session.undone.items())
        return [
            answer.text
            for key, answer in answers
            if not answer.is_complete and not self._guess_for(answer, key)
        ]

    def current(self) -> Question | None:
        """Choose the sentence to show. A new ranking never swaps the one that is on show."""
        if undone := next(reversed(self._session.undone.values()), None):
            return self.reopen(undone)
        for question in filter(None, chain([self._on_show], self._ranked)):
            if (key := key_of(question.text)) not in self._session.answers:
                self._on_show = self._guesses[key] = question
                return Question(question)
        return None

    def reopen(self, answer: Answer) -> Question:
        """Show an answer as it was given, with the model's guess wherever it says nothing."""
        labelled = answer.labelled()
        guess = self._guess_for(answer, key_of(answer.text))
        if guess is None:
            return Question(labelled, answer, awaits_guess=not answer.is_complete)
        if answer.skipped:
            return Question(guess, answer)
        labelled.spans = sorted([*answer.spans, *_within_unknown(guess.spans, answer)])
        return Question(labelled, answer)

    def _guess_for(self, answer: Answer, key: str) -> Labelled | None:
        # Texts with one key may be spaced differently, and then the offsets would not fit.
        guess = self._guesses.get(key)
        return guess if guess and guess.text == answer.text else None


def _within_unknown(spans: list[Mark], answer: Answer) -> list[Mark]:
    """Cut spans down to the answer's unknown stretches."""
    pieces = (
        Mark(max(span.start, start), min(span.end, end), span.label)
        for span in spans
        for start, end in answer.unknown
    )
    return [piece for piece in pieces if answer.text[piece.start : piece.end].strip()]
