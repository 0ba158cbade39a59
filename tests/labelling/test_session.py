import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
import spacy

from spacy_st.cli.train import train
from spacy_st.errors import InputError
from spacy_st.io.labelled import Mark
from spacy_st.io.labelled_files import read_labelled
from spacy_st.labelling.answers import Answer
from spacy_st.labelling.history import read_session
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings, choose_settings
from spacy_st.labelling.splitting import MAX_CHARACTERS, split_sentences
from spacy_st.labels import LABELS
from spacy_st.model.file import BUNDLED_PATH

BATH = Answer("It is near Bath.", (Mark(11, 15, "L"),))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(Path(__file__).with_name("session-v1"), tmp_path / "session")


@contextmanager
def disk_full_at(size):
    """The system really writes up to `size` bytes of a file, and then refuses."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def answers_in(folder):
    with open_session(folder) as session:
        return list(session.answers.values())


def test_a_session_of_version_1_opens_and_its_labels_are_a_corpus(folder):
    with open_session(folder) as session:
        assert session.settings == Settings(("G", "L", "T"), "nothing", "Label *every* place.")
        assert session.counts() == {"accepted": 2, "skipped": 1, "left": 1}
    whole, partial = read_labelled(folder / "labels.jsonl")
    assert [whole.text[start:end] for start, end, _ in whole.spans] == ["north of", "Perth"]
    assert (partial.spans, partial.unknown) == ([Mark(16, 20, "T")], [(0, 15)])


def test_a_session_of_version_1_stays_as_it_is_until_an_answer_is_corrected(folder):
    released = {file: file.read_bytes() for file in folder.iterdir()}
    with open_session(folder, choose_settings(folder, None, None, None)) as session:
        assert {file: file.read_bytes() for file in released} == released
        first, *rest = session.answers.values()
        session.correct(corrected := Answer(first.text))
    assert answers_in(folder) == [corrected, *rest]
    assert Settings.read(folder) == Settings(("G", "L", "T"), "nothing", "Label *every* place.")
    assert Settings.read(folder).version == 2


def test_a_session_of_version_2_opens(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("session-v2"), tmp_path / "session")
    with open_session(folder) as session:
        assert session.settings == Settings(("G", "L"), "bundled", None, parts=True)
        assert list(session.answers.values()) == [BATH, Answer("Lorem ipsum", skipped=True)]
        assert list(session.undone.values()) == [Answer("To Cork", (Mark(3, 7, "L"),), ((0, 2),))]
    assert [record.spans for record in read_labelled(folder / "labels.jsonl")] == [[*BATH.spans]]


def test_parts_are_remembered_until_they_are_turned_off(folder):
    for option, expected in (True, True), (None, True), (False, False), (None, False):
        with open_session(folder, choose_settings(folder, None, None, None, option)) as session:
            assert session.settings.parts is expected


def test_a_crash_or_a_full_disk_at_any_byte_of_a_correction_leaves_the_earlier_answer(folder):
    log, (first, *rest) = folder / "answers.log", answers_in(folder)
    before, corrected = log.read_bytes(), Answer(first.text)
    with open_session(folder) as session:
        session.correct(corrected)
    after = log.read_bytes()
    for size in range(len(before), len(after) - 1):
        log.write_bytes(after[:size])
        with open_session(folder) as session:
            with disk_full_at(size), pytest.raises(OSError):
                session.correct(corrected)
            assert list(session.answers.values()) == [first, *rest]
            session.correct(corrected)
        assert log.read_bytes() == after


def test_training_takes_a_session_that_is_open_and_whose_labels_are_behind(folder, tmp_path):
    with open_session(folder) as session:
        session.record([BATH])
        session.labels_path.write_bytes(b"")
        assert [len(record.spans) for record in read_session(folder)] == [2, 1, 1]
        train([folder], tmp_path / "model")
    doc = spacy.load(tmp_path / "model")(BATH.text)
    assert [(span.text, span.label_) for span in doc.ents] == [("Bath", "L")]


def test_the_labels_follow_each_answer_and_undo(folder):
    with open_session(folder) as session:
        session.record([BATH])
        assert read_labelled(session.labels_path)[-1].spans == list(BATH.spans)
        assert session.undo(BATH.text) == BATH
        assert len(read_labelled(session.labels_path)) == 2
    assert BATH not in answers_in(folder)


def test_a_crash_at_any_byte_of_an_answer_loses_no_other(folder):
    log, earlier = folder / "answers.log", answers_in(folder)
    before, late = log.read_bytes(), Answer("🚂", skipped=True)
    with open_session(folder) as session:
        session.record([late])
    line = log.read_bytes()[len(before) :]
    for size in range(len(line)):
        log.write_bytes(before + line[:size])
        with open_session(folder) as session:
            session.record([BATH])
        lacks_only_its_newline = size == len(line) - 1
        assert answers_in(folder) == [*earlier, *[late] * lacks_only_its_newline, BATH]


def test_a_full_disk_refuses_the_answer_and_takes_it_later(folder):
    log, earlier = folder / "answers.log", answers_in(folder)
    before = log.read_bytes()
    with open_session(folder) as session:
        with disk_full_at(len(before) + 20), pytest.raises(OSError):
            session.record([BATH])
        assert log.read_bytes() == before
        assert list(session.answers.values()) == earlier
        session.record([BATH])
    assert answers_in(folder) == [*earlier, BATH]


def test_a_session_opens_on_a_full_disk_and_says_that_its_labels_are_behind(folder):
    with disk_full_at(10), open_session(folder) as session:
        assert len(session.answers) == 3
        assert "labels.jsonl is behind" in session.problem


@pytest.mark.parametrize("line", ["{broken", '{"answer": "accept", "text": "a"}', "[]"])
def test_a_damaged_line_is_named_and_left_alone(folder, line):
    log = folder / "answers.log"
    log.write_bytes(damaged := f"\n{line}\n".encode() + log.read_bytes())
    with pytest.raises(InputError, match=r"answers\.log:2"):
        answers_in(folder)
    assert log.read_bytes() == damaged


def test_a_later_format_is_refused(folder):
    (folder / "session.json").write_text('{"version": 3}')
    with pytest.raises(InputError, match="format 3"):
        answers_in(folder)


def test_a_folder_of_other_files_is_not_taken_over(tmp_path):
    (tmp_path / "labels.jsonl").write_text("mine")
    with pytest.raises(InputError, match="other files"), open_session(tmp_path, Settings()):
        pass
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_texts_are_added_once(folder):
    with open_session(folder) as session:
        assert session.add_texts(["LOREM   ipsum", "New one", "new\none"]) == 1
    with open_session(folder) as session:
        assert list(session.texts.values())[3:] == ["It is near Bath.", "New one"]


def test_labels_can_be_added_but_not_taken_from_under_answers(folder):
    with open_session(folder, choose_settings(folder, "G, L,T,D", None, None)):
        pass
    wider = Settings(("G", "L", "T", "D"), "nothing", "Label *every* place.")
    assert choose_settings(folder, None, None, None) == wider
    with pytest.raises(InputError, match="use G, T"), open_session(folder, Settings(("L",))):
        pass
    assert Settings.read(folder) == wider


def test_the_labels_choose_the_model_and_the_model_the_labels(tmp_path):
    assert choose_settings(tmp_path, None, None, None) == Settings(LABELS, "bundled")
    assert choose_settings(tmp_path, "", "", None) == Settings(LABELS, "bundled")
    assert choose_settings(tmp_path, "L,G", None, None).start_from == "bundled"
    assert choose_settings(tmp_path, "DRUG", None, None).start_from == "nothing"
    assert set(choose_settings(tmp_path, None, str(BUNDLED_PATH), None).labels) == set(LABELS)
    with pytest.raises(InputError, match="cannot load a model"):
        choose_settings(tmp_path, None, str(tmp_path / "missing"), None)
    with pytest.raises(InputError, match="labels, not 0"):
        choose_settings(tmp_path, " , ", None, None)


def test_texts_are_cut_into_sentences_and_nothing_is_lost():
    prose = "We reached the harbour. It lies by St. Ives,\nto the west.\nAt 5.\n\n  🙂 Bye "
    texts = ["", prose, " \n", "word " * 500, "x" * 1500]
    sentences = list(split_sentences(spacy.blank("en"), texts))
    assert sentences[:4] == [
        "We reached the harbour.",
        "It lies by St. Ives,\nto the west.",
        "At 5.",
        "🙂 Bye",
    ]
    assert max(map(len, sentences)) <= MAX_CHARACTERS
    assert "".join("".join(sentences).split()) == "".join("".join(texts).split())


def test_a_file_with_a_sentence_on_each_line_is_cut_at_every_line():
    text = Path("assets/texts-to-label.txt").read_text("utf8")
    sentences = list(split_sentences(spacy.blank("en"), [text]))
    assert not any("\n" in sentence for sentence in sentences)
    assert " ".join(sentences).split() == text.split()
