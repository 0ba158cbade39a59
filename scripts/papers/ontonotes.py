"""Tables 7 and 9 and Figure 3 of Zhang et al., on the user's copy of OntoNotes."""

import shutil
from collections.abc import Sequence
from pathlib import Path

import spacy

from corpora.ontonotes import find_sets, read_onf
from curves.plots import draw_by_sentences
from curves.simulations import Curves, findings, run_or_resume
from spacy_st.active.settings import Settings
from spacy_st.active.strategies import PAPER
from spacy_st.active.task import Task
from spacy_st.errors import InputError
from spacy_st.io.examples import to_examples
from spacy_st.io.labelled import Labelled
from spacy_st.io.problems import warn
from spacy_st.model import file
from spacy_st.model.gold import Gold

from .bench import Bench, Skipped
from .results import Table
from .zhang import PAPER_EPOCHS, paper_systems, row

_SETS = ("ABC", "MNB", "NBC", "PRI", "VOA")
_PAPER_F1 = {
    "One FHMM, Viterbi": (74.87, 68.9, 68.59, 81.5, 83.14),
    "Ensemble, BVS": (73.74, 66.7, 65.62, 78.33, 81.67),
    "Ensemble, BPS": (70.41, 69.0, 68.09, 81.56, 82.93),
}
# The default config's. Nothing in it was tuned on OntoNotes.
_SETUP = {"model": {"features": "rich", "min_count": 2}}
_FIGURE_3 = Settings(features="ontonotes", min_count=3)
_SEEDS = 2


def run(bench: Bench) -> Table:
    if bench.ontonotes is None:
        raise Skipped(
            "OntoNotes is licensed: name your folder of .onf files with --vars.ontonotes "
            "(or --ontonotes)"
        )
    table = Table(
        "Tables 7 and 9: OntoNotes broadcast news", details={"setup": _SETUP, "figure3": {}}
    )
    for name, split in find_sets(bench.ontonotes).items():
        train, test = _read(split.train), _read(split.test)
        if not all(any(record.spans for record in part) for part in (train, test)):
            table.skipped.append(f"{name} has no names in its training files or in its test files")
            continue
        title = name if split.is_given else f"{name} (tested on the last fifth of its files)"
        for system, tagged in paper_systems(bench, name, "ontonotes", PAPER_EPOCHS, train, test):
            paper = dict(zip(_SETS, _PAPER_F1.get(system, ()), strict=False)).get(name)
            table.rows.append({"Set": title, **row(system, tagged, paper)})
        (ours,) = bench.tag(f"{name}, our set-up", _SETUP, train, test)
        table.rows.append({"Set": title, **row("Our set-up", ours)})
        try:
            curves = _curves(bench, name, train, test)
            table.details["figure3"][name] = {"findings": findings(curves), "curves": curves}
            draw_by_sentences(curves, f"OntoNotes {name}", bench.output / f"figure3_{name}.png")
        except InputError as obstacle:  # Too few sentences, or no matplotlib.
            table.skipped.append(f"Figure 3 for {name}: {obstacle}")
    return table


def _read(paths: Sequence[Path]) -> list[Labelled]:
    return [record for path in paths for record in read_onf(path, report=warn)]


def _curves(bench: Bench, name: str, train: list[Labelled], test: list[Labelled]) -> Curves:
    """The paper's loop, with and without re-weighting and the utility."""
    print(f"{name}, Figure 3", flush=True)
    nlp = spacy.blank("en")
    pool, held_out = (Gold.of(to_examples(nlp, records)) for records in (train, test))
    task = Task.of(pool, held_out, file.bundled().lexicon, _FIGURE_3)
    folder = bench.output / "cache" / f"figure3_{name}"
    if bench.fresh:
        shutil.rmtree(folder, ignore_errors=True)
    return {
        strategy: [run_or_resume(task, strategy, _FIGURE_3, seed, folder) for seed in range(_SEEDS)]
        for strategy in PAPER
    }
