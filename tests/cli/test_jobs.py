"""`--jobs`: the same output, and no worker or half-written file left behind."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import spacy

from spacy_st.io.formats import OutputFormat
from spacy_st.io.jobs import Workers
from spacy_st.io.records import Record
from spacy_st.io.tagger import Tagger
from spacy_st.io.writers.base import Style
from spacy_st.io.writers.jsonl import JsonLinesWriter

psutil = pytest.importorskip("psutil")
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

TEXT = "It snowed {} miles west of Portland on Friday. "
CONTEXT = ["--date-field", "on", "--near-field", "state"]


def write_reports():
    """The first is slow, so that later batches overtake it. One has a bad date and a new field."""
    records = [
        {"on": f"2027-01-{n + 1:02}", "state": "Maine", "text": TEXT.format(n) * (1 if n else 200)}
        for n in range(25)
    ]
    records[9] |= {"on": "soon", "late": 1}
    Path("in.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))


def both(run, *arguments):
    results = []
    for jobs in (1, 3):
        outcome = run("tag", *arguments, "--batch-size", 2, "--jobs", jobs, "-o", "out")
        results.append((outcome, Path("out").read_bytes()))
    assert results[0] == results[1]
    return results[0]


@pytest.mark.parametrize("format", [format.value for format in OutputFormat])
def test_the_output_is_the_same_bytes(run, format):
    write_reports()
    outcome, content = both(run, "in.jsonl", "--to", format, *CONTEXT)
    assert (outcome.status, len(content) > 2000) == (1, True)
    assert outcome.err.startswith("in.jsonl:10: on: 'soon'")


def test_docs_and_other_components_reach_workers_that_start_afresh(run):
    write_reports()
    run("tag", "in.jsonl", "-o", "in.spacy")
    pipeline = spacy.blank("en")
    pipeline.add_pipe("entity_ruler").add_patterns([{"label": "ACT", "pattern": "snowed"}])
    pipeline.add_pipe("st_tagger")
    pipeline.to_disk("model")
    outcome, content = both(run, "-t", "a", "in.spacy", "--model", "model")
    assert (outcome.status, content.count(b'"ACT"')) == (0, 224)


def test_the_input_is_read_only_a_little_ahead():
    tagger, read = Tagger(), []

    def batches():
        for number in range(100):
            read.append(number)
            yield [Record(TEXT * (1 if number else 500), {"id": number})]

    with Workers(tagger, 2) as workers:
        writer = JsonLinesWriter(tagger.annotations, Style())
        for number, rendered in enumerate(workers.render(writer, batches())):
            assert json.loads(rendered.chunks[0])["id"] == number
            assert len(read) <= number + 10
    assert number == 99


@contextmanager
def running(output):
    """The command, in a process group of its own and waiting for input, and its workers."""
    output.write_text("old")
    command = [
        sys.executable,
        "-m",
        "spacy_st",
        "tag",
        "-j",
        "2",
        "--batch-size",
        "1",
        "-o",
        output,
    ]
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b'{"text": "a"}\n' * 3 + b"bad\n")
        assert b"<stdin>:4:" in process.stderr.readline()
        children = psutil.Process(process.pid).children()
        yield process, [child for child in children if "tracker" not in str(child.cmdline())]


@posix_only
@pytest.mark.parametrize("event", ["Ctrl-C", "a worker dies"])
def test_a_run_that_is_stopped_leaves_nothing(tmp_path, event):
    with running(tmp_path / "out.jsonl") as (process, workers):
        assert len(workers) == 2
        if event == "Ctrl-C":
            os.killpg(process.pid, signal.SIGINT)
            expected = (130, b"")
        else:
            workers[0].kill()
            process.stdin.write(b'{"text": "a"}\n' * 5)
            process.stdin.close()
            expected = (2, b"error: a worker was ended by signal 9")
        assert (process.wait(60), process.stderr.read().strip().partition(b";")[0]) == expected
    assert not any(worker.is_running() for worker in workers)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@posix_only
def test_workers_end_when_the_command_is_killed(tmp_path):
    with running(tmp_path / "out.jsonl") as (process, workers):
        process.kill()
        # The workers share this pipe, so it ends only when they have gone.
        assert (len(workers), process.stderr.read()) == (2, b"")
