"""A system's predictions with their scores, and a table of such scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spacy.tokens import Doc, Span

from comparison.scoring import Figures, Tally, percent
from spacy_st.files import write_atomically
from spacy_st.io.conll import to_conll
from workflow import write_json

Extent = tuple[int, int, str]  # Start and end in tokens, and the label.


@dataclass(frozen=True)
class Tagged:
    """The spans guessed for each gold `Doc`, and the processor time that training took."""

    gold: Sequence[Doc]
    guessed: Sequence[Sequence[Extent]]
    seconds: float = 0.0

    def by_span(self) -> Figures:
        """Exact matches of extent and label."""
        tally = Tally()
        for gold, guessed in self._pairs():
            tally.add(gold, guessed)
        return tally.figures()

    def by_token(self) -> Figures:
        """Each token's label without its prefix, leaving outside out."""
        tally = Tally()
        for pair in self._pairs():
            tally.add(*([(i, label) for a, b, label in side for i in range(a, b)] for side in pair))
        return tally.figures()

    def by_overlap(self) -> Figures:
        """Partial matches: spans of one label that share a token, paired off one to one."""
        right = guesses = wanted = 0
        for gold, guessed in self._pairs():
            guesses, wanted = guesses + len(guessed), wanted + len(gold)
            for start, end, label in guessed:
                if found := [g for g in gold if g[0] < end and start < g[1] and g[2] == label]:
                    gold.remove(found[0])
                    right += 1
        p, r = percent(right, guesses), percent(right, wanted)
        return {"p": p, "r": r, "f": percent(2 * right, guesses + wanted), "gold": wanted}

    def conll(self) -> str:
        """Word, gold and guessed tag, a token a row."""
        sentences = []
        for gold, guessed in zip(self.gold, self.guessed, strict=True):
            doc = Doc(gold.vocab, [token.text for token in gold])
            doc.set_ents([Span(doc, *extent) for extent in guessed])
            sentences.append(to_conll(gold, doc))
        return "".join(sentences)

    def _pairs(self) -> Iterator[tuple[list[Extent], list[Extent]]]:
        for doc, guessed in zip(self.gold, self.guessed, strict=True):
            gold = [(entity.start, entity.end, entity.label_) for entity in doc.ents]
            yield gold, [(start, end, label) for start, end, label in guessed]


@dataclass
class Table:
    """Each row maps column names to values. `best` becomes the `.conll` file.

    `skipped` gives the reason for each part that was left out, and `details` anything more that
    belongs in the `.json` file.
    """

    title: str
    rows: list[dict[str, Any]] = field(default_factory=list)
    best: Tagged | None = None
    skipped: list[str] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=dict)

    def markdown(self) -> str:
        columns = list(dict.fromkeys(name for row in self.rows for name in row))
        body = [[_cell(row.get(name)) for name in columns] for row in self.rows]
        lines = [f"| {' | '.join(cells)} |\n" for cells in (columns, ["---"] * len(columns), *body)]
        return f"{self.title}\n\n{''.join(lines)}"

    def write(self, folder: Path, name: str) -> None:
        content = {"title": self.title, "rows": self.rows, "skipped": self.skipped, **self.details}
        if self.best:
            content["best"] = self.best.by_span()
            write_atomically(folder / f"{name}.conll", self.best.conll())
        write_json(folder / f"{name}.json", content)


def _cell(value: Any) -> str:
    return "" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)
