"""The answers that stand, worked out from a session's journal. This needs no extra."""

from pathlib import Path

from ..errors import InputError
from ..io.labelled import Labelled
from .answers import Answer, key_of
from .journal import Journal
from .settings import Settings

ANSWERS_FILE = "answers.log"


def replay(journal: Journal) -> list[Answer]:
    """The last answer about each text, unless it was undone, in the order given."""
    answers: dict[str, Answer] = {}
    for number, record in journal.read():
        match record:
            case {"answer": "undo", "text": str(text)}:
                answers.pop(key_of(text), None)
            case _:
                try:
                    answer = Answer.from_json(record)
                except InputError as error:
                    raise InputError(f"{journal.path}:{number}: {error}") from None
                answers.pop(key_of(answer.text), None)
                answers[key_of(answer.text)] = answer
    return list(answers.values())


def read_session(folder: Path) -> list[Labelled]:
    """The accepted answers. It takes no lock and writes nothing, so labelling can go on."""
    Settings.read(folder)  # Refuses a later format.
    journal = Journal(folder / ANSWERS_FILE)
    return [answer.labelled(str(journal.path)) for answer in replay(journal) if not answer.skipped]
