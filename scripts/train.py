"""`spacy project run train`: `spacy-st train`, on the project's corpora unless one is named."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.tokens import Doc

from corpora import est, own
from corpora.locations import HOW_TO_FETCH, has_corpus
from spacy_st.cli import train as command
from spacy_st.cli.corpora import read_corpora
from spacy_st.cli.evaluate import print_figures, score
from spacy_st.cli.fitting import check_target, fit_pipeline, load_config
from spacy_st.cli.outcome import Problems
from spacy_st.io.docs import to_doc
from spacy_st.io.labelled import Labelled
from workflow import run


def train(
    config: Path = command.DEFAULT_CONFIG,
    corpus: Annotated[str, typer.Option(help="Your own labelled file, folder or session.")] = "",
    dev: Annotated[str, typer.Option(help="Labelled data to report a score on.")] = "",
    start_from: Annotated[str, typer.Option(help="'bundled', or a saved pipeline.")] = "",
    output: Path = Path("training"),
) -> None:
    """Train a pipeline and save it as model-best in the output folder."""
    target = output / "model-best"
    if corpus:
        command.train([Path(corpus)], target, [Path(dev)] if dev else None, config, start_from)
        return
    problems = Problems()
    training, held_out = _our_data()
    if dev:
        held_out = read_corpora([Path(dev)], problems)
    print(f"Training on {len(training):,} texts.", flush=True)
    nlp = train_pipeline(config, as_raw_text(training), as_raw_text(held_out), target, start_from)
    print_figures(f"On {len(held_out):,} held-out texts", score(nlp, held_out, problems))
    print(f"The pipeline is in {target}.")
    problems.exit_if_any()


def train_pipeline(
    config: Path, training: list[Doc], dev: list[Doc], target: Path, start_from: str = ""
) -> spacy.Language:
    """Train by a config file, and save the pipeline as `target`."""
    check_target(target)
    return fit_pipeline(load_config(config, start_from), training, dev, target)


def as_raw_text(records: list[Labelled]) -> list[Doc]:
    """Lay the labels on spaCy's own tokens. One that straddles a span's edge teaches nothing."""
    nlp = spacy.blank("en")
    return [to_doc(nlp, replace(record, words=None), lambda problem: None) for record in records]


def _our_data() -> tuple[list[Labelled], list[Labelled]]:
    training, held_out = own.read_own("train"), own.read_own("dev")
    if has_corpus("est"):
        training += est.without_untagged(est.read_est("train"))
        held_out += est.read_est("dev")
    else:
        print(f"Using our own corpus alone. To add the paper's corpus (EST), {HOW_TO_FETCH}.")
    return training, held_out


if __name__ == "__main__":
    run(train)
