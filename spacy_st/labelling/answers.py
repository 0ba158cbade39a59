"""What a person said about a text."""

from dataclasses import dataclass
from typing import Any

from spacy.language import Language

from ..errors import InputError
from ..io.docs import to_doc, without_surrogates
from ..io.labelled import Labelled, Mark
from ..io.problems import Report, excerpt


def key_of(text: str) -> str:
    """Texts that differ only in letter case and spacing are one question."""
    return " ".join(text.casefold().split())


@dataclass(frozen=True)
class Answer:
    """Offsets count code points. Nobody vouches for the `unknown` stretches."""

    text: str
    spans: tuple[Mark, ...] = ()
    unknown: tuple[tuple[int, int], ...] = ()
    skipped: bool = False

    @classmethod
    def from_json(cls, record: Any) -> "Answer":
        match record:
            case {"answer": "skip", "text": str(text)}:
                return cls(text, skipped=True)
            case {"answer": "accept", "text": str(text), "spans": [*spans], "unknown": [*unknown]}:
                marks = tuple(_mark(span, text) for span in spans)
                return cls(text, marks, tuple(stretch_of(item, text) for item in unknown))
        raise InputError(f"{excerpt(record)} is not an answer")

    @classmethod
    def on_tokens(cls, nlp: Language, labelled: Labelled, report: Report) -> "Answer":
        """Spans that overlap or split a token are reported, and their tokens left unknown."""
        doc = to_doc(nlp, labelled, report)
        spans = tuple(Mark(span.start_char, span.end_char, span.label_) for span in doc.ents)
        unknown: list[tuple[int, int]] = []
        for token in doc:
            if token.ent_iob == 0:
                goes_on = token.i > 0 and doc[token.i - 1].ent_iob == 0
                unknown.append((unknown.pop()[0] if goes_on else token.idx, token.idx + len(token)))
        return cls(without_surrogates(labelled.text), spans, tuple(unknown))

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


def stretch_of(item: Any, text: str) -> tuple[int, int]:
    match item:
        case {"start": int(start), "end": int(end)} if 0 <= start < end <= len(text):
            return start, end
    raise InputError(f"{excerpt(item)} is no stretch of the text {excerpt(text)}")


def _mark(item: Any, text: str) -> Mark:
    start, end = stretch_of(item, text)
    if not isinstance(item.get("label"), str):
        raise InputError(f"the span {excerpt(item)} has no label")
    return Mark(start, end, item["label"])
