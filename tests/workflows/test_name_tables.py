"""The tables of Timme and of Dalton, Allan and Smith, on an invented sample in CoNLL-2003 form."""

import json
import sys

import pytest
import spacy

from papers import dalton, timme
from papers.names import significant_changes
from papers.results import Tagged
from reproduce import main
from spacy_st.errors import InputError
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline

DOCUMENT = """-DOCSTART- -X- O O

{0} NNP I-NP I-PER
Reed NNP I-NP I-PER
left VBD I-VP O
{1} NNP I-NP I-LOC
, , O O
" " O O
<b>|sadly RB I-ADVP O
" " O O

Welsh JJ I-NP I-MISC
fans NNS I-NP O
in IN I-PP O
{1} NNP I-NP I-LOC
cheered VBD I-VP O
Rovers NNP I-NP I-ORG

"""
NAMES = [("Ada", "Bath"), ("Ben", "Hull"), ("Cora", "Ely"), ("Dev", "York"), ("Eve", "Ripon")]
SAMPLE = "".join(DOCUMENT.format(*pair) for pair in NAMES * 2)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """With the sample, and none of the open corpora."""
    monkeypatch.setenv("SPACY_ST_DATA", str(tmp_path))
    for name in ("eng.train", "eng.testb"):
        (tmp_path / name).write_text(SAMPLE, "utf8")
    return tmp_path


def reproduce(table, folder, conll2003=True):
    main([table], conll2003=str(folder) if conll2003 else "", output=str(folder / "out"))
    return json.loads((folder / f"out/{table}.json").read_text("utf8"))


def test_timme(folder, monkeypatch, capsys):
    pytest.importorskip("scipy")
    pytest.importorskip("matplotlib")
    monkeypatch.setattr(timme, "STATES", (1, 2))
    result = reproduce("timme", folder)
    ours = [row for row in result["rows"] if row["Corpus"] == "CoNLL-2003"]
    assert [(row["Model"], row["k = 1"], row["k = 2"]) for row in ours] == [
        (model, 100, 100) for model in timme.MODELS
    ]
    assert result["rows"][-1]["Corpus"] == "CoNLL-2003, the paper"
    assert (folder / "out/timme.png").read_bytes().startswith(b"\x89PNG")
    report = (folder / "out/timme_states.md").read_text("utf8")
    assert "| 20 | Reed |" in report and r"\<b>\|sadly" in report
    assert "Skipped part of timme: the corpus est is missing" in capsys.readouterr().out

    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    again = reproduce("timme", folder)
    assert again["rows"] == result["rows"]
    assert "needs matplotlib" in again["skipped"][-1]
    assert ": running" not in capsys.readouterr().out


def test_timme_without_scipy_is_skipped(folder, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "scipy", None)
    main(["timme"], conll2003=str(folder), output=str(folder / "out"))
    assert "Skipped timme: the class HMM trains with SciPy" in capsys.readouterr().out


def test_dalton(folder, monkeypatch):
    monkeypatch.setattr(dalton, "FEATURES", {"plain": dalton.FEATURES["plain"]})
    (folder / "eng.testb").rename(folder / "test.txt")
    rows = reproduce("dalton", folder)["rows"]
    assert [row["CoNLL-2003"] for row in rows] == [100] * len(dalton.SYSTEMS)
    assert (rows[0]["Evidence"], rows[0]["Time"]) == ("none", 1)


def test_out_of_domain_only_the_shared_classes_count(folder, monkeypatch, capsys):
    monkeypatch.setattr(dalton, "SYSTEMS", [None])
    tweets = SAMPLE.replace("-PER", "-person").replace("-LOC", "-location")
    tweets = tweets.replace("-ORG", "-group").replace("-MISC", "-product")
    files = {"wikigold/wikigold.conll.txt": SAMPLE}
    files |= dict.fromkeys(["wnut17/wnut17train.conll", "wnut17/emerging.test.annotated"], tweets)
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(content, "utf8")
    row = reproduce("dalton", folder, conll2003=False)["rows"][0]
    assert row["wikigold"] == row["WNUT-17"] == row["wikigold → WNUT-17"] == 100
    assert "Skipped part of dalton: CoNLL-2003 is licensed" in capsys.readouterr().out


@pytest.mark.parametrize("table", ["timme", "dalton"])
def test_with_no_corpus_a_table_says_how_to_supply_one(table, folder, capsys):
    main([table], output=str(folder / "out"))
    message = capsys.readouterr().out
    assert message.startswith(f"Skipped {table}: ")
    assert "spacy project run fetch" in message and "--vars.conll2003" in message


@pytest.mark.parametrize(
    "content, message",
    [(None, "no CoNLL-2003 file named eng.testb or test.txt"), ("", "eng.testb: no name")],
)
def test_a_missing_or_empty_file_is_named(content, message, folder):
    (folder / "eng.testb").unlink()
    if content is not None:
        (folder / "eng.testb").write_text(content)
    with pytest.raises(InputError, match=message):
        reproduce("dalton", folder)


def test_only_a_change_in_many_documents_is_significant():
    gold = [to_doc(spacy.blank("en"), parse_inline("[Ada|P] left"))] * 40

    def right_in(count):
        return Tagged(gold, [[(0, 1, "P")]] * count + [[]] * (40 - count))

    pairs = {name: (right_in(20), right_in(n)) for name, n in (("a", 30), ("b", 21), ("c", 10))}
    assert significant_changes(pairs) == "a (+), c (−)"
