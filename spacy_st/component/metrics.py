"""Precision, recall and F1, by token as the paper counts and by span as others do."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

Extent = tuple[int, int, str]  # A span's start and end in tokens, and its label.
Tags = Sequence[str | None]  # A label for each token, or None outside.
Figures = dict[str, float]


@dataclass
class Counts:
    """Counts of items for each label. An item is a tuple that ends with its label."""

    correct: Counter[Hashable] = field(default_factory=Counter)
    predicted: Counter[Hashable] = field(default_factory=Counter)
    gold: Counter[Hashable] = field(default_factory=Counter)

    def add(self, gold: Iterable[tuple], predicted: Iterable[tuple]) -> None:
        """Count one text's gold and predicted items. Those in both are correct."""
        gold, predicted = set(gold), set(predicted)
        self.gold.update(item[-1] for item in gold)
        self.predicted.update(item[-1] for item in predicted)
        self.correct.update(item[-1] for item in gold & predicted)

    def figures(self, labels: Collection[Hashable] | None = None) -> Figures:
        """Give percentages, micro-averaged over some `labels` or all, and the gold count."""
        correct, predicted, gold = (
            sum(n for label, n in counts.items() if labels is None or label in labels)
            for counts in (self.correct, self.predicted, self.gold)
        )
        return {
            "p": percent(correct, predicted),
            "r": percent(correct, gold),
            "f": round(f1(correct, predicted, gold), 2),
            "gold": gold,
        }


def f1(correct: int, predicted: int, gold: int) -> float:
    """Give the harmonic mean of precision and recall, in percent."""
    return 100 * (2 * correct) / (predicted + gold) if correct else 0.0


def percent(part: float, whole: float) -> float:
    return round(100 * part / whole, 2) if whole else 0.0


def count_matches(pairs: Iterable[tuple[Sequence[Extent], Sequence[Extent]]]) -> dict[str, Counts]:
    """Count by "token" and by "span", from each text's gold and predicted spans."""
    tokens, spans = Counts(), Counts()
    for pair in pairs:
        tokens.add(*([(i, label) for a, b, label in side for i in range(a, b)] for side in pair))
        spans.add(*pair)
    return {"token": tokens, "span": spans}


def runs(tags: Tags) -> list[Extent]:
    """Read spans off tags that mark no beginnings, as EST's do: a span is a run of one label."""
    spans, start = [], 0
    for label, run in groupby(tags):
        end = start + len(list(run))
        if label:
            spans.append((start, end, label))
        start = end
    return spans


def tags_of(spans: Iterable[Extent], length: int) -> Tags:
    """Give each of `length` tokens the label of the span that it is in."""
    labels = {index: label for start, end, label in spans for index in range(start, end)}
    return [labels.get(index) for index in range(length)]
