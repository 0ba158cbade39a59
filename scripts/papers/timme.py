"""Tables 2 and 3 and Figure 3 of Timme: span F1 against k, the hidden states of each class.

wikigold has the classes of CoNLL-2003. EST stands in for MUC-7, as it also has dates and times.
"""

import re
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path
from typing import Any

from comparison.plots import figure
from spacy_st.errors import InputError
from spacy_st.files import write_atomically
from spacy_st.model.state_words import StateWords

from .bench import Bench, Config, Skipped
from .names import CONLL2003, Corpus, load_corpora, significant_changes
from .results import Table, Tagged

STATES = (1, 2, 3, 5)

_ONE_MODEL = {"members": 1, "sample_rate": 1.0, "order": 1, "quantise": False}
_CLASS_HMM = {"scheme": "io", "learner": {"@misc": "spacy_st.ClassHMM.v1"}}
_FHMM = {"features": "nlpba", "learner": {"@misc": "spacy_st.Likelihood.v1"}}
# "form" has his three word shapes, and with "shape" it tells apart all of his Table 1.
MODELS: dict[str, Config] = {
    "Class HMM, plain": {**_CLASS_HMM, "features": ["word"]},
    "Class HMM, shapes": {**_CLASS_HMM, "features": ["word", "form", "shape"]},
    "FHMM, io": {**_FHMM, "scheme": "io"},
    "FHMM, bio": {**_FHMM, "scheme": "bio"},
}
_PAPER = {
    "Class HMM, plain": {1: 62.76, 2: 61.05, 5: 63.42},
    "Class HMM, shapes": {1: 76.07, 2: 75.84, 5: 72.77},
}
_MARKUP = re.compile(r"[\\`*_~<&[|]")


def run(bench: Bench) -> Table:
    if not find_spec("scipy"):
        raise Skipped('the class HMM trains with SciPy: pip install ".[all]"')
    corpora, skipped = load_corpora(bench, "wikigold", "EST")
    table = Table("Span F1 with k hidden states for each class", skipped=skipped)
    report = ["# The words that each state takes\n"]
    for corpus in corpora:
        for model in MODELS:
            results = {k: _result(bench, corpus, model, k) for k in STATES}
            tagged = {k: Tagged(corpus.gold, result["spans"]) for k, result in results.items()}
            table.rows.append(_row(corpus.name, model, tagged))
            report += [
                _listing(f"{corpus.name}: {model}, k = {k}", results[k]["states"])
                for k in STATES[1:]
            ]
        if corpus.name == CONLL2003:
            table.rows += [
                {"Corpus": f"{CONLL2003}, the paper", "Model": model, **_columns(figures)}
                for model, figures in _PAPER.items()
            ]
    write_atomically(bench.output / "timme_states.md", "\n".join(report))
    print(f"Wrote {bench.output / 'timme_states.md'}", flush=True)
    try:
        _draw(table.rows, bench.output / "timme.png")
    except InputError as no_matplotlib:
        table.skipped.append(str(no_matplotlib))
    return table


def _result(bench: Bench, corpus: Corpus, model: str, k: int) -> dict[str, Any]:
    # The class HMM is decoded by Viterbi, as in the paper. The FHMM sums over a tag's copies.
    decoder = "bvs" if model in _PAPER else "bps"
    config = {"model": {**_ONE_MODEL, **MODELS[model], "substates": k}, "decoder": decoder}

    def compute() -> dict[str, Any]:
        tagger = corpus.trained_tagger(bench, config)
        return {"spans": corpus.predictions(tagger), "states": tagger.state_words(corpus.text)}

    return bench.cached(f"timme, {corpus.name}, {model}, k = {k}", (config, corpus.digest), compute)


def _row(corpus: str, model: str, tagged: dict[int, Tagged]) -> dict[str, Any]:
    figures = _columns({k: result.by_span()["f"] for k, result in tagged.items()})
    changes = significant_changes(_columns({k: (tagged[1], tagged[k]) for k in STATES[1:]}))
    return {"Corpus": corpus, "Model": model, **figures, "Significant": changes}


def _columns(by_states: dict[int, Any]) -> dict[str, Any]:
    return {f"k = {k}": value for k, value in by_states.items()}


def _listing(title: str, states: list[StateWords]) -> str:
    rows = [
        {
            "Label": state["label"] or "outside",
            "State": f"{state['prefix']}{state['substate'] + 1}",
            "Tokens": state["tokens"],
            "Commonest words": _MARKUP.sub(r"\\\g<0>", " ".join(w for w, _ in state["words"])),
        }
        for state in states
        if state["tokens"]
    ]
    return Table(f"## {title}", rows).markdown()


def _draw(rows: list[dict[str, Any]], path: Path) -> None:
    panels = {name: list(own) for name, own in groupby(rows, lambda row: row["Corpus"])}
    with figure(path, 4 * len(panels), 3.8) as drawing:
        for number, (name, own) in enumerate(panels.items(), 1):
            axes = drawing.add_subplot(1, len(panels), number)
            for row in own:
                curve = {k: row[f"k = {k}"] for k in STATES if f"k = {k}" in row}
                axes.plot(list(curve), list(curve.values()), marker="o", label=row["Model"])
            axes.set(title=name, xlabel="Hidden states for each class", ylabel="Span F1")
            axes.set_xticks(STATES)
        lines = drawing.axes[0].get_legend_handles_labels()
        drawing.legend(*lines, loc="outside lower center", ncols=2 * len(panels), frameon=False)
    print(f"Drew {path}", flush=True)
