"""The workflows and spaCy's own commands, as a user runs them, on a small corpus."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.tokens import DocBin

from corpora.own import read_own
from spacy_st.io.docs import to_doc

ROOT = Path(__file__).parents[2]


def run(folder, *arguments):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = {**os.environ, "SPACY_ST_DATA": "", "PATH": path}
    command = [sys.executable, "-m", "spacy", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, env=environment, text=True, capture_output=True)


def succeed(folder, *arguments):
    result = run(folder, *arguments)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A project with two files of our corpus and no outside data, after `train`."""
    folder = tmp_path_factory.mktemp("clone")
    shutil.copy(ROOT / "project.yml", folder)
    shutil.copytree(ROOT / "configs", folder / "configs")
    shutil.copytree(ROOT / "assets/corpus", folder / "assets/corpus")
    for path in (folder / "assets/corpus/train").iterdir():
        if path.stem not in ("places", "times"):
            path.unlink()
    assert "spacy project run fetch" in succeed(folder, "project", "run", "train")
    return folder


def test_train_and_evaluate(clone):
    assert "Our held-out part" in succeed(clone, "project", "run", "evaluate")
    results = json.loads((clone / "metrics/table10.json").read_text("utf8"))
    (trained,), (bundled,) = (results[name].values() for name in ("trained", "bundled"))
    assert 55 < trained["span"]["all"]["f"] < bundled["span"]["all"]["f"]
    assert (
        spacy.load(clone / "training/model-best")("It rained for two hours.").ents[0].label_ == "T"
    )


def test_a_failed_run_keeps_the_last_model(clone):
    model = clone / "training/model-best/st_tagger/model.fhmm"
    before = model.read_bytes()
    (clone / "my data.jsonl").write_text('{"text": "Oslo", "spans": [{"start": 0}]}\n')
    result = run(clone, "project", "run", "train", ".", "--vars.corpus", "my data.jsonl")
    assert result.returncode != 0
    assert "my data.jsonl:1" in result.stderr
    assert "Traceback" not in result.stderr
    assert model.read_bytes() == before


def test_training_reports_each_problem_once_and_uses_the_rest(tmp_path):
    good = {"text": "Oslo is cold", "spans": [{"start": 0, "end": 4, "label": "CITY"}]}
    cut = {"text": "Bergen is wet", "spans": [{"start": 0, "end": 4, "label": "CITY"}]}
    (tmp_path / "data.jsonl").write_text(f"{json.dumps(good)}\n{{oops\n{json.dumps(cut)}\n")
    command = [sys.executable, "scripts/train.py", "--output", tmp_path]
    command += ["--corpus", tmp_path / "data.jsonl"]
    result = subprocess.run(command, text=True, capture_output=True)
    assert result.returncode == 1
    assert re.findall(r"data\.jsonl:(\d)", result.stderr) == ["2", "3"]
    assert spacy.load(tmp_path / "model-best")("Oslo is cold").ents[0].label_ == "CITY"


def test_spacy_train_evaluate_and_package(clone, tmp_path):
    blank, data = spacy.blank("en"), tmp_path / "data.spacy"
    DocBin(docs=[to_doc(blank, record) for record in read_own("dev")[:60]]).to_disk(data)
    paths = "--paths.train", data, "--paths.dev", data
    succeed(clone, "train", "configs/paper.cfg", *paths, "--output", tmp_path)
    model, scores = tmp_path / "model-best", tmp_path / "scores.json"
    succeed(clone, "evaluate", model, data, "--spans-key", "spatiotemporal", "--output", scores)
    assert srsly.read_json(scores)["ents_f"] > 0.9
    assert srsly.read_json(scores)["spans_spatiotemporal_f"] > 0.9
    succeed(clone, "package", model, tmp_path, "--build", "none", "--name", "toy")
    (meta,) = tmp_path.glob("en_toy-*/meta.json")
    assert any(re.match("spacy.st", name) for name in srsly.read_json(meta)["requirements"])
    assert spacy.load(next(meta.parent.glob("en_toy/en_toy-*"))).pipe_names == ["st_tagger"]


def test_every_command_is_described_and_exists():
    for command in srsly.read_yaml(ROOT / "project.yml")["commands"]:
        module = ROOT / command["script"][0].split()[2].replace(".", "/")
        assert command["help"]
        assert module.with_suffix(".py").exists() or (module / "__main__.py").exists()
