"""`spacy project run compare`: the bundled model beside its peers, on every held-out set."""

import tempfile
from enum import Enum
from pathlib import Path
from typing import Annotated, Any

import spacy
import typer
from spacy.tokens import Doc

from comparison import dates, measures, peers, places, plots, reports
from comparison.measures import System, tagged
from corpora import est, own, public
from evaluate import bundled_pipeline, pipeline_of
from spacy_st.component.metrics import percent
from spacy_st.model import file
from train import as_raw_text, train_pipeline
from workflow import METRICS, print_table, run, write_json

BUNDLED = "st_tagger, bundled"
_FIGURES = {"p": "precision", "r": "recall", "f": "F1"}


class Task(str, Enum):
    ALL = "all"
    TAGGING = "tagging"
    DATES = "dates"
    PLACES = "places"


def compare(
    part: Annotated[str, typer.Option(help="dev while tuning, and test to report.")] = "test",
    output: Path = METRICS,
    only: Task = Task.ALL,
    beside: Annotated[Path | None, typer.Option(help="Another model file to score.")] = None,
) -> None:
    """Score the tagger, the dates and the places beside their peers, on raw text."""
    if only in (Task.ALL, Task.TAGGING):
        _compare_tagging(part, output, beside)
    if only in (Task.ALL, Task.DATES):
        write_json(output / "compare-dates.json", dates.report(part))
    if only in (Task.ALL, Task.PLACES):
        write_json(output / "compare-places.json", places.report(part))


def _compare_tagging(part: str, output: Path, beside: Path | None) -> None:
    nlp = bundled_pipeline()
    ours: dict[str, System] = {BUNDLED: nlp.pipe}
    if beside:
        ours[beside.name] = pipeline_of(file.load(beside)).pipe
    results = {name: accuracy(system, part) for name, system in (ours | _peers(part)).items()}
    _print_beside(f"On the {part} parts", results)
    phrases = {name: phrase_accuracy(system, part) for name, system in ours.items()}
    _print_beside("Phrases", phrases)
    curves = {name: _reliability(system, part) for name, system in ours.items()}
    errors = {n: {k: f"{c['error']:.3f}" for k, c in each.items()} for n, each in curves.items()}
    _print_beside("Expected calibration error", errors)
    agreement = _agreement()
    print_table("Two independent labellings of the same passages", ["", ""], agreement.items())
    figures = {"systems": results, "phrases": phrases[BUNDLED], "calibration": curves[BUNDLED]}
    write_json(output / "compare.json", figures | {"agreement": agreement})
    plots.reliability(curves[BUNDLED], output / "reliability.png")


def _print_beside(title: str, results: dict[str, dict[str, Any]]) -> None:
    rows = [[key, *(each[key] for each in results.values())] for key in results[BUNDLED]]
    print_table(title, ["", *results], rows)


def accuracy(system: System, part: str) -> dict[str, float]:
    """Score a tagger's spans on every corpus."""
    snippets = est.read_est(part)
    table = measures.table10(tagged(system, snippets))
    result = {f"EST token F1, {g}": table["token"][g]["f"] for g in ("all", "G", "T", "entities")}
    result["EST span F1"] = table["span"]["all"]["f"]
    for case, change in (("lower", str.lower), ("upper", str.upper)):
        table = measures.table10(tagged(system, measures.recased(snippets, change)))
        result[f"EST token F1, {case} case"] = table["token"]["all"]["f"]
    table = measures.table10(tagged(system, own.read_own(part)))
    result["Our corpus, span F1"] = table["span"]["all"]["f"]
    pairs = tagged(system, own.read_labelled_reports(part))
    figures = reports.span_errors(pairs)
    result |= {"Reports, span F1": figures["f"], "Reports, span errors": figures["errors"]}
    figures = reports.names([pair for pair in pairs if pair[0].source == "GeoWebNews"])
    result |= {f"GeoWebNews names, {name}": figures[key] for key, name in _FIGURES.items()}
    pairs = tagged(system, public.read_wikiwars(part))
    for labels in (("D", "T"), ("D",)):
        figures = reports.overlap(pairs, labels)
        title = f"WikiWars, {' and '.join(labels)} spans"
        result |= {f"{title}, {_FIGURES[key]}": figures[key] for key in "pr"}
    corpora = {"wikigold": public.read_wikigold(part), "UNER-EWT": public.read_uner(part)}
    for name, sentences in corpora.items():
        result[f"{name}, span F1"] = measures.names(tagged(system, sentences))["f"]
        documents = tagged(system, public.whole_documents(sentences))
        result[f"{name}, span F1 in whole documents"] = measures.names(documents)["f"]
    return result


def _reliability(system: System, part: str) -> dict[str, Any]:
    pairs = tagged(system, own.read_labelled_reports(part))
    return {
        "Reports, spans": reports.reliability(reports.judged_spans(pairs)),
        "Reports, phrases": reports.reliability(reports.judged_phrases(pairs)),
        "EST, spans": reports.reliability(reports.judged_spans(tagged(system, est.read_est(part)))),
    }


def phrase_accuracy(system: System, part: str) -> dict[str, float]:
    """Score whole phrases, their relations and anchors, and with the test part the probes."""
    figures = measures.phrases(tagged(system, own.read_own(part)))
    keys = *_FIGURES, "relation", "anchor"
    result = {f"phrase {_FIGURES.get(key, key)}": figures[key] for key in keys}
    figures = reports.phrases(tagged(system, own.read_labelled_reports(part)))
    result |= {f"Reports, phrase {name}": figures[key] for key, name in _FIGURES.items()}
    if part == "test":
        result |= {f"{name} probes, marks held": _probes(system, name) for name in own.PROBES}
    return result


def _probes(system: System, name: str) -> float:
    pairs = tagged(system, own.read_probes(name))
    held = [holds for pair in pairs for holds in measures.marks_held(*pair)]
    return percent(sum(held), len(held))


def _agreement() -> dict[str, float]:
    first = {record.text: record for record in own.read_labelled_outside_text("train-*.jsonl")}
    second = [r for r in own.read_labelled_outside_text("second-opinion.jsonl") if r.text in first]
    pairs = zip((first[record.text] for record in second), as_raw_text(second), strict=True)
    table = measures.table10(list(pairs))
    return {"passages": len(second)} | {f"{unit} F1": table[unit]["all"]["f"] for unit in table}


def _peers(part: str) -> dict[str, System]:
    """The two that learn are given EST alone, as in the paper."""
    training = as_raw_text(est.read_est("train", *(["dev"] if part == "test" else [])))
    crfsuite = peers.CRFsuite()
    crfsuite.add(training)
    crfsuite.train()
    systems: dict[str, System] = {
        "the paper's set-up": _paper_setup(training).pipe,
        "CRFsuite": crfsuite.pipe_texts,
    }
    if small := peers.small_english_system():
        systems["en_core_web_sm"] = small
    else:
        print(peers.HOW_TO_GET_SMALL_ENGLISH)
    return systems


def _paper_setup(training: list[Doc]) -> spacy.Language:
    with tempfile.TemporaryDirectory() as scratch:
        train_pipeline(Path("configs/paper.cfg"), training, training[:20], Path(scratch, "model"))
        return spacy.load(Path(scratch, "model"))


if __name__ == "__main__":
    run(compare)
