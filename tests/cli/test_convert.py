import json
from pathlib import Path

import pytest
import spacy
from spacy.tokens import DocBin
from spacy.training import Corpus

FILES = {
    "a.conll": "WHO B-O\nleft O\nOslo B-L\n",
    "b.jsonl": json.dumps({"text": "WHO left Oslo", "spans": [[0, 3, "O"], [9, 13, "L"]]}),
    "c.txt": "[WHO|O] left [Oslo|L]\n",
    "d.tml": "<TEXT>It rained <TIMEX3>last week</TIMEX3></TEXT>",
}
ENTITIES = [[("WHO", "O"), ("Oslo", "L")]] * 3 + [[("last week", "TIMEX")]]


def entities(docs):
    return [[(span.text, span.label_) for span in doc.ents] for doc in docs]


def stored(path):
    return list(DocBin().from_disk(path).get_docs(spacy.blank("en").vocab))


def test_a_folder_of_mixed_formats_becomes_a_corpus_that_trains(run):
    Path("in").mkdir()
    for name, content in (FILES | {"README.md": "Not data."}).items():
        Path("in", name).write_text(content)
    outcome = run("convert", "in", "-o", "train.spacy")
    assert (outcome.status, entities(stored("train.spacy"))) == (0, ENTITIES)
    assert "Texts: 4. Spans: O 3, L 3, TIMEX 1." in outcome.err
    pipeline = spacy.blank("en")
    pipeline.add_pipe("st_tagger")
    pipeline.initialize(lambda: list(Corpus("train.spacy")(pipeline)) * 5)
    assert entities([pipeline("WHO left Oslo")]) == ENTITIES[:1]


def test_bad_spans_are_reported_and_the_rest_is_written(run):
    bad = json.dumps({"text": "WHO left Oslo", "spans": [[0, 3, "O"], [9, 12, "L"]]})
    Path("a.jsonl").write_text(f"{FILES['b.jsonl']}\n{bad}\n")
    outcome = run("convert", "a.jsonl", "-o", "out.spacy")
    assert outcome.status == 1
    assert "a.jsonl:2: 'Osl' (L, 9-12) misses the boundaries of the tokens ['Oslo']" in outcome.err
    assert [token.ent_iob_ for token in stored("out.spacy")[1]] == ["B", "O", ""]


def test_a_labelling_session_gives_its_answers_once(run):
    Path("a.txt").write_text("WHO left Oslo\n\nNobody has answered this.")
    assert run("label-export", "a.txt", "-s", "s", "--to", "prodigy", "-o", "tasks").status == 0
    Path("b.jsonl").write_text(FILES["b.jsonl"].replace("spans", "label"))
    assert run("label-import", "b.jsonl", "-s", "s").status == 0
    assert run("convert", "s", "-o", "out.spacy").status == 0
    assert entities(stored("out.spacy")) == ENTITIES[:1]


def test_options_reach_the_reader(run):
    Path("a").write_bytes("Киев\tL\tx\nи\t-\tx\nВОЗ\tO\tx\n".encode("cp1251"))
    options = ["--from", "conll", "--encoding", "cp1251", "--tag-column", 2, "--outside", "-"]
    assert run("convert", "a", "-o", "out.spacy", *options).status == 0
    assert entities(stored("out.spacy")) == [[("Киев", "L"), ("ВОЗ", "O")]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent", "-o", "out.spacy"], "no such file"),
        (["old.spacy", "-o", "out.json"], "end in .spacy"),
        (["old.spacy", "-o", "old.spacy"], "both an input and the output"),
        (["old.spacy", "-o", "out.spacy"], "not a .spacy file"),
    ],
)
def test_a_mistake_changes_no_file(run, arguments, cause):
    Path("old.spacy").write_text("old")
    outcome = run("convert", *arguments)
    assert outcome.status == 2
    assert cause in outcome.err
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("old.spacy", "old")]


@pytest.mark.parametrize("command", ["convert -o a.spacy", "train -o a", "evaluate"])
def test_a_binary_file_is_refused_in_one_line(run, command):
    Path("a.db").write_bytes(b"SQLite format 3\0")
    outcome = run(*command.split(), "a.db")
    [line] = outcome.err.splitlines()
    assert (outcome.status, line.startswith("a.db: this is an SQLite database")) == (2, True)
