"""`spacy-st train`."""

import random
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError
from ..io.labelled import Labelled
from ..io.problems import warn
from .corpora import Corpora, InputFormat, read_corpora
from .evaluate import counted, print_figures, score
from .options import Encoding, Offsets, TextField
from .outcome import Problems, say

DEFAULT_CONFIG = Path(__file__).with_name("default.cfg")
_SMALLEST_CORPUS_TO_SPLIT = 100


def _show_config(wanted: bool) -> None:
    if wanted:
        print(DEFAULT_CONFIG.read_text("utf8"), end="")
        raise typer.Exit


def train(
    corpora: Corpora,
    output: Annotated[Path, typer.Option("--output", "-o", help="The pipeline's folder.")],
    dev: Annotated[
        list[Path] | None,
        typer.Option(help="Labelled data to score on. By default a tenth is held out."),
    ] = None,
    config: Annotated[
        Path | None, typer.Option(help="A spaCy training config, in place of the default.")
    ] = None,
    start_from: Annotated[
        str | None, typer.Option(help="'bundled' or a saved pipeline, to go on from its weights.")
    ] = None,
    label_map: Annotated[
        str | None, typer.Option(help="'ontonotes', if the corpus has labels such as GPE and DATE.")
    ] = None,
    n_threads: Annotated[
        int | None, typer.Option(min=1, help="Members trained at once. By default, one a core.")
    ] = None,
    input_format: InputFormat = None,
    text_field: TextField = "text",
    encoding: Encoding = None,
    offsets: Offsets = None,
    show_config: Annotated[
        bool,
        typer.Option(
            "--show-config",
            callback=_show_config,
            is_eager=True,
            help="Print the default config, to edit for --config.",
        ),
    ] = False,
) -> None:
    """Train a pipeline on labelled text, and save it for `spacy.load` and --model."""
    import spacy

    from ..io.docs import to_docs
    from .fitting import check_target, fit_pipeline, load_config

    settings = load_config(config or DEFAULT_CONFIG, start_from, label_map, n_threads)
    check_target(output)
    problems, blank = Problems(), spacy.blank("en")
    options = {
        "format": input_format,
        "text_field": text_field,
        "encoding": encoding,
        "offsets": offsets,
    }
    records = read_corpora(corpora, problems, **options)
    if dev:
        training, held_out = records, read_corpora(dev, problems, **options)
    else:
        training, held_out = hold_out(records)
    docs, dev_docs = (list(to_docs(blank, part, problems)) for part in (training, held_out))
    learnt = {span.label_ for doc in docs for span in doc.ents}
    if not learnt:
        raise InputError(f"{corpora[0]}: no span is labelled, so there is nothing to learn")
    if not start_from and (unseen := {s.label for r in held_out for s in r.spans} - learnt):
        warn(f"no training text has these labels, so none is learnt: {', '.join(sorted(unseen))}")
    if held_out and not dev:
        say("Holding out a tenth for the score. Name a dev set to train on everything.")
    say(f"Training on {counted(len(docs), 'text')}.")
    nlp = fit_pipeline(settings, docs, dev_docs or docs, output)
    figures = score(nlp, held_out or training, lambda problem: None)  # Reported above.
    texts = counted(figures["texts"], "held-out text" if held_out else "training text")
    print_figures(f"On {texts}" + ("" if held_out else ", with too few to hold any out"), figures)
    say(f"The pipeline is in {output}.")
    problems.exit_if_any()


def hold_out(records: list[Labelled]) -> tuple[list[Labelled], list[Labelled]]:
    """Split off a tenth at random, but leave training at least half the texts of each label."""
    if len(records) < _SMALLEST_CORPUS_TO_SPLIT:
        return records, []
    shuffled = records.copy()
    random.Random(0).shuffle(shuffled)
    totals = Counter(label for record in records for label in _labels(record))
    taken: Counter[str] = Counter()
    training: list[Labelled] = []
    held_out: list[Labelled] = []
    for record in shuffled:
        can_spare = all(2 * (taken[label] + 1) <= totals[label] for label in _labels(record))
        if can_spare and len(held_out) < len(records) // 10:
            held_out.append(record)
            taken.update(_labels(record))
        else:
            training.append(record)
    return training, held_out


def _labels(record: Labelled) -> set[str]:
    return {span.label for span in record.spans}
