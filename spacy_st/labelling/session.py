"""A labelling session's folder. docs/labelling.md lists its files."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError
from ..files import write_atomically
from .answers import Answer, key_of
from .history import ANSWERS_FILE, replay
from .journal import Journal, json_line
from .settings import Settings


class Session:
    """The journal of answers is the truth, and `labels.jsonl` is written from it.

    `texts` and `answers` are keyed by `key_of`, and the answers are in the order given.
    `problem` says why `labels.jsonl` is behind, if it is.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.labels_path = folder / "labels.jsonl"
        self.settings = Settings.read(folder)
        self.texts: dict[str, str] = {}
        self.answers: dict[str, Answer] = {}
        self.problem: str | None = None
        self._label_lines: dict[str, bytes] = {}
        self._pool, self._journal = Journal(folder / "texts.jsonl"), Journal(folder / ANSWERS_FILE)
        for journal in self._pool, self._journal:
            journal.path.touch()
        self._read_texts()
        for answer in replay(self._journal):
            self._remember(answer)
        self._write_labels()

    def configure(self, settings: Settings) -> None:
        used = {span.label for answer in self.answers.values() for span in answer.spans}
        if dropped := sorted(used.difference(settings.labels)):
            raise InputError(
                f"{self.folder}: its answers use {', '.join(dropped)}; keep those among the "
                "--labels, or name another --session"
            )
        if settings != self.settings:
            settings.write(self.folder)
            self.settings = settings

    def add_texts(self, texts: Iterable[str]) -> int:
        """Count those that were new."""
        new: dict[str, str] = {}
        for text in texts:
            if (key := key_of(text)) not in self.texts:
                new.setdefault(key, text)
        if new:
            self._pool.append({"text": text} for text in new.values())
            self.texts.update(new)
        return len(new)

    def check(self, answer: Answer) -> None:
        for span in answer.spans:
            if span.label not in self.settings.labels:
                known = ", ".join(self.settings.labels)
                raise InputError(f"the label {span.label!r} is not among the session's ({known})")

    def record(self, answers: Sequence[Answer]) -> None:
        """Each takes the place of any earlier answer about its text."""
        for answer in answers:
            self.check(answer)
        self._journal.append(answer.to_json() for answer in answers)
        for answer in answers:
            self._remember(answer)
        self._write_labels()

    def undo(self, text: str) -> Answer:
        answer = self.answers[key_of(text)]
        self._journal.append([{"answer": "undo", "text": answer.text}])
        self._forget(text)
        self._write_labels()
        return answer

    def counts(self) -> dict[str, int]:
        accepted, answered = len(self._label_lines), len(self.answers)
        left = len(self.texts) - sum(key in self.texts for key in self.answers)
        return {"accepted": accepted, "skipped": answered - accepted, "left": left}

    def _remember(self, answer: Answer) -> None:
        self._forget(answer.text)
        self.answers[key_of(answer.text)] = answer
        if not answer.skipped:
            self._label_lines[key_of(answer.text)] = json_line(answer.to_json())

    def _forget(self, text: str) -> None:
        self.answers.pop(key_of(text), None)
        self._label_lines.pop(key_of(text), None)

    def _read_texts(self) -> None:
        for number, record in self._pool.read():
            match record:
                case {"text": str(text)} if text.strip():
                    self.texts.setdefault(key_of(text), text)
                case _:
                    raise InputError(f"{self._pool.path}:{number}: the line has no text")

    def _write_labels(self) -> None:
        try:
            write_atomically(self.labels_path, b"".join(self._label_lines.values()))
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
