"""`spacy project run benchmark`"""

import json
import platform
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import typer
from spacy.tokens import Doc

from benchmarks import resolving, tagging, texts, training
from comparison import measures, peers, plots
from corpora import est, own
from corpora.locations import has_corpus
from evaluate import bundled_pipeline
from spacy_st.errors import InputError
from spacy_st.fhmm._kernels import instruction_sets
from train import as_raw_text
from workflow import METRICS, print_table, run, write_json


@cache
def _training_docs() -> list[Doc]:
    return as_raw_text(est.read_est("train", "dev") if has_corpus("est") else own.read_own("train"))


@cache
def _crfsuite() -> peers.CRFsuite:
    crfsuite = peers.CRFsuite()
    crfsuite.add(_training_docs())
    crfsuite.train()
    return crfsuite


def _accuracy() -> dict[str, Any]:
    systems: dict[str, measures.System] = {tagging.OURS: bundled_pipeline().pipe}
    systems[tagging.CRFSUITE] = _crfsuite().pipe_texts
    if small := peers.small_english_system():
        systems[tagging.NER] = small
    records = est.read_est("test") if has_corpus("est") else own.read_own("test")
    tables = {name: measures.table10(measures.tagged(s, records)) for name, s in systems.items()}
    return {
        "on": "EST's test part" if has_corpus("est") else "our held-out sentences",
        "token_f1": {name: table["token"]["all"]["f"] for name, table in tables.items()},
    }


def _later(module: str, function: str) -> Callable[[], Any]:
    return lambda: getattr(import_module(f"benchmarks.{module}"), function)()


PARTS: dict[str, Callable[[], Any]] = {
    "tagging": lambda: tagging.measure_tagging(_crfsuite()),
    "resolving": resolving.measure_resolving,
    "growth": resolving.measure_growth,
    "jobs": _later("jobs", "measure_jobs"),
    "accuracy": _accuracy,
    "length": tagging.measure_length,
    "training": lambda: training.measure_training(_training_docs()),
    "start": _later("footprint", "measure_start"),
    "new_words": _later("footprint", "measure_new_words"),
    "labelling": _later("labelling", "measure_labelling"),
    "streaming": _later("streaming", "measure_streaming"),
}


def benchmark(
    only: Annotated[str, typer.Option(help=f"Some of {','.join(PARTS)}, with commas.")] = "",
    output: Path = METRICS,
) -> None:
    """Measure speed and memory. Parts that are left out keep their earlier results."""
    names = only.split(",") if only else list(PARTS)
    if unknown := [name for name in names if name not in PARTS]:
        raise InputError(f"no benchmark {unknown[0]!r}: choose from {', '.join(PARTS)}")
    if not peers.small_english():
        print(peers.HOW_TO_GET_SMALL_ENGLISH)
    path = output / "benchmark.json"
    results = json.loads(path.read_text("utf8")) if only and path.exists() else {}
    results["setting"] = {
        "texts": "public corpora" if texts.has_real_text() else "our own sentences",
        "instruction_set": instruction_sets()[-1],
        "python": platform.python_version(),
        "spacy": version("spacy"),
    }
    for name in names:
        results[name] = PARTS[name]()
        write_json(path, results)
        print_table(name, ["", ""], _rows(results[name]))
    if {"tagging", "accuracy"} <= results.keys():
        speeds = results["tagging"]["articles"]
        points = {
            name: (speeds[name]["tokens_per_second"], f1)
            for name, f1 in results["accuracy"]["token_f1"].items()
        }
        title, tokenizer = results["accuracy"]["on"], speeds[tagging.TOKENIZER]["tokens_per_second"]
        plots.accuracy_against_speed(points, tokenizer, title, output / "accuracy-speed.png")


def _rows(figures: Any, path: tuple[str, ...] = ()) -> list[tuple[str, str]]:
    if isinstance(figures, dict):
        return [row for key, inner in figures.items() for row in _rows(inner, (*path, key))]
    if isinstance(figures, float):
        figures = f"{figures:,.0f}" if figures >= 1000 else f"{figures:.2f}"
    return [(": ".join(path), str(figures))]


if __name__ == "__main__":
    run(benchmark)
