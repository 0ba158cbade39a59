"""Running spaCy's training loop on documents, and putting the pipeline in its folder."""

import io
import os
import sys
import tempfile
import warnings
from collections.abc import Iterator
from configparser import Error as ConfigSyntaxError
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training.initialize import init_nlp
from spacy.training.loop import train
from thinc.api import Config

from ..errors import InputError
from ..io.problems import warn


def load_config(
    path: Path,
    start_from: str | None = None,
    label_map: str | None = None,
    n_threads: int | None = None,
) -> Config:
    """Read and check a training config, and lay the other arguments over its `st_tagger`."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such config file")
    with _as_input_errors(f"{path}: "):
        config = spacy.util.load_config(path, interpolate=False)
        if not _taggers(config):
            raise InputError(f"{path}: the pipeline has no st_tagger component")
        for name in _taggers(config):
            config["components"][name]["n_threads"] = n_threads or os.cpu_count() or 1
            if label_map:
                config["components"][name]["label_map"] = label_map
            if start_from:
                initialize = config.setdefault("initialize", {}).setdefault("components", {})
                initialize.setdefault(name, {})["start_from"] = start_from
    return config


def check_target(target: Path) -> None:
    """Refuse, before any work, a place where saving would fail or overwrite something else."""
    if target.exists() and not target.is_dir():
        raise InputError(f"{target}: this is a file, and a pipeline is a folder")
    is_pipeline = (target / "meta.json").is_file() and (target / "config.cfg").is_file()
    if target.is_dir() and not is_pipeline and any(target.iterdir()):
        raise InputError(f"{target}: this folder holds something other than a pipeline")


def fit_pipeline(config: Config, training: list[Doc], dev: list[Doc], target: Path) -> Language:
    """Train as `spacy train` does, and save the best pipeline as `target`.

    The work is done in a scratch folder, so that a failure leaves the last pipeline in place.
    """
    home = target if target.is_dir() else target.parent
    home.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".training-", dir=home) as folder:
        scratch = Path(folder)
        for part, docs in (("train", training), ("dev", dev)):
            config.setdefault("paths", {})[part] = str(scratch / f"{part}.spacy")
            DocBin(docs=docs).to_disk(scratch / f"{part}.spacy")
        with _as_input_errors(), _plain_warnings():
            nlp = init_nlp(config)
            # The log of a single step says nothing that the caller's scores do not.
            log = io.StringIO() if nlp.config["training"]["max_steps"] == 1 else sys.stderr
            with redirect_stdout(log):
                train(nlp, scratch, stdout=log)
        del nlp
        _forget_this_run(scratch / "model-best/config.cfg")
        _move_into_place(scratch / "model-best", target)
    return spacy.load(target)


def _taggers(config: Config) -> list[str]:
    components = config.get("components", {})
    return [name for name, block in components.items() if block.get("factory") == "st_tagger"]


@contextmanager
def _as_input_errors(place: str = "") -> Iterator[None]:
    """Bad settings and too many labels raise `ValueError`, here and in spaCy."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, ConfigSyntaxError) as error:
        raise InputError(place + " ".join(str(error).split())) from error


@contextmanager
def _plain_warnings() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield


def _forget_this_run(path: Path) -> None:
    config = spacy.util.load_config(path)
    for name in _taggers(config):
        config["components"][name]["n_threads"] = 1
    config["paths"].update(train=None, dev=None)
    config.to_disk(path, interpolate=False)


def _move_into_place(pipeline: Path, target: Path) -> None:
    """Replace an older pipeline's parts, all or none, and leave any other files beside them."""
    if not target.exists():
        pipeline.rename(target)
        return
    replaced = pipeline.with_name("replaced")
    replaced.mkdir()
    names = [part.name for part in pipeline.iterdir()]
    moves = [(target / name, replaced / name) for name in names if (target / name).exists()]
    moves += [(pipeline / name, target / name) for name in names]
    done = []
    try:
        for source, destination in moves:
            source.rename(destination)
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            destination.rename(source)
        raise
