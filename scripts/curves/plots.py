"""The paper's Figures 3 and 4, and F1 against tokens labelled."""

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from comparison.plots import figure
from spacy_st.active.strategies import BASELINE, OURS, PAPER

from .simulations import DECODERS, Curve, Curves, mean_and_deviation

# Okabe and Ito's palette, which colour-blind readers can tell apart.
_COLOURS = {
    "nrw-rnd": "#000000",
    "rw-rnd": "#56b4e9",
    "nrw-utl": "#e69f00",
    "rw-utl": "#009e73",
    "random-parts": "#999999",
    "sentences": "#56b4e9",
    "diverse-sentences": "#0072b2",
    "parts": "#cc79a7",
    "diverse-parts": "#d55e00",
}
_STEPS = 100


def draw_by_sentences(curves: Curves, title: str, path: Path) -> None:
    with figure(path, 8, 4.8) as drawing:
        axes = drawing.subplots()
        for decoder, name in product(DECODERS, PAPER):
            style = {"color": _COLOURS[name], "linestyle": "-" if decoder == "bp" else ":"}
            _band(axes, curves[name], "questions", decoder, f"{decoder}-{name}", style)
        _finish(axes, title, "Sentences labelled")


def draw_by_tokens(curves: Curves, title: str, path: Path) -> None:
    with figure(path, 8, 4.8) as drawing:
        axes = drawing.subplots()
        for name in (*reversed(OURS), "nrw-utl", BASELINE):
            label = name if name in OURS else f"bp-{name}"
            _band(axes, curves[name], "tokens", "bp", label, {"color": _COLOURS[name]})
        target = np.mean([curve["bp"][-1] for curve in curves[BASELINE]])
        axes.axhline(target, color="black", linestyle="--", lw=0.8, label=f"end of bp-{BASELINE}")
        axes.set_xlim(0, 1.05 * max(curve["tokens"][-1] for curve in curves[BASELINE]))
        _finish(axes, title, "Tokens labelled")


def _band(
    axes: Any, curves: list[Curve], cost: str, score: str, label: str, style: dict[str, Any]
) -> None:
    """Draw the mean and spread over seeds, on a shared grid since their checkpoints differ."""
    first, last = max(c[cost][0] for c in curves), min(c[cost][-1] for c in curves)
    grid = np.linspace(first, last, _STEPS)
    mean, deviation = mean_and_deviation([np.interp(grid, c[cost], c[score]) for c in curves])
    axes.plot(grid, mean, label=label, linewidth=1.5, **style)
    axes.fill_between(
        grid, mean - deviation, mean + deviation, color=style["color"], alpha=0.1, linewidth=0
    )


def _finish(axes: Any, title: str, cost: str) -> None:
    axes.set_title(f"{title}: mean and standard deviation over seeds", parse_math=False)
    axes.set(xlabel=cost, ylabel="Token F1")
    axes.legend(loc="lower right", frameon=False, ncols=2)
