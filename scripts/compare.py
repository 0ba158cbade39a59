"""`spacy project run compare`: the bundled model beside its peers, on every held-out set."""

import tempfile
from pathlib import Path
from typing import Annotated

import spacy
import typer
from spacy.tokens import Doc

from comparison import measures, peers, plots
from comparison.measures import System, tagged
from corpora import est, own, public
from evaluate import bundled_pipeline
from spacy_st.component.metrics import percent
from train import as_raw_text, train_pipeline
from workflow import METRICS, print_table, run, write_json

BUNDLED = "st_tagger, bundled"


def compare(
    part: Annotated[str, typer.Option(help="dev while tuning, and test to report.")] = "test",
    output: Path = METRICS,
) -> None:
    """Score the bundled model, the paper's set-up, CRFsuite and en_core_web_sm on raw text."""
    nlp = bundled_pipeline()
    systems: dict[str, System] = {BUNDLED: nlp.pipe, **_peers(part)}
    results = {name: accuracy(system, part) for name, system in systems.items()}
    rows = [[key, *(each[key] for each in results.values())] for key in results[BUNDLED]]
    print_table(f"On the {part} parts", ["", *results], rows)
    ours = phrase_accuracy(nlp.pipe, part)
    if part == "test":
        ours |= {f"{name} probes, marks held": _probes(nlp.pipe, name) for name in own.PROBES}
    print_table("The bundled model's phrases", ["", ""], ours.items())
    sets = {"EST": est.read_est(part), "our corpus": own.read_own(part)}
    curves = {name: measures.calibration(tagged(nlp.pipe, sets[name])) for name in sets}
    errors = [[name, f"{curve['error']:.3f}"] for name, curve in curves.items()]
    print_table("Its expected calibration error", ["", ""], errors)
    agreement = _agreement()
    print_table("Two independent labellings of the same passages", ["", ""], agreement.items())
    figures = {"systems": results, "phrases": ours, "calibration": curves, "agreement": agreement}
    write_json(output / "compare.json", figures)
    plots.reliability(curves, output / "reliability.png")


def accuracy(system: System, part: str) -> dict[str, float]:
    snippets = est.read_est(part)
    table = measures.table10(tagged(system, snippets))
    result = {f"EST token F1, {g}": table["token"][g]["f"] for g in ("all", "G", "T", "entities")}
    result["EST span F1"] = table["span"]["all"]["f"]
    for case, change in (("lower", str.lower), ("upper", str.upper)):
        table = measures.table10(tagged(system, measures.recased(snippets, change)))
        result[f"EST token F1, {case} case"] = table["token"]["all"]["f"]
    table = measures.table10(tagged(system, own.read_own(part)))
    overlap = measures.time_overlap(tagged(system, public.read_wikiwars(part)))
    return result | {
        "Our corpus, span F1": table["span"]["all"]["f"],
        "WikiWars, expressions found": overlap["found"],
        "WikiWars, D spans right": overlap["dates"],
        "wikigold, span F1": measures.names(tagged(system, public.read_wikigold(part)))["f"],
    }


def phrase_accuracy(system: System, part: str) -> dict[str, float]:
    figures = measures.phrases(tagged(system, own.read_own(part)))
    names = {"p": "precision", "r": "recall", "f": "F1"}
    return {f"phrase {names.get(key, key)}": figures[key] for key in (*names, "relation", "anchor")}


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
