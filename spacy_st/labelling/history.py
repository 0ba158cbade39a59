"""The answers that stand, worked out from a session's journal. This needs no extra."""

from pathlib import Path

from ..errors import InputError
from ..io.labelled import Labelled
from .answers import Answer, key_of
from .journal import Journal
from .settings import Settings

ANSWERS_FILE = "answers.log"


class History:
    """The outcome of a run of answers, corrections and undos, keyed by `key_of`.

    `answers` stand, in the order given. `undone` were taken back and not answered again.
    """

    def __init__(self) -> None:
        self.answers: dict[str, Answer] = {}
        self.undone: dict[str, Answer] = {}

    def add(self, answer: Answer, in_place: bool = False) -> None:
        """Replace any earlier answer about the text. A correction keeps that one's place."""
        key = key_of(answer.text)
        self.undone.pop(key, None)
        if not in_place:
            self.answers.pop(key, None)
        self.answers[key] = answer

    def undo(self, text: str) -> None:
        if answer := self.answers.pop(key_of(text), None):
            self.undone[key_of(text)] = answer


def replay(journal: Journal) -> History:
    """Read a journal of answers from its first line to its last."""
    history = History()
    for number, record in journal.read():
        match record:
            case {"answer": "undo", "text": str(text)}:
                history.undo(text)
            case _:
                try:
                    answer = Answer.from_json(record)
                except InputError as error:
                    raise InputError(f"{journal.path}:{number}: {error}") from None
                history.add(answer, in_place=record.get("correction") is True)
    return history


def read_session(folder: Path) -> list[Labelled]:
    """Read the accepted answers. It takes no lock and writes nothing, so labelling can go on."""
    Settings.read(folder)  # Refuses a later format.
    journal = Journal(folder / ANSWERS_FILE)
    answers = replay(journal).answers.values()
    return [answer.labelled(str(journal.path)) for answer in answers if not answer.skipped]
