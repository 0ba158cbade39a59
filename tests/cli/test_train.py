"""`spacy-st train` and `spacy-st evaluate`, in an empty folder."""

import json
import re
from pathlib import Path

import pytest
import spacy
import srsly

from spacy_st.cli import fitting
from spacy_st.cli.train import DEFAULT_CONFIG, hold_out
from spacy_st.io.labelled import Labelled, Mark

ROOT = Path(__file__).parents[2]
SHIPS = (
    "The [Morning Star|SHIP] docked [in|G] [Oslo|L] .\nWe saw the [Sea Cloud|SHIP] leave .\n" * 4
)


@pytest.fixture
def ships(run):
    Path("ships.txt").write_text(SHIPS)
    return "ships.txt"


def entities(folder, text):
    return [(span.text, span.label_) for span in spacy.load(folder)(text).ents]


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_train_then_evaluate(run, ships):
    Path("more.jsonl").write_text(
        '{"text": "It is May", "spans": [{"start": 6, "end": 9, "label": "D"}]}\n' * 4
    )
    trained = run("train", ships, "more.jsonl", "-o", "out/model")
    assert trained.status == 0
    assert "On 12 training texts" in trained.out
    assert entities("out/model", "We saw the Sea Cloud leave .") == [("Sea Cloud", "SHIP")]
    assert [path.name for path in Path("out").iterdir()] == ["model"]
    config = spacy.load("out/model").config
    assert config["components"]["st_tagger"]["n_threads"] == 1
    assert config["paths"]["train"] is None

    scored = run("evaluate", ships, "more.jsonl", "--model", "out/model", "-o", "scores.json")
    assert (scored.status, scored.err) == (0, "")
    assert re.search(r"SHIP( +100\.0){3} +16( +100\.0){3} +8", scored.out)
    figures = srsly.read_json("scores.json")
    assert list(figures["span"].pop("labels")) == ["L", "D", "G", "SHIP"]
    assert figures["span"] == {"p": 100, "r": 100, "f": 100, "gold": 20}


def test_evaluate_takes_the_bundled_model_and_names_labels_that_it_lacks(run, ships):
    result = run("evaluate", ships, "-o", "scores.json")
    assert result.status == 0
    assert "never writes these labels of the corpus: SHIP" in result.err
    labels = srsly.read_json("scores.json")["token"]["labels"]
    assert (labels["SHIP"]["f"], labels["L"]["r"]) == (0, 100)


def test_going_on_from_the_bundled_model_and_then_from_that(run, ships):
    assert run("train", ships, "-o", "model", "--start-from", "bundled").status == 0
    assert run("train", ships, "-o", "model", "--start-from", "model", "--dev", ships).status == 0
    assert ("Sea Cloud", "SHIP") in entities("model", "We saw the Sea Cloud leave .")
    assert ("Boston", "L") in entities("model", "Ann parked west of Boston.")


def test_spacys_own_labels_get_a_hint_and_with_label_map_are_the_models_own(run):
    Path("onto.txt").write_text("We flew from [Oslo|GPE] with [Ann Lee|PERSON] .\n" * 4)
    mixed = run("train", "onto.txt", "-o", "model", "--start-from", "bundled")
    assert re.search("^warning: .*label_map", mixed.err, re.M)
    options = "--start-from", "bundled", "--label-map", "ontonotes"
    assert "warning" not in run("train", "onto.txt", "-o", "model", *options).err
    Path("ours.txt").write_text("We flew from [Oslo|L] with [Ann Lee|P] .\n")
    for corpus in ("onto.txt", "ours.txt"):
        run("evaluate", corpus, "--model", "model", "-o", "scores.json")
        assert srsly.read_json("scores.json")["span"]["r"] == 100


def test_the_default_config_can_be_shown_edited_and_used(run, ships):
    shown = run("train", "--show-config")
    assert shown.out == DEFAULT_CONFIG.read_text("utf8")
    assert shown.out == (ROOT / "configs/default.cfg").read_text("utf8")
    Path("mine.cfg").write_text(shown.out.replace("members = 5", "members = 2"))
    assert run("train", ships, "-o", "model", "--config", "mine.cfg").status == 0
    assert spacy.load("model").config["components"]["st_tagger"]["model"]["members"] == 2


def test_a_session_trains(run):
    assert run("train", ROOT / "tests/labelling/session-v1", "-o", "model").status == 0
    assert spacy.load("model").pipe_labels["st_tagger"]


def test_a_rare_label_is_never_held_out():
    common = [Labelled(f"Oslo {n}", [Mark(0, 4, "L")]) for n in range(150)]
    rare = [Labelled(f"Oslo {n}", [Mark(0, 4, f"RARE{n}")]) for n in range(50)]
    training, held_out = hold_out(common + rare)
    assert (len(training), len(held_out)) == (180, 20)
    assert {record.spans[0].label for record in held_out} == {"L"}


def test_a_label_of_the_dev_set_alone_is_named(run, ships):
    Path("dev.txt").write_text("It is [May|D] .\n")
    result = run("train", ships, "-o", "model", "--dev", "dev.txt")
    assert "warning: no training text has these labels, so none is learnt: D" in result.err
    assert "On 1 held-out text " in result.out


def test_each_problem_is_reported_once_and_the_rest_is_used(run):
    good = {"text": "Oslo is cold", "spans": [{"start": 0, "end": 4, "label": "CITY"}]}
    cut = {"text": "Bergen is wet", "spans": [{"start": 0, "end": 4, "label": "CITY"}]}
    Path("data.jsonl").write_text(f"{json.dumps(good)}\n{{oops\n{json.dumps(cut)}\n")
    result = run("train", "data.jsonl", "-o", "model")
    assert result.status == 1
    assert re.findall(r"data\.jsonl:(\d)", result.err) == ["2", "3"]
    assert entities("model", "Oslo is cold")[0] == ("Oslo", "CITY")


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["many.txt"], "600 labels make 1201 states under the bio scheme"),
        (["many.txt", "--start-from", "bundled"], "labels make"),
        (["none.jsonl"], "none.jsonl: no span is labelled"),
        (["absent.txt"], "absent.txt: there is no such file"),
        (["ships.txt", "--start-from", "absent"], "absent"),
        (["ships.txt", "--label-map", "conll"], "label_map must be"),
        (["ships.txt", "--config", "absent.cfg"], "absent.cfg: there is no such config"),
        (["ships.txt", "--config", "ships.txt"], "ships.txt: "),
        (["ships.txt", "--config", "order.cfg"], "order 1 or 2"),
        (["ships.txt", "--config", "typo.cfg"], "membres"),
        (["ships.txt", "--config", "learner.cfg"], "Nothing.v1"),
        (["ships.txt", "-o", "."], "holds something other than a pipeline"),
        (["ships.txt", "-o", "ships.txt"], "this is a file"),
    ],
)
def test_a_mistake_ends_in_one_line_and_changes_nothing(run, ships, arguments, message):
    Path("many.txt").write_text("".join(f"a [b|X{number}]\n" for number in range(600)))
    Path("none.jsonl").write_text('{"text": "Oslo", "spans": []}\n')
    config = DEFAULT_CONFIG.read_text("utf8")
    Path("order.cfg").write_text(config.replace("order = 1", "order = 3"))
    Path("typo.cfg").write_text(config.replace("members", "membres"))
    Path("learner.cfg").write_text(config.replace("Perceptron.v1", "Nothing.v1"))
    before = files_in(".")
    result = run("train", "-o", "model", *arguments)
    assert result.status == 2
    assert re.fullmatch(f"error: .*{re.escape(message)}.*", result.err.splitlines()[-1])
    assert files_in(".") == before and not Path("model").exists()


def test_an_older_pipeline_is_replaced_only_on_success(run, ships, monkeypatch):
    Path("dates.txt").write_text("It is [May|D] .\n" * 4)
    run("train", "dates.txt", "-o", "model")
    Path("model/notes.txt").write_text("mine")
    before = files_in("model")

    def press_ctrl_c(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(fitting, "train", press_ctrl_c)
        assert run("train", ships, "-o", "model").status == 130
    assert files_in("model") == before
    run("train", ships, "-o", "model")
    assert "SHIP" in spacy.load("model").pipe_labels["st_tagger"]
    assert files_in("model").keys() == before.keys()
