"""`spacy-st evaluate`."""

import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from tqdm import tqdm

from ..errors import InputError
from ..files import write_atomically
from ..io.labelled import Labelled
from ..io.problems import Report, warn
from .corpora import Corpora, InputFormat, read_corpora
from .options import Encoding, Offsets, TextField
from .outcome import Problems

if TYPE_CHECKING:
    from spacy.language import Language


def evaluate(
    corpora: Corpora,
    model: Annotated[
        str, typer.Option("--model", "-m", help="A saved or installed pipeline.")
    ] = "bundled",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write the figures here, as JSON.")
    ] = None,
    input_format: InputFormat = None,
    text_field: TextField = "text",
    encoding: Encoding = None,
    offsets: Offsets = None,
) -> None:
    """Score a pipeline on labelled text: by token, by span and for each label."""
    from ..io.tagger import load_pipeline

    if output and any(path.resolve() == output.resolve() for path in corpora):
        raise InputError(f"{output}: the figures would overwrite this corpus")
    problems = Problems()
    options = {
        "format": input_format,
        "text_field": text_field,
        "encoding": encoding,
        "offsets": offsets,
    }
    records = read_corpora(corpora, problems, **options)
    nlp = load_pipeline(None if model == "bundled" else model)
    if model == "bundled":
        nlp.add_pipe("st_tagger")
    figures = score(nlp, records, problems)
    print_figures(f"{model}, on {counted(figures['texts'], 'text')}", figures)
    if output:
        write_atomically(output, json.dumps(figures, indent=2) + "\n")
    problems.exit_if_any()


def score(nlp: "Language", records: Sequence[Labelled], report: Report) -> dict[str, Any]:
    """Tag the records' raw text, and give the figures by "token" and by "span"."""
    from ..component.evaluation import as_written, labels_in, score_entities
    from ..io.docs import tokenize

    for record in records:
        if len(record.text) > nlp.max_length:
            report(f"{record.source}: a labelled text may have {nlp.max_length:,} characters")
    records = [as_written(record, nlp) for record in records if len(record.text) <= nlp.max_length]
    docs = nlp.pipe(tokenize(nlp, record.text) for record in records)
    shown = tqdm(records, unit="text", delay=2, disable=None, leave=False)
    units = score_entities(zip(shown, docs, strict=True))
    spans = units["span"]
    written = {label for labels in nlp.pipe_labels.values() for label in labels}
    if missing := sorted(map(str, spans.gold.keys() - written)):
        warn(f"the pipeline never writes these labels of the corpus: {', '.join(missing)}")
    figures: dict[str, Any] = {"texts": len(records)}
    for unit, counts in units.items():
        by_label = {label: counts.figures([label]) for label in labels_in(spans)}
        figures[unit] = {**counts.figures(), "labels": by_label}
    return figures


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def print_figures(title: str, figures: dict[str, Any]) -> None:
    """Print what `score` gave: a row for each label, and one for all."""
    units, measures = ("token", "span"), {"P": "p", "R": "r", "F1": "f", "count": "gold"}
    rows = [
        (name, [figures[u]["labels"][name] for u in units]) for name in figures["span"]["labels"]
    ]
    rows.append(("all", [figures[unit] for unit in units]))
    print_table(
        title,
        ["", *(f"{unit} {measure}" for unit in units for measure in measures)],
        ([name, *(each[key] for each in both for key in measures.values())] for name, both in rows),
    )


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Print aligned columns, with one decimal for floats."""
    from wasabi import table

    cells = [
        [f"{cell:.1f}" if isinstance(cell, float) else _plain(cell) for cell in row] for row in rows
    ]
    aligns: Any = ["l"] + ["r"] * (len(header) - 1)
    print(f"\n{title}", table(cells, header, divider=True, aligns=aligns, max_col=60, spacing=2))


def _plain(cell: object) -> str:
    """Escape what a terminal would act on, since a label may hold anything."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(cell))
