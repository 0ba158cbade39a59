"""The workflows and spaCy's own commands, as a user runs them, on a small corpus."""

import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
import srsly
from spacy.tokens import DocBin
from typer.core import TyperCommand
from weasel.util import load_project_config

from corpora.own import read_own
from spacy_st.io.docs import to_doc

ROOT = Path(__file__).parents[2]
COMMANDS = srsly.read_yaml(ROOT / "project.yml")["commands"]
PATHS = ("corpus", "dev", "test", "start_from", "model", "texts", "session", "ontonotes", "config")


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
    for name in ("configs", "scripts"):
        shutil.copytree(ROOT / name, folder / name)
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


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command["name"])
def test_every_command_is_described_and_runs_a_script(command):
    assert command["help"]
    for line in command["script"]:
        python, script, *_ = line.split()
        # `python -m` would import the source tree, which in a fresh clone is not compiled.
        assert python == "python" and script.startswith("scripts/") and (ROOT / script).is_file()
    assert all((ROOT / dep).exists() for dep in command["deps"] if "$" not in dep)


@pytest.mark.parametrize("value", ["", "C:/new data/it's mine.jsonl"])
@pytest.mark.parametrize("name", [c["name"] for c in COMMANDS if '"' in " ".join(c["script"])])
def test_windows_splits_each_command_into_the_same_options(name, value, monkeypatch):
    project = load_project_config(ROOT, overrides={f"vars.{path}": value for path in PATHS})
    (line,) = next(command["script"] for command in project["commands"] if command["name"] == name)
    parsed = []
    monkeypatch.setattr(TyperCommand, "invoke", lambda _, context: parsed.append(context.params))
    for posix in (True, False):
        _, *arguments = shlex.split(line, posix=posix)
        assert "workflow import" in Path(arguments[0]).read_text("utf8")
        monkeypatch.setattr(sys, "argv", arguments)
        try:
            runpy.run_path(arguments[0], run_name="__main__")
        except SystemExit as stop:
            assert stop.code == 0
        except ModuleNotFoundError as error:
            assert not error.name.startswith("spacy_st")
            pytest.skip(f"needs {error.name}")
    on_posix, on_windows = parsed
    assert on_windows == on_posix
    if name == "train":
        assert on_windows["corpus"] == on_windows["start_from"] == value


@pytest.mark.parametrize("name, option", [("reproduce", "--table"), ("active_learning", "--seeds")])
def test_the_forwarding_commands(name, option, tmp_path):
    command = [sys.executable, "-m", f"spacy_st.experiments.{name}", "--help"]
    assert option in subprocess.run(command, text=True, capture_output=True, check=True).stdout
    outside = subprocess.run(command, cwd=tmp_path, text=True, capture_output=True)
    assert outside.returncode == 2 and "in a clone" in outside.stderr


def test_no_module_of_the_package_needs_a_clone():
    names = "|".join(
        p.stem for p in (ROOT / "scripts").iterdir() if not p.name.startswith((".", "_"))
    )
    needs = re.compile(
        rf"""^\s*(from|import) ({names})\b|["'](assets|configs|scripts)["'/]""", re.M
    )
    modules = [
        path for path in (ROOT / "spacy_st").rglob("*.py") if "experiments" not in path.parts
    ]
    assert [path for path in modules if needs.search(path.read_text("utf8"))] == []
