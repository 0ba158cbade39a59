"""Prodigy's `ner_manual` tasks, and what `prodigy db-out` writes."""

from collections.abc import Iterable
from typing import Any

from spacy.language import Language

from ..errors import InputError
from ..io.docs import tokenize
from ..io.jsonl import is_binary_answer
from ..io.labelled import Labelled, Mark
from ..io.problems import excerpt
from .answers import Answer, stretch_of
from .journal import json_line
from .offsets import locate


def write_tasks(nlp: Language, questions: Iterable[Labelled]) -> bytes:
    """Write questions as tasks. They carry our tokens, so spans snap to what the model sees."""
    return b"".join(json_line(_task(nlp, question)) for question in questions)


def read_answer(task: dict[str, Any]) -> Answer | None:
    """Read a whole sentence's answer, or None if it has none. A rejected one counts as skipped."""
    match task:
        case {"text": str()} if is_binary_answer(task):
            return None  # A no to one span leaves even that span's words open.
        case {"text": str(text), "answer": "accept"}:
            spans = tuple(_mark(span, text, task) for span in _items(task, "spans"))
            unknown = tuple(stretch_of(item, text) for item in _items(task, "unknown"))
            return Answer(text, spans, unknown)
        case {"text": str(text), "answer": "reject" | "ignore"}:
            return Answer(text, skipped=True)
        case {"text": str()} if "answer" not in task:
            if "tokens" not in task and (task.get("spans") or task.get("ents")):
                raise InputError(
                    'it has spans but no answer; if they are right, add "answer": "accept"'
                )
            return None
    raise InputError(f"{excerpt(task)} is not a Prodigy task with a text and an answer")


def _task(nlp: Language, question: Labelled) -> dict[str, Any]:
    doc = tokenize(nlp, question.text)
    tokens = [
        {
            "text": t.text,
            "start": t.idx,
            "end": t.idx + len(t),
            "id": t.i,
            "ws": bool(t.whitespace_),
        }
        for t in doc
    ]
    starting, ending = {t.idx: t.i for t in doc}, {t.idx + len(t): t.i for t in doc}
    spans = [
        {
            **span._asdict(),
            "text": question.text[span.start : span.end],
            "token_start": starting[span.start],
            "token_end": ending[span.end],  # Unlike `end`, this is inclusive.
        }
        for span in question.spans
    ]
    return {"text": question.text, "tokens": tokens, "spans": spans}


def _items(task: dict[str, Any], name: str) -> list[dict[str, Any]]:
    items = task.get(name) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f"{name!r} holds {excerpt(items)}, not a list of objects")
    return items


def _mark(span: dict[str, Any], text: str, task: dict[str, Any]) -> Mark:
    if not isinstance(span.get("label"), str):
        raise InputError(f"the span {excerpt(span)} has no label")
    quoted, tokens = span.get("text"), _items(task, "tokens")
    match span:
        # A span drawn by hand has no text of its own, but names its tokens.
        case {"token_start": int(first), "token_end": int(last)} if tokens and not quoted:
            quoted = "".join(str(t.get("text")) for t in tokens[first : last + 1])
    return Mark(*locate(text, span.get("start"), span.get("end"), quoted), span["label"])
