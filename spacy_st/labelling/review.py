"""The list of answers: searching, filtering and sorting it, and what each row shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..errors import InputError
from ..io.labelled import Mark
from .answers import Answer, key_of
from .disagreement import HeldOutGuess, disagrees

KINDS = ("all", "accepted", "skipped", "unlabelled")
ORDERS = ("newest", "oldest", "disagreement")


@dataclass(frozen=True)
class Query:
    """Which answers to list. Those of the kind "unlabelled" were accepted with no span."""

    search: str = ""
    label: str | None = None
    kind: str = "all"
    order: str = "newest"
    limit: int = 50

    def __post_init__(self) -> None:
        for name, value, choices in ("kind", self.kind, KINDS), ("order", self.order, ORDERS):
            if value not in choices:
                raise InputError(f"{name} is one of {', '.join(choices)}, not {value!r}")
        if self.limit < 0:
            raise InputError(f"limit must be 0 or more, not {self.limit}")

    def admits(self, answer: Answer) -> bool:
        """Apply the filters by label and by kind."""
        if self.label and all(span.label != self.label for span in answer.spans):
            return False
        if self.kind == "unlabelled" and answer.spans:
            return False
        return self.kind == "all" or answer.skipped == (self.kind == "skipped")


def list_answers(
    answers: Mapping[str, Answer], held_out: Mapping[str, HeldOutGuess], query: Query
) -> dict[str, Any]:
    """List the first answers that match, with how many do and how many of them are disputed."""
    search = key_of(query.search)
    found = [
        (number, answer, held_out.get(key))
        for number, (key, answer) in enumerate(answers.items(), 1)
        if search in key and query.admits(answer)
    ]
    if query.order != "oldest":
        found.reverse()
    surprises = {}
    if query.order == "disagreement":
        surprises = {n: guess.surprise for n, a, guess in found if guess and disagrees(a, guess)}
        found.sort(key=lambda item: (item[0] not in surprises, -surprises.get(item[0], 0)))
    return {
        "total": len(found),
        "disputed": len(surprises),
        "rows": [row(*item) for item in found[: query.limit]],
    }


def row(number: int, answer: Answer, guess: HeldOutGuess | None) -> dict[str, Any]:
    """Describe an answer for the list, with the model's reading if that differs."""
    rival = guess.spans if guess and disagrees(answer, guess) else None
    return {
        "number": number,
        "revision": answer.revision,
        "skipped": answer.skipped,
        "pieces": _pieces(answer.text, answer.spans, answer.unknown, rival),
        "model": None
        if rival is None
        else _pieces(answer.text, rival, answer.unknown, answer.spans),
    }


def _pieces(
    text: str,
    spans: Sequence[Mark],
    unknown: Sequence[tuple[int, int]],
    rival: Sequence[Mark] | None,
) -> list[dict[str, Any]]:
    """Cut the text at every edge, so that the page need not count characters.

    A span `differs` if the `rival` reading lacks it.
    """
    stretches = [*((span.start, span.end) for span in spans), *unknown]
    edges = sorted({0, len(text), *(edge for stretch in stretches for edge in stretch)})
    pieces = []
    for start, end in pairwise(edges):
        span = next((span for span in spans if span.start <= start < span.end), None)
        is_unknown = any(first <= start < last for first, last in unknown)
        differs = bool(span) and rival is not None and span not in rival and not is_unknown
        label = span and span.label
        pieces.append(
            {"text": text[start:end], "label": label, "unknown": is_unknown, "differs": differs}
        )
    return pieces
