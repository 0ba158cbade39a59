from pathlib import Path

import pytest

from corpora.ontonotes import find_sets, read_onf
from spacy_st.errors import InputError

SAMPLE = Path(__file__).with_name("sample.onf")


def names(record):
    return [(record.text[start:end], label) for start, end, label in record.spans]


def test_traces_take_an_index_and_are_not_words():
    first, second = read_onf(SAMPLE)
    assert first.text == "Ann Reed wants to visit New Lanark ( again ) ."
    assert " ".join(first.tags) == "NNP NNP VBZ TO VB NNP NNP -LRB- RB -RRB- ."
    assert names(first) == [("Ann Reed", "PERSON"), ("New Lanark", "GPE")]
    assert (second.words, names(second)) == (["Arriving", "Friday"], [("Friday", "DATE")])


def test_windows_line_ends(tmp_path):
    path = tmp_path / "a.onf"
    path.write_bytes(SAMPLE.read_text("utf8").replace("\n", "\r\n").encode())
    assert list(map(names, read_onf(path))) == list(map(names, read_onf(SAMPLE)))


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("6-7 ", "6-17 ", r"a.onf:\d+: expected 'name: LABEL FIRST-LAST' within 12"),
        ("6-7 ", "six ", "expected 'name: LABEL FIRST-LAST'"),
        ("    4   to\n", "", "expected leaf 4, found 5"),
        ("(VBZ wants)", "", "a.onf:1: the sentence has 11 words under Tree: and 12"),
    ],
)
def test_a_malformed_sentence_is_named_and_costs_no_other(tmp_path, old, new, message):
    path = tmp_path / "a.onf"
    path.write_text(SAMPLE.read_text("utf8").replace(old, new), "utf8")
    with pytest.raises(InputError, match=message):
        read_onf(path)
    problems = []
    assert [r.text for r in read_onf(path, report=problems.append)] == ["Arriving Friday"]
    assert len(problems) == 1


def test_another_format_is_refused(tmp_path):
    (tmp_path / "a.onf").write_text("Ann B-PER\n")
    with pytest.raises(InputError, match="no sentence found"):
        read_onf(tmp_path / "a.onf")


def touch(folder, *paths):
    for path in paths:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).touch()
    return [folder / path for path in paths]


def test_sets_keep_their_split_or_hold_out_the_last_fifth(tmp_path):
    train, test = touch(tmp_path, "abc/onf/train/a.onf", "abc/onf/test/b.onf")
    unsplit = touch(tmp_path, *(f"voa/00/voa_{n}.onf" for n in range(10)))
    given = ([train], [test], True)
    assert find_sets(tmp_path) == {"ABC": given, "VOA": (unsplit[:8], unsplit[8:], False)}
    assert find_sets(tmp_path / "abc") == {"ABC": given}


@pytest.mark.parametrize("stray", ["onf/notes.txt", "onf/a.onf", "onf/train/a.onf", "a.onf"])
def test_a_stray_folder_beside_the_sets_does_not_merge_them(tmp_path, stray):
    sets = {
        name.upper(): touch(tmp_path, f"{name}/onf/train/a.onf", f"{name}/onf/test/b.onf")
        for name in ("abc", "cnn")
    }
    touch(tmp_path, stray)
    assert find_sets(tmp_path) == {name: ([a], [b], True) for name, (a, b) in sets.items()}


def test_a_folder_without_both_parts_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"has no \.onf files"):
        find_sets(tmp_path)
    touch(tmp_path, "abc/onf/train/a.onf")
    with pytest.raises(InputError, match="both onf/train and onf/test"):
        find_sets(tmp_path)
