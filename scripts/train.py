"""`spacy project run train`"""

import os
import random
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.cli.train import train as spacy_train
from spacy.tokens import Doc, DocBin

from corpora import est, own
from corpora.locations import HOW_TO_FETCH, has_corpus
from spacy_st.cli.outcome import Problems
from spacy_st.errors import InputError
from spacy_st.io.docs import to_doc, to_docs
from spacy_st.io.labelled import Labelled
from spacy_st.io.labelled_files import read_labelled
from spacy_st.io.problems import Report
from spacy_st.labelling.history import read_session
from spacy_st.labelling.settings import Settings
from workflow import run

_SMALLEST_CORPUS_TO_SPLIT = 100


def train(
    config: Path = Path("configs/default.cfg"),
    corpus: Annotated[str, typer.Option(help="Your own labelled file, folder or session.")] = "",
    dev: Annotated[str, typer.Option(help="Labelled data to report a score on.")] = "",
    start_from: Annotated[str, typer.Option(help="'bundled', or a saved pipeline.")] = "",
    output: Path = Path("training"),
) -> None:
    """Train a pipeline and save it as model-best in the output folder."""
    if not config.is_file():
        raise InputError(f"{config}: there is no such config file")
    problems = Problems()
    training, held_out = (_read(Path(corpus), problems), []) if corpus else _our_data()
    if dev:
        held_out = _read(Path(dev), problems)
    elif corpus:
        training, held_out = _split(training)
    if not any(doc.ents for doc in training):
        raise InputError(f"{corpus}: no span is labelled, so there is nothing to learn")
    print(f"Training on {len(training):,} texts, and scoring on {len(held_out):,}.")
    train_pipeline(config, training, held_out, output / "model-best", start_from)
    print(f"The pipeline is in {output / 'model-best'}.")
    problems.exit_if_any()


def train_pipeline(
    config: Path, training: list[Doc], dev: list[Doc], target: Path, start_from: str = ""
) -> None:
    """`spacy train`, in a scratch folder so that a failure leaves the last model in place."""
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        overrides: dict[str, object] = {"components.st_tagger.n_threads": os.cpu_count() or 1}
        for part, docs in (("train", training), ("dev", dev)):
            overrides[f"paths.{part}"] = path = f"{scratch}/{part}.spacy"
            DocBin(docs=docs).to_disk(path)
        if start_from:
            overrides["initialize.components.st_tagger.start_from"] = start_from
        spacy_train(config, scratch, overrides=overrides)
        _forget_this_run(Path(scratch, "model-best/config.cfg"))
        if target.exists():
            shutil.move(target, Path(scratch, "replaced"))
        shutil.move(Path(scratch, "model-best"), target)


def _forget_this_run(path: Path) -> None:
    config = spacy.util.load_config(path)
    config["components"]["st_tagger"]["n_threads"] = 1
    config["paths"].update(train=None, dev=None)
    config.to_disk(path, interpolate=False)


def as_raw_text(records: list[Labelled]) -> list[Doc]:
    """On the tokens that spaCy will make. Where they straddle a span's edge, they teach nothing."""
    nlp = spacy.blank("en")
    return [to_doc(nlp, replace(record, words=None), lambda problem: None) for record in records]


def _read(path: Path, report: Report) -> list[Doc]:
    nlp = spacy.blank("en")
    records = read_session(path) if Settings.exist_in(path) else read_labelled(path, report=report)
    return list(to_docs(nlp, records, report))


def _our_data() -> tuple[list[Doc], list[Doc]]:
    training, held_out = own.read_own("train"), own.read_own("dev")
    if has_corpus("est"):
        training += est.without_untagged(est.read_est("train"))
        held_out += est.read_est("dev")
    else:
        print(f"Using our own corpus alone. To add the paper's corpus (EST), {HOW_TO_FETCH}.")
    return as_raw_text(training), as_raw_text(held_out)


def _split(docs: list[Doc]) -> tuple[list[Doc], list[Doc]]:
    if len(docs) < _SMALLEST_CORPUS_TO_SPLIT:
        print("Too few texts to hold any out: the score below is on the training data.")
        return docs, docs
    print("Holding out a tenth for the score. Pass --vars.dev to train on everything.")
    random.Random(0).shuffle(docs)
    return docs[len(docs) // 10 :], docs[: len(docs) // 10]


if __name__ == "__main__":
    run(train)
