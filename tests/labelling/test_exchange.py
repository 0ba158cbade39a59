import json
import sys
from xml.etree import ElementTree

import pytest

from spacy_st.cli import main
from spacy_st.io.labelled import Mark
from spacy_st.io.labelled_files import read_labelled
from spacy_st.labelling.answers import Answer
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings
from spacy_st.labels import LABELS

# "west of" is at 13-20 in code points, and at 15-22 in UTF-16 units.
TEXT = "🚗🚗 We parked west of Boston."
OTHER = "Nothing happened."


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(arguments))
        return stop.value.code, capsys.readouterr().err

    monkeypatch.chdir(tmp_path)
    (tmp_path / "texts.txt").write_text(f"{TEXT}\n{OTHER}\n", "utf8")
    return run


@pytest.fixture
def export(run, tmp_path):
    def export(tool):
        assert run("label-export", "texts.txt", "--to", tool, "-o", "batch")[0] == 0
        text = (tmp_path / "batch").read_text("utf8")
        return list(map(json.loads, text.splitlines())) if tool == "prodigy" else json.loads(text)

    return export


@pytest.fixture
def take(run, tmp_path):
    """Import tasks into a new session, as JSON Lines or as one array."""

    def take(*tasks, array=False):
        text = json.dumps(tasks) if array else "\n".join(map(json.dumps, tasks))
        (tmp_path / "answers").write_text(text)
        status, printed = run("label-import", "answers")
        return status, printed, read_labelled(tmp_path / "sessions/default/labels.jsonl")

    with open_session(tmp_path / "sessions/default", Settings()):
        pass
    return take


def quoted(record):
    return [(record.text[start:end], label) for start, end, label in record.spans]


def annotation(*regions, **fields):
    values = [
        {"start": a, "end": b, "text": text, "labels": [label]} for a, b, text, label in regions
    ]
    return {"result": [{"type": "labels", "value": value} for value in values], **fields}


def studio(*annotations, text=TEXT):
    return {"data": {"text": text}, "annotations": list(annotations)}


def yes_or_no(answer, *span):
    return {"text": TEXT, "spans": [Mark(*span)._asdict()], "_view_id": "ner", "answer": answer}


def test_prodigy_round_trip(export, take):
    (task,) = [task for task in export("prodigy") if task["text"] == TEXT]
    span = {
        "start": 13,
        "end": 20,
        "label": "G",
        "text": "west of",
        "token_start": 4,
        "token_end": 5,
    }
    assert task["spans"][0] == span
    assert task["tokens"][4] == {"text": "west", "start": 13, "end": 17, "id": 4, "ws": True}
    status, printed, (record,) = take({**task, "answer": "accept"})
    assert (status, quoted(record)) == (0, [("west of", "G"), ("Boston", "L")])
    assert "1 new" in printed
    assert "0 new, 0 changed, 1 known" in take({**task, "answer": "accept"})[1]
    assert [task["text"] for task in export("prodigy")] == [OTHER]


def test_label_studio_round_trip(export, take, tmp_path):
    (task,) = [task for task in export("label-studio") if task["data"]["text"] == TEXT]
    region = task["predictions"][0]["result"][0]
    assert region["value"] == {"start": 13, "end": 20, "text": "west of", "labels": ["G"]}
    control, shown = ElementTree.parse(tmp_path / "sessions/default/label-studio.xml").getroot()
    assert (region["from_name"], region["to_name"]) == (control.get("name"), shown.get("name"))
    assert tuple(label.get("value") for label in control) == LABELS
    _, printed, records = take(task, array=True)
    assert "1 unanswered" in printed and not records
    _, _, (record,) = take({**task, "annotations": task["predictions"]}, array=True)
    assert quoted(record) == [("west of", "G"), ("Boston", "L")]


@pytest.mark.parametrize("shift", [0, 2])
def test_offsets_after_emoji_may_count_code_points_or_utf16_units(take, shift):
    task = studio(annotation((13 + shift, 20 + shift, "west of", "G")))
    assert quoted(take(task, array=True)[2][0]) == [("west of", "G")]
    span = {"start": 21 + shift, "end": 27 + shift, "token_start": 6, "token_end": 6, "label": "L"}
    tokens = [{"text": text} for text in [*"🚗🚗", "We", "parked", "west", "of", "Boston", "."]]
    _, printed, (record,) = take(
        {"text": TEXT, "tokens": tokens, "spans": [span], "answer": "accept"}
    )
    assert quoted(record) == [("Boston", "L")] and "1 changed" in printed


def test_the_latest_annotation_counts_and_a_skip_wipes_nothing(take):
    late = annotation((4, 12, "New\\nYork", "L"), updated_at="2024-05-02T09:00:00Z")
    early = annotation(updated_at="2024-05-01T09:00:00Z")
    skip, text = annotation(was_cancelled=True), "Ah, New\nYork"
    _, printed, (record,) = take(studio(late, early, skip, text=text), studio(skip), array=True)
    assert quoted(record) == [("New\nYork", "L")] and "1 accepted, 1 skipped" in printed
    assert take({"text": text, "answer": "ignore"})[2][0].spans == record.spans


def test_a_span_inside_a_word_leaves_that_word_unknown(take):
    task = studio(annotation((12, 21, " west of ", "G"), (21, 24, "Bos", "L")))
    status, printed, (record,) = take(task, array=True)
    assert (status, quoted(record), record.unknown) == (1, [("west of", "G")], [(21, 27)])
    assert "answers, task 1: 'Bos'" in printed


@pytest.mark.parametrize(
    ("task", "complaint"),
    [
        (studio(annotation((0, 4, "west", "G"))), "'west' is not at 0-4"),
        (studio(annotation((21, 27, "Boston", "CITY"))), "'CITY' is not among"),
        (studio(annotation(("21", None, "Boston", "L"))), "no stretch"),
        (studio({"result": None}), "not an annotation's result"),
        ({"text": TEXT, "label": []}, "not JSON-MIN"),
    ],
)
def test_a_bad_task_is_named_and_the_rest_are_taken(take, task, complaint):
    status, printed, records = take(task, studio(annotation(), text=OTHER), array=True)
    assert (status, [record.text for record in records]) == (1, [OTHER])
    assert "task 1: " in printed and complaint in printed


def test_an_imported_text_is_open_again_once_its_answer_is_undone(take, tmp_path):
    take({"text": OTHER, "answer": "accept"})
    with open_session(tmp_path / "sessions/default") as session:
        session.undo(OTHER)
        assert session.counts() == {"accepted": 0, "skipped": 0, "left": 1}


def test_another_sessions_labels_can_be_imported_with_their_unknown_parts(take):
    answer = Answer(TEXT, (Mark(21, 27, "L"),), ((0, 12),))
    _, _, (record,) = take(answer.to_json())
    assert (quoted(record), record.unknown) == ([("Boston", "L")], [(0, 12)])


def test_prodigys_yes_or_no_answers_are_not_taken_for_whole_ones(take):
    tasks = [yes_or_no("accept", 21, 27, "L"), yes_or_no("reject", 3, 5, "P")]
    status, _, (record,) = take(*tasks)
    assert (status, quoted(record), record.unknown) == (0, [("Boston", "L")], [(0, 20), (27, 28)])
    tasks.append(yes_or_no("accept", 13, 20, "G"))
    _, _, (record,) = take(*tasks)
    assert quoted(record) == [("west of", "G"), ("Boston", "L")]
    assert record.unknown == [(0, 12), (27, 28)]
    assert "0 new, 0 changed, 1 known" in take(*tasks)[1]


def test_a_yes_or_a_no_neither_replaces_a_whole_answer_nor_skips_a_sentence(take):
    assert "0 accepted, 0 skipped" in take(yes_or_no("reject", 21, 27, "P"))[1]
    take(Answer(TEXT, (Mark(21, 27, "L"),)).to_json())
    _, printed, (record,) = take(yes_or_no("accept", 21, 27, "P"))
    assert (quoted(record), record.unknown) == ([("Boston", "L")], [])
    assert "an earlier answer about 'Boston' stands" in printed


@pytest.mark.parametrize(
    "spans",
    [
        {"label": [[23, 29, "L"]]},
        {"entities": [{"start_offset": 23, "end_offset": 29, "label": "L"}]},
    ],
)
def test_doccanos_records_are_answers_and_count_utf16_units(take, spans):
    status, printed, (record,) = take({"id": 1, "text": TEXT, **spans})
    assert (status, quoted(record)) == (0, [("Boston", "L")]) and "1 new" in printed


def test_an_older_doccanos_text_field_can_be_named(run, take):
    assert "--text-field" in take({"data": TEXT, "label": [[23, 29, "L"]]})[1]
    assert run("label-import", "answers", "--text-field", "data")[0] == 0
    assert quoted(take()[2][0]) == [("Boston", "L")]


def test_offsets_that_went_through_a_table_are_read(take):
    task = {"text": TEXT, "spans": [{"start": 21.0, "end": "27", "label": "L"}], "answer": "accept"}
    assert quoted(take(task)[2][0]) == [("Boston", "L")]


def test_spans_that_nobody_answered_for_are_not_passed_over_in_silence(take):
    status, printed, records = take({"text": TEXT, "spans": [[21, 27, "L"]]})
    assert (status, records) == (1, []) and "answers:1: it has spans but no answer" in printed


def test_mistakes_end_in_one_line_and_make_no_session(run, tmp_path, monkeypatch):
    (tmp_path / "empty.txt").write_text("\n")
    for arguments, complaint in [
        (["label"], "no session to resume"),
        (["label", "empty.txt"], "found no text"),
        (["label", "texts.txt", "--guidelines", "missing.md"], "missing.md: No such file"),
        (["label-import", "texts.txt"], "no labelling session"),
    ]:
        status, printed = run(*arguments)
        assert (status, printed.count("\n")) == (2, 1) and complaint in printed
    monkeypatch.setitem(sys.modules, "flask", None)
    assert "label extra" in run("label", "texts.txt")[1]
    assert not (tmp_path / "sessions").exists()


def test_an_export_does_not_overwrite_the_session(run, take):
    take({"text": OTHER, "answer": "accept"})
    log = "sessions/default/answers.log"
    assert run("label-export", "texts.txt", "--to", "prodigy", "-o", log)[0] == 2
    assert len(take()[2]) == 1
