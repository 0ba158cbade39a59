"""The workflows' plots. matplotlib is in an extra, so it is imported only to draw."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spacy_st.errors import InputError
from spacy_st.files import atomic_file


@contextmanager
def figure(path: Path, width: float, height: float) -> Iterator[Any]:
    """A figure that is saved as a PNG file when the block ends."""
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise InputError(f'{path} needs matplotlib: pip install ".[all]"') from error
    drawing = Figure((width, height), layout="constrained")
    yield drawing
    for axes in drawing.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.2)
    with atomic_file(path) as file:
        drawing.savefig(file, format="png", dpi=90)


def reliability(curves: dict[str, dict[str, Any]], path: Path) -> None:
    """From `measures.calibration` for each corpus. A dot's area counts its spans."""
    with figure(path, 5.4, 5) as drawing:
        axes = drawing.subplots()
        axes.plot([0, 1], [0, 1], color="grey", linestyle="--", linewidth=0.8)
        for name, curve in curves.items():
            counts, sure, right = zip(*curve["bins"], strict=True)
            axes.plot(sure, right, label=f"{name}: error {curve['error']:.3f}")
            axes.scatter(sure, right, [800 * count / sum(counts) for count in counts], alpha=0.6)
        axes.set(xlabel="Confidence", ylabel="Share of spans that are exactly right")
        axes.legend(loc="lower right", frameon=False)


def accuracy_against_speed(
    points: dict[str, tuple[float, float]], tokenizer_speed: float, corpus: str, path: Path
) -> None:
    with figure(path, 7, 4) as drawing:
        axes = drawing.subplots()
        for name, point in points.items():
            axes.scatter(*point, 70)
            axes.annotate(name, point, (0, 9), textcoords="offset points", ha="center")
        axes.axvline(tokenizer_speed, color="grey", linestyle="--", label="spaCy's tokenizer")
        axes.set(xscale="log", xlabel="Tokens a second, on one core", ylabel=f"Token F1, {corpus}")
        axes.margins(0.15)
        axes.legend(loc="lower right", frameon=False)
