"""A labelling session's folder. docs/labelling.md lists its files."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError
from ..files import write_atomically
from .answers import Answer, accepted_among, key_of
from .history import ANSWERS_FILE, replay
from .journal import Journal
from .settings import VERSION, Settings


class Session:
    """A session's texts and answers. Each change goes to the journal before it counts.

    `texts` is keyed by `key_of`, and `answers` and `undone` are those of `History`.
    `labels.jsonl` is written from the answers, and `problem` says why it is behind, if it is.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.labels_path = folder / "labels.jsonl"
        self.settings = Settings.read(folder)
        self.texts: dict[str, str] = {}
        self.problem: str | None = None
        self._pool, self._journal = Journal(folder / "texts.jsonl"), Journal(folder / ANSWERS_FILE)
        for journal in self._pool, self._journal:
            journal.path.touch()
        self._read_texts()
        self._history = replay(self._journal)
        self.answers, self.undone = self._history.answers, self._history.undone
        self._write_labels()

    def configure(self, settings: Settings) -> None:
        """Change the settings, unless that drops a label that an answer uses."""
        used = {span.label for answer in self.answers.values() for span in answer.spans}
        if dropped := sorted(used.difference(settings.labels)):
            raise InputError(
                f"{self.folder}: its answers use {', '.join(dropped)}; keep those among the "
                "--labels, or name another --session"
            )
        if settings != self.settings:
            settings.write(self.folder)
            self.settings = settings
        for key, answer in self.undone.items():
            spans = tuple(span for span in answer.spans if span.label in settings.labels)
            self.undone[key] = replace(answer, spans=spans)

    def add_texts(self, texts: Iterable[str]) -> int:
        """Add the texts that are new, and count them."""
        new: dict[str, str] = {}
        for text in texts:
            if (key := key_of(text)) not in self.texts:
                new.setdefault(key, text)
        if new:
            self._pool.append({"text": text} for text in new.values())
            self.texts.update(new)
        return len(new)

    def check(self, answer: Answer) -> None:
        """Refuse an answer with a label that the session lacks."""
        for span in answer.spans:
            if span.label not in self.settings.labels:
                known = ", ".join(self.settings.labels)
                raise InputError(f"the label {span.label!r} is not among the session's ({known})")

    def record(self, answers: Sequence[Answer]) -> None:
        """Add answers at the end, dropping any earlier ones about their texts."""
        for answer in answers:
            self.check(answer)
        self._journal.append(answer.to_json() for answer in answers)
        for answer in answers:
            self._history.add(answer)
        self._write_labels()

    def correct(self, answer: Answer) -> None:
        """Replace an answer, which keeps its place in the order."""
        self.check(answer)
        if self.settings.version < VERSION:  # Version 1 has no corrections.
            self.settings.write(self.folder)
            self.settings = replace(self.settings, version=VERSION)
        self._journal.append([{**answer.to_json(), "correction": True}])
        self._history.add(answer, in_place=True)
        self._write_labels()

    def undo(self, text: str) -> Answer:
        """Take back the answer about a text, and return it."""
        answer = self.answers[key_of(text)]
        self._journal.append([{"answer": "undo", "text": answer.text}])
        self._history.undo(text)
        self._write_labels()
        return answer

    def accepted(self) -> list[Answer]:
        return accepted_among(self.answers.values())

    def counts(self) -> dict[str, int]:
        accepted, answered = len(self.accepted()), len(self.answers)
        left = len(self.texts) - sum(key in self.texts for key in self.answers)
        return {"accepted": accepted, "skipped": answered - accepted, "left": left}

    def _read_texts(self) -> None:
        for number, record in self._pool.read():
            match record:
                case {"text": str(text)} if text.strip():
                    self.texts.setdefault(key_of(text), text)
                case _:
                    raise InputError(f"{self._pool.path}:{number}: the line has no text")

    def _write_labels(self) -> None:
        try:
            write_atomically(self.labels_path, b"".join(a.line for a in self.accepted()))
        except OSError as error:
            self.problem = (
                f"Every answer is saved, but {self.labels_path} is behind ({error.strerror}). "
                "It catches up at the next answer or start."
            )
        else:
            self.problem = None


@contextmanager
def open_session(folder: Path, settings: Settings | None = None) -> Iterator[Session]:
    """Hold a session against other processes. With `settings`, make it if it is not there."""
    if not Settings.exist_in(folder):
        if settings is None:
            raise InputError(f"{folder}: there is no labelling session here")
        if folder.exists() and any(not file.name.startswith(".") for file in folder.iterdir()):
            raise InputError(f"{folder}: it holds other files; name a new or empty --session")
        folder.mkdir(parents=True, exist_ok=True)
    # The system lets go of the lock when the process dies, however it dies.
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(f"{folder}: another process has this session open; stop it") from None
    try:
        if settings and not Settings.exist_in(folder):
            settings.write(folder)
        for leftover in folder.glob(".*.partial"):
            leftover.unlink()
        session = Session(folder)
        if settings:
            session.configure(settings)
        yield session
    finally:
        lock.release()
