"""The systems that Zhang et al. compare on each corpus."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from spacy_st.io.labelled import Labelled

from .bench import Bench, Config
from .results import Table, Tagged

Corpus = Sequence[Labelled]

PAPER_EPOCHS = 100
# On the two large corpora 100 epochs would take much of the workflow's time.
CAPPED_EPOCHS = 25

_SYSTEMS = {
    "One FHMM": ({"members": 1, "sample_rate": 1.0}, {"Viterbi": "bvs", "BP": "bps"}),
    "Ensemble": ({"members": 5, "sample_rate": 0.8}, {"BVS": "bvs", "BPS": "bps"}),
}


@dataclass(frozen=True)
class SharedTask:
    """A corpus's comparison: `features` names a column of Table 4, and `setup` is our config."""

    title: str
    features: str
    paper_f1: float
    setup: Config

    def compare(self, bench: Bench, train: Corpus, test: Corpus) -> Table:
        systems = paper_systems(bench, self.title, self.features, CAPPED_EPOCHS, train, test)
        rows = [row(system, tagged) for system, tagged in systems]
        rows[0]["Paper"] = self.paper_f1
        (best,) = bench.tag(f"{self.title}, our set-up", self.setup, train, test)
        rows.append(row("Our set-up", best))
        note = f"the paper's systems stop after {CAPPED_EPOCHS} epochs, not {PAPER_EPOCHS}"
        return Table(f"{self.title} ({note})", rows, best, details={"setup": self.setup})


def paper_systems(
    bench: Bench, title: str, features: str, epochs: int, train: Corpus, test: Corpus
) -> Iterator[tuple[str, Tagged]]:
    """One FHMM and the ensemble, each under both decoders, with a column of Table 4."""
    learner = {"@misc": "spacy_st.Perceptron.v1", "epochs": epochs}
    common = {"features": features, "order": 2, "learner": learner, "quantise": False}
    for system, (size, decoders) in _SYSTEMS.items():
        variants = [{"decoder": decoder} for decoder in decoders.values()]
        config = {"model": {**common, **size}}
        results = bench.tag(f"{title}, {system}", config, train, test, variants)
        yield from zip((f"{system}, {name}" for name in decoders), results, strict=True)


def row(system: str, tagged: Tagged, paper: float | None = None) -> dict[str, Any]:
    return {
        "System": system,
        "Paper": paper,
        "Token F1": tagged.by_token()["f"],
        "Span F1": tagged.by_span()["f"],
        "Training (s)": round(tagged.seconds),
    }
