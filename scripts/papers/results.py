"""A system's predictions with their scores, and a table of such scores."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from spacy.tokens import Doc, Span

from spacy_st.component.metrics import Counts, Extent, Figures, count_matches
from spacy_st.files import write_atomically
from spacy_st.io.conll import to_conll
from workflow import write_json


@dataclass(frozen=True)
class Tagged:
    """The spans predicted for each gold `Doc`, and the processor time that training took."""

    gold: Sequence[Doc]
    predicted: Sequence[Sequence[Extent]]
    seconds: float = 0.0

    def by_span(self) -> Figures:
        """Exact matches of extent and label."""
        return count_matches(self.pairs())["span"].figures()

    def by_token(self) -> Figures:
        """Each token's label without its prefix, leaving outside out."""
        return count_matches(self.pairs())["token"].figures()

    def by_overlap(self) -> Figures:
        """Partial matches: spans of one label that share a token, paired off one to one."""
        counts = Counts()
        for gold, predicted in self.pairs():
            unpaired = gold.copy()
            for number, (start, end, label) in enumerate(predicted):
                if found := [g for g in unpaired if g[0] < end and start < g[1] and g[2] == label]:
                    unpaired.remove(found[0])
                    predicted[number] = found[0]
                else:
                    predicted[number] = -1, number, label
            counts.add(gold, predicted)
        return counts.figures()

    def conll(self) -> str:
        """Word, gold and predicted tag, a token a row."""
        sentences = []
        for gold, predicted in zip(self.gold, self.predicted, strict=True):
            doc = Doc(gold.vocab, [token.text for token in gold])
            doc.set_ents([Span(doc, *extent) for extent in predicted])
            sentences.append(to_conll(gold, doc))
        return "".join(sentences)

    def pairs(self) -> Iterator[tuple[list[Extent], list[Extent]]]:
        """Yield each document's gold and predicted spans."""
        for doc, predicted in zip(self.gold, self.predicted, strict=True):
            gold = [(entity.start, entity.end, entity.label_) for entity in doc.ents]
            yield gold, [(start, end, label) for start, end, label in predicted]


@dataclass
class Table:
    """A table of results. A row maps columns to values, and `best` becomes the `.conll` file.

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
