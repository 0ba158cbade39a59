"""Tagging and rendering batches of records in several processes, with the results in order."""

import gc
import multiprocessing
import pickle
import signal
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from spacy.tokens import DocBin

from ..errors import InputError
from .records import Record
from .tagger import Tagger
from .writers.base import Writer

# One slow batch holds up the output. The others may get only this far ahead of it.
_BATCHES_AHEAD_FOR_EACH_JOB = 4


class Rendered(NamedTuple):
    """A batch's chunks for the writer, its bad cells, and the bytes of input that it stood for."""

    chunks: list[Any]
    problems: list[str]
    size: int


class Workers:
    """Processes that each have a copy of a tagger. Leaving the `with` block stops them at once.

    Unlike a `ProcessPoolExecutor`, this can end a worker in the middle of a batch, and its
    workers end by themselves if the parent is killed.
    """

    def __init__(self, tagger: Tagger, count: int) -> None:
        self._tagger, self._count = tagger, count
        self._processes: dict[Any, Any] = {}

    def __enter__(self) -> "Workers":
        # A fork is ready at once, but other components may have threads, which it would break.
        forks = sys.platform == "linux" and self._tagger.annotations.only_ours
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        source = self._tagger if forks else (self._tagger.model, self._tagger.resolving)
        gc.freeze()  # A sweep in a worker would copy every page that holds an object.
        # Workers inherit this: Ctrl-C is for the parent to act on.
        interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            for _ in range(self._count):
                ours, theirs = context.Pipe()
                inherited = [ours, *self._processes] if forks else []
                process = context.Process(target=_work, args=(source, theirs, inherited))
                process.start()
                self._processes[ours] = process
                theirs.close()
        except BaseException:
            self.__exit__()
            raise
        finally:
            signal.signal(signal.SIGINT, interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes.values():
            process.kill()
        for connection, process in self._processes.items():
            process.join()
            connection.close()
        gc.unfreeze()

    def render(self, writer: Writer, batches: Iterable[list[Record]]) -> Iterator[Rendered]:
        """Yield what `writer.render` gives for each batch."""
        for connection in self._processes:
            self._send(connection, pickle.dumps(writer))
        # A worker has one batch at a time, so neither side can block the other by sending.
        tasks = map(_packed, batches)
        idle, busy = list(self._processes), dict[Any, int]()
        done: dict[int, bytes] = {}
        sent = given = 0
        task = next(tasks, None)
        while task is not None or given < sent:
            has_room = sent - given < _BATCHES_AHEAD_FOR_EACH_JOB * self._count
            if task is not None and idle and has_room:
                self._send(idle[-1], task)
                busy[idle.pop()], sent = sent, sent + 1
                task = next(tasks, None)
            elif given in done:
                yield _unpacked(done.pop(given))
                given += 1
            else:
                for connection in wait(list(self._processes)):
                    result = self._receive(connection)
                    done[busy.pop(connection)] = result
                    idle.append(connection)

    def _send(self, connection: Any, message: bytes) -> None:
        try:
            connection.send_bytes(message)
        except OSError:
            raise self._death(connection) from None

    def _receive(self, connection: Any) -> bytes:
        try:
            return connection.recv_bytes()
        except (EOFError, OSError):
            raise self._death(connection) from None

    def _death(self, connection: Any) -> ChildProcessError:
        process = self._processes[connection]
        process.join(5)
        code = process.exitcode or 0
        how = f"was ended by signal {-code}" if code < 0 else f"ended with status {code}"
        return ChildProcessError(f"a worker {how}; if memory ran out, use fewer --jobs")


def _packed(batch: list[Record]) -> bytes:
    """A pickled `Doc` would take its whole vocabulary along."""
    docs = [record.doc for record in batch if record.doc is not None]
    if not docs:
        return pickle.dumps((batch, None))
    records = [(replace(record, doc=None), record.doc is not None) for record in batch]
    return pickle.dumps((records, DocBin(store_user_data=True, docs=docs)))


def _unpacked(message: bytes) -> Rendered:
    result = pickle.loads(message)
    if isinstance(result, Exception):
        raise result
    return result


def _work(source: Any, connection: Any, inherited: list[Any]) -> None:
    # With the parent's ends closed here, its death is seen as the end of the pipe.
    for parents_end in inherited:
        parents_end.close()
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and callable(signal.getsignal(getattr(signal, name))):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    tagger = source if isinstance(source, Tagger) else Tagger(*source)
    with suppress(EOFError, OSError):
        writer = connection.recv()
        while True:
            connection.send(_rendered(tagger, writer, *connection.recv()))


def _rendered(
    tagger: Tagger, writer: Writer, records: list[Any], docs: DocBin | None
) -> Rendered | Exception:
    try:
        if docs is not None:
            each = docs.get_docs(tagger.nlp.vocab)
            records = [replace(r, doc=next(each)) if has_doc else r for r, has_doc in records]
        problems: list[str] = []
        tagged = tagger.tag(records, len(records), problems.append)
        chunks = [chunk for record, pieces in tagged for chunk in writer.render(record, pieces)]
        return Rendered(chunks, problems, sum(record.size for record in records))
    except InputError as error:
        return error
    except Exception as error:  # A user's component can raise anything.
        traceback.print_exc()
        return ChildProcessError(f"a worker failed: {type(error).__name__}: {error}")
