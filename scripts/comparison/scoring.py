"""Precision, recall and F1, by token as the paper counts and by span as others do."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby

Tags = Sequence[str | None]  # A label for each token, or None outside.
Figures = dict[str, float]


@dataclass
class Tally:
    """Counts of items for each label. An item is a tuple that ends with its label."""

    right: Counter[Hashable] = field(default_factory=Counter)
    guessed: Counter[Hashable] = field(default_factory=Counter)
    gold: Counter[Hashable] = field(default_factory=Counter)

    def add(self, gold: Iterable[tuple], guessed: Iterable[tuple]) -> None:
        gold, guessed = set(gold), set(guessed)
        self.gold.update(item[-1] for item in gold)
        self.guessed.update(item[-1] for item in guessed)
        self.right.update(item[-1] for item in gold & guessed)

    def figures(self, labels: Collection[Hashable] | None = None) -> Figures:
        """Percentages, micro-averaged over some labels or all."""
        right, guessed, gold = (
            sum(n for label, n in counts.items() if labels is None or label in labels)
            for counts in (self.right, self.guessed, self.gold)
        )
        return {
            "p": percent(right, guessed),
            "r": percent(right, gold),
            "f": percent(2 * right, guessed + gold),
            "gold": gold,
        }


def percent(part: float, whole: float) -> float:
    return round(100 * part / whole, 2) if whole else 0.0


def runs(tags: Tags) -> list[tuple[int, int, str]]:
    """EST marks no beginnings, so a span is a run of one label."""
    spans, start = [], 0
    for label, run in groupby(tags):
        end = start + len(list(run))
        if label:
            spans.append((start, end, label))
        start = end
    return spans


def tally_tags(pairs: Iterable[tuple[Tags, Tags]]) -> tuple[Tally, Tally]:
    """By token and by span, from each sentence's gold and guessed tags."""
    tokens, spans = Tally(), Tally()
    for pair in pairs:
        tokens.add(*([item for item in enumerate(tags) if item[1]] for tags in pair))
        spans.add(*map(runs, pair))
    return tokens, spans


def tags_at(starts: Iterable[int], spans: Iterable[tuple[int, int, str]]) -> Tags:
    """Each token takes the label of the span that covers its first character."""
    labels = {index: label for start, end, label in spans for index in range(start, end)}
    return [labels.get(start) for start in starts]
