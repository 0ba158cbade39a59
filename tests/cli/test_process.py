"""What only a real process shows: pipes, terminals, signals and imports."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "spacy_st", "tag"]
LINE = b"They parked west of Boston.\n"

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX terminals and signals")


def start(*arguments, **streams):
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE) | streams
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **streams)


def test_help_does_not_import_spacy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "--text-field" in done.stdout
    assert "typer" in imported
    assert not imported & {"spacy", "numpy"}


def test_lines_are_answered_as_they_come_until_the_pipe_closes():
    with start("--from", "lines", "--batch-size", 1) as process:
        process.stdin.write(LINE)
        process.stdin.flush()
        assert json.loads(process.stdout.readline())["phrases"][0]["text"] == "west of Boston"
        process.stdout.close()
        process.stdin.write(LINE)
        process.stdin.flush()
        assert (process.wait(60), process.stderr.read()) == (0, b"")


@posix_only
def test_a_terminal_gets_coloured_text(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    screen, terminal = os.openpty()
    shown = b""
    with start("--text", LINE.decode(), stdout=terminal) as process:
        os.close(terminal)
        with suppress(OSError), os.fdopen(screen, "rb", buffering=0) as file:
            while chunk := file.read(4096):
                shown += chunk
        assert process.wait(60) == 0
    assert b"Boston \x1b[1mL\x1b[0m" in shown
    assert b"PLACE: west of Boston" in shown


@posix_only
@pytest.mark.parametrize("stop", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_stopped_run_leaves_the_old_output_and_nothing_else(tmp_path, stop):
    stop, output = getattr(signal, stop), tmp_path / "out.jsonl"
    output.write_text("old")
    # Background jobs inherit signals that are ignored.
    restore = {"preexec_fn": lambda: signal.signal(stop, signal.SIG_DFL)}
    with start("--batch-size", 1, "--from", "jsonl", "-o", output, **restore) as process:
        process.stdin.write(b'{"text": "a"}\nbad\n')
        process.stdin.flush()
        assert b"<stdin>:2:" in process.stderr.readline()
        process.send_signal(stop)
        assert process.wait(60) == 128 + stop
        assert b"Traceback" not in process.stderr.read()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.jsonl", "old")]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_named():
    with Path("/dev/full").open("wb") as full, start("-t", "a", stdout=full) as process:
        assert process.stderr.read() == b"error: standard output: No space left on device\n"
        assert process.wait(60) == 2
