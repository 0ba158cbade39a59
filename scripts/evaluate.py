"""`spacy project run evaluate`: the paper's Table 10."""

from pathlib import Path
from typing import Annotated, Any

import spacy
import typer
from spacy.language import Language
from spacy.tokens import Doc

from comparison import measures
from corpora import est, own
from corpora.locations import HOW_TO_FETCH, has_corpus
from spacy_st.cli.corpora import read_corpora
from spacy_st.component.evaluation import aligned_spans, corpus_tokens
from spacy_st.component.metrics import Extent
from spacy_st.files import write_atomically
from spacy_st.io.labelled import Labelled
from spacy_st.io.problems import refuse
from spacy_st.io.tagger import load_pipeline
from spacy_st.model.span_model import SpanModel
from workflow import METRICS, print_table, run, write_json

EST_TEST, SENTENCES_79 = "EST test part", "79 sentences (model-labelled)"
OUR_TEST = "Our held-out part (model-labelled)"
ALL_OF_EST = "All labelled EST, training data included"
_GROUPS = ("G", "T", "entities", "all")
_PAPER = {
    EST_TEST: {
        "G": {"p": 87.7, "r": 86.85, "f": 87.27},
        "T": {"p": 90.71, "r": 92.18, "f": 91.43},
        "entities": {"f": 89.06},
    },
    SENTENCES_79: {
        "G": {"p": 87.23, "r": 79.24, "f": 83.04},
        "T": {"p": 89.27, "r": 88.17, "f": 88.71},
        "entities": {"f": 88.6},
    },
}


def evaluate(
    model: Path = Path("training/model-best"),
    test: Annotated[str, typer.Option(help="Your own labelled data, to score instead.")] = "",
    output: Path = METRICS,
) -> None:
    """Score the trained pipeline and the bundled model on raw text."""
    pipelines = {"bundled": bundled_pipeline()}
    if model.exists():
        pipelines = {"trained": load_pipeline(model), **pipelines}
    else:
        print(f"There is no {model}: `spacy project run train` makes it.")
    test_sets = {test: read_corpora([Path(test)], refuse)} if test else _test_sets()
    results: dict[str, Any] = {}
    for name, nlp in pipelines.items():
        pairs = {title: measures.tagged(nlp.pipe, records) for title, records in test_sets.items()}
        results[name] = {title: measures.table10(pairs[title]) for title in test_sets}
        _print_results(f"The {name} model", results[name])
        if name == "trained" and EST_TEST in pairs:
            write_atomically(output / "est.conll", "".join(_conll(*p) for p in pairs[EST_TEST]))
    write_json(output / "table10.json", {**results, "paper": _PAPER})


def bundled_pipeline() -> Language:
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    return nlp


def pipeline_of(model: SpanModel) -> Language:
    nlp = spacy.blank("en")
    tagger: Any = nlp.add_pipe("st_tagger")
    tagger.model.attrs["weights"].set(model)
    return nlp


def _test_sets() -> dict[str, list[Labelled]]:
    if not has_corpus("est"):
        print(f"Scoring on our own corpus alone. To add the paper's corpus (EST), {HOW_TO_FETCH}.")
        return {OUR_TEST: own.read_own("test")}
    return {
        EST_TEST: est.read_est("test"),
        SENTENCES_79: own.read_labelled_79_sentences(),
        OUR_TEST: own.read_own("test"),
        ALL_OF_EST: est.read_est("train", "dev", "test", "repeat"),
    }


def _print_results(system: str, results: dict[str, Any]) -> None:
    header = [
        "",
        *(f"{g[:3] if g == 'entities' else g} {m}" for g in _GROUPS for m in ("P", "R", "F1")),
    ]
    for unit in ("token", "span"):
        rows = []
        for title, table in results.items():
            rows.append(_row(title, table[unit]))
            if unit == "token" and title in _PAPER:
                rows.append(_row("  the paper reports", _PAPER[title]))
        print_table(f"{system}, by {unit}", header, rows)
    for title, table in results.items():
        if title != ALL_OF_EST:
            labels = [label for label in table["token"] if label not in ("entities", "all")]
            print_table(
                f"{system}, each label: {title}",
                ["", *(f"{u} {m}" for u in table for m in ("P", "R", "F1", "count"))],
                (
                    [label, *(n for u in table for n in table[u][label].values())]
                    for label in labels
                ),
            )


def _row(title: str, groups: dict[str, dict[str, float]]) -> list[Any]:
    return [title, *(groups.get(group, {}).get(name, "") for group in _GROUPS for name in "prf")]


def _conll(record: Labelled, doc: Doc) -> str:
    words = [word for _, word in corpus_tokens(record, doc)]
    columns = (_iob2(spans, len(words)) for spans in aligned_spans(record, doc, as_runs=True))
    rows = zip(words, *columns, strict=True)
    return "".join("\t".join(row) + "\n" for row in rows) + "\n"


def _iob2(spans: list[Extent], length: int) -> list[str]:
    tags = ["O"] * length
    for start, end, label in spans:
        tags[start:end] = [f"B-{label}", *[f"I-{label}"] * (end - start - 1)]
    return tags


if __name__ == "__main__":
    run(evaluate)
