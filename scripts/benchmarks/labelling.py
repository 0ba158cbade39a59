"""How long a person waits for the next sentence: the real command, asked over HTTP."""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from spacy_st.labelling.answers import key_of
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings

from . import texts

_IDLE_ANSWERS = 4
_HURRIED_ANSWERS = 100
_PAUSE_SECONDS = 0.1
_SPARE_SNIPPETS = 100  # A session drops those that differ only in case or spacing.

State = dict[str, Any]


def measure_labelling(snippets: int = 35_000) -> dict[str, Any]:
    """From sending an answer to having the next sentence, the write to disk included.

    The first answers each wait until the model is idle. The rest come faster than it retrains.
    """
    waits: dict[str, list[float]] = {"idle": [], "retraining": []}
    distinct = {key_of(text): text for text in texts.snippets(snippets + _SPARE_SNIPPETS)}
    with tempfile.TemporaryDirectory() as folder:
        with open_session(Path(folder), Settings()) as session:
            pool = session.add_texts(list(distinct.values())[:snippets])
        start = time.perf_counter()
        with _serving(folder) as port:
            _wait_until_idle(port)
            first = time.perf_counter() - start
            for number in range(_IDLE_ANSWERS + _HURRIED_ANSWERS):
                if number < _IDLE_ANSWERS:
                    _wait_until_idle(port)
                state = _request(port, "/state")
                waits["retraining" if state["training"] else "idle"].append(_accept(port, state))
                time.sleep(_PAUSE_SECONDS)
    return {
        "snippets": pool,
        "seconds_to_first_sentence": first,
        **{
            name: {"answers": len(ms), "median_ms": statistics.median(ms), "worst_ms": max(ms)}
            for name, ms in waits.items()
            if ms
        },
    }


@contextmanager
def _serving(folder: str) -> Iterator[int]:
    command = [sys.executable, "-m", "spacy_st", "label", "--session", folder, "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            printed = ""
            for line in server.stderr or ():
                printed += line
                if address := re.search(r"http://127\.0\.0\.1:(\d+)/", line):
                    yield int(address[1])
                    return
            raise RuntimeError(f"the server did not start: {printed}")
        finally:
            server.terminate()
            server.communicate()  # Waits for the retraining process too, which shares the pipe.


def _request(port: int, path: str, body: State | None = None) -> State:
    connection = HTTPConnection("127.0.0.1", port)
    try:
        headers = {"Content-Type": "application/json"}
        method, content = ("POST", json.dumps(body)) if body else ("GET", None)
        connection.request(method, path, content, headers)
        state = json.load(connection.getresponse())
    finally:
        connection.close()
    if problem := state.get("error") or state["problem"]:
        raise RuntimeError(problem)
    return state


def _wait_until_idle(port: int) -> None:
    while _request(port, "/state")["training"]:
        time.sleep(_PAUSE_SECONDS)


def _accept(port: int, state: State) -> float:
    """Milliseconds until another sentence is there."""
    start = time.perf_counter()
    state = _request(port, "/answer", state["question"])
    while not state["question"]:
        state = _request(port, "/state")
    return 1000 * (time.perf_counter() - start)
