"""What a person said about a text."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from spacy.language import Language

from ..errors import InputError
from ..io.docs import to_doc, without_surrogates
from ..io.labelled import Labelled, Mark
from ..io.problems import Report, excerpt
from .journal import json_line


def key_of(text: str) -> str:
    """Make the key of a text. Texts that differ only in case and spacing are one question."""
    return " ".join(text.casefold().split())


@dataclass(frozen=True)
class Answer:
    """A text's spans, or a skip. Offsets count code points, and nobody vouches for `unknown`."""

    text: str
    spans: tuple[Mark, ...] = ()
    unknown: tuple[tuple[int, int], ...] = ()
    skipped: bool = False

    @property
    def is_complete(self) -> bool:
        """Whether the answer vouches for every word."""
        return not (self.skipped or self.unknown)

    @cached_property
    def line(self) -> bytes:
        """The answer in `labels.jsonl`. It is kept, since that file is written over and over."""
        return json_line(self.to_json())

    @cached_property
    def revision(self) -> str:
        """A hash of the content, by which a page names the answer that it has seen."""
        return hashlib.sha256(self.line).hexdigest()[:16]

    @classmethod
    def from_json(cls, record: Any) -> "Answer":
        """Read a line of the journal, or the body of a request."""
        match record:
            case {"answer": "skip", "text": str(text)}:
                return cls(text, skipped=True)
            case {"answer": "accept", "text": str(text), "spans": [*spans], "unknown": [*unknown]}:
                marks = tuple(_mark(span, text) for span in spans)
                return cls(text, marks, tuple(stretch_of(item, text) for item in unknown))
        raise InputError(f"{excerpt(record)} is not an answer")

    @classmethod
    def on_tokens(cls, nlp: Language, labelled: Labelled, report: Report) -> "Answer":
        """Fit labelled text to tokens.

        Spans that overlap or split a token are reported, and their tokens left unknown.
        """
        doc = to_doc(nlp, labelled, report)
        spans = tuple(Mark(span.start_char, span.end_char, span.label_) for span in doc.ents)
        unknown: list[tuple[int, int]] = []
        for token in doc:
            if token.ent_iob == 0:
                goes_on = token.i > 0 and doc[token.i - 1].ent_iob == 0
                unknown.append((unknown.pop()[0] if goes_on else token.idx, token.idx + len(token)))
        return cls(without_surrogates(labelled.text), spans, tuple(unknown))

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        # Leaves the cached values out of what goes to the retraining process.
        return Answer, (self.text, self.spans, self.unknown, self.skipped)

    def to_json(self) -> dict[str, Any]:
        if self.skipped:
            return {"answer": "skip", "text": self.text}
        return {
            "answer": "accept",
            "text": self.text,
            "spans": [span._asdict() for span in self.spans],
            "unknown": [{"start": start, "end": end} for start, end in self.unknown],
        }

    def labelled(self, source: str = "") -> Labelled:
        return Labelled(self.text, list(self.spans), unknown=list(self.unknown), source=source)


def accepted_among(answers: Iterable[Answer]) -> list[Answer]:
    return [answer for answer in answers if not answer.skipped]


def stretch_of(item: Any, text: str) -> tuple[int, int]:
    """Read the start and end of a stretch of the text from JSON."""
    match item:
        case {"start": int(start), "end": int(end)} if 0 <= start < end <= len(text):
            return start, end
    raise InputError(f"{excerpt(item)} is no stretch of the text {excerpt(text)}")


def _mark(item: Any, text: str) -> Mark:
    start, end = stretch_of(item, text)
    if not isinstance(item.get("label"), str):
        raise InputError(f"the span {excerpt(item)} has no label")
    return Mark(start, end, item["label"])
