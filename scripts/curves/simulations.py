"""Learning curves: running them so that they can be resumed, and the figures that they give."""

import hashlib
import json
from dataclasses import asdict
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spacy_st.active.settings import Settings
from spacy_st.active.simulation import Checkpoint, query_by_bagging
from spacy_st.active.strategies import BASELINE, OURS, PAPER, RECOMMENDED, STRATEGIES
from spacy_st.active.task import Task
from spacy_st.component.metrics import count_matches, runs
from spacy_st.files import write_atomically

VERSION = 1  # Raise it when a change to the code makes saved runs stale.
DECODERS = {"vt": "bvs", "bp": "bps"}  # The paper's names, and the ensemble's.
COLUMNS = ("round", "questions", "tokens", "vt", "vt_spans", "bp", "bp_spans")

# A value for each checkpoint in each column. "vt" and "bp" are token F1.
Curve = dict[str, list[float]]
Curves = dict[str, list[Curve]]  # For each strategy, one for each seed.


def run_or_resume(task: Task, strategy: str, settings: Settings, seed: int, folder: Path) -> Curve:
    """Simulate one run, or read it from `folder` if it was run on this data and settings."""
    identity = json.dumps([VERSION, task.checksum(), asdict(settings)])
    path = folder / f"{strategy}-{seed}-{hashlib.sha256(identity.encode()).hexdigest()[:12]}.json"
    try:
        saved = json.loads(path.read_bytes())
        return {column: saved[column] for column in COLUMNS}
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        pass  # Not run yet, or damaged.
    checkpoints = query_by_bagging(task, STRATEGIES[strategy], settings, seed)
    points = [_measure(task, checkpoint) for checkpoint in checkpoints]
    curve = {column: [point[column] for point in points] for column in COLUMNS}
    write_atomically(path, json.dumps(curve))
    return curve


def _measure(task: Task, checkpoint: Checkpoint) -> dict[str, float]:
    labels = np.array([*task.graph.labels, None])[task.graph.label_of]
    sequences, gold = task.held_out.sequences, labels[task.held_out.gold_states].tolist()
    point: dict[str, float] = {
        "round": checkpoint.round,
        "questions": checkpoint.questions,
        "tokens": checkpoint.tokens,
    }
    for name, decoder in DECODERS.items():
        predicted = labels[checkpoint.ensemble.states(sequences, decoder)[0]].tolist()
        pairs = ((runs(gold[a:b]), runs(predicted[a:b])) for a, b in pairwise(sequences.bounds))
        point[name], point[f"{name}_spans"] = (
            c.figures()["f"] for c in count_matches(pairs).values()
        )
    return point


def savings(curves: list[Curve], baselines: list[Curve]) -> dict[str, Any]:
    """What it costs to match each seed's baseline. If a seed never does, there is no mean."""
    seeds = [_cost_of_matching(*pair) for pair in zip(curves, baselines, strict=True)]
    return {name: _over_seeds([seed[name] for seed in seeds]) for name in seeds[0]}


def _cost_of_matching(curve: Curve, baseline: Curve) -> dict[str, float | None]:
    """Count the cost of reaching the baseline's last F1 and, as that may be luck, of staying."""
    matches = [f1 >= baseline["bp"][-1] for f1 in curve["bp"]]
    first = next((at for at, match in enumerate(matches) if match), None)
    lasting = next((at for at in range(len(matches)) if all(matches[at:])), None)
    saved = [round(100 * (1 - tokens / baseline["tokens"][-1]), 2) for tokens in curve["tokens"]]
    return {
        "tokens": None if first is None else curve["tokens"][first],
        "questions": None if first is None else curve["questions"][first],
        "saved_percent": None if first is None else saved[first],
        "lasting_saved_percent": None if lasting is None else saved[lasting],
    }


def findings(curves: Curves) -> dict[str, Any]:
    """The token F1 that each of the paper's three choices adds.

    Each is a mean over the checkpoints after the start and over the other two choices.
    """
    f1 = np.zeros((2, 2, 2, len(curves[BASELINE])))
    for (d, decoder), (w, weighting), (c, choice) in product(
        enumerate(("vt", "bp")), enumerate(("nrw", "rw")), enumerate(("rnd", "utl"))
    ):
        f1[d, w, c] = [np.mean(curve[decoder][1:]) for curve in curves[f"{weighting}-{choice}"]]
    return {
        name: _over_seeds(np.diff(f1, axis=axis).mean((0, 1, 2)).round(2).tolist())
        for axis, name in enumerate(("bp_over_vt", "rw_over_nrw", "utl_over_rnd"))
    }


def summary(curves: Curves) -> dict[str, Any]:
    to_match = {name: savings(own, curves[BASELINE]) for name, own in curves.items()}
    named = {f"{decoder}-{name}": (name, decoder) for decoder, name in product(DECODERS, PAPER)}
    named |= {name: (name, "bp") for name in OURS}
    return {
        "tokens_saved_percent": to_match[RECOMMENDED]["saved_percent"]["mean"],
        "recommended": RECOMMENDED,
        "findings": findings(curves),
        "at_the_end": {
            title: {
                figure: _over_seeds([curve[column][-1] for curve in curves[name]])
                for figure, column in (
                    ("tokens", "tokens"),
                    ("token_f1", decoder),
                    ("span_f1", f"{decoder}_spans"),
                )
            }
            for title, (name, decoder) in named.items()
        },
        "to_match_the_baseline": to_match,
    }


def mean_and_deviation(by_seed: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    values = np.asarray(by_seed, np.float64)
    return values.mean(0), values.std(0, ddof=min(len(values) - 1, 1))


def _over_seeds(values: list[Any]) -> dict[str, Any]:
    if None in values:
        return {"mean": None, "deviation": None, "seeds": values}
    mean, deviation = (round(float(figure), 2) for figure in mean_and_deviation(values))
    return {"mean": mean, "deviation": deviation, "seeds": values}
