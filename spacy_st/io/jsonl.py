"""Labelled text as JSON objects with offsets: ours, spaCy's, Prodigy's and doccano's."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import InputError
from .decoding import read_chunks
from .fields import take_text
from .formats import OffsetUnit
from .labelled import Labelled, Mark
from .problems import Report, excerpt, refuse
from .readers.json import Numbered, read_json, unwrapped

# Ours and Prodigy's, `Doc.to_json`'s, and doccano's three.
_SPAN_FIELDS = ("spans", "ents", "entities", "labels", "label")
# In Prodigy's other views an answer is a yes or a no to what was shown.
_COMPLETE_VIEWS = (None, "ner_manual", "spans_manual", "blocks", "review", "relations")


def read_objects(path: Path, encoding: str | None, report: Report) -> Iterator[Numbered]:
    """Yield a JSON file's objects with their lines, in any layout, encoding or compression."""
    return read_json(read_chunks(path, encoding, report), str(path), report)


def read_jsonl(
    path: Path,
    *,
    text_field: str = "text",
    encoding: str | None = None,
    offsets: OffsetUnit | None = None,
    report: Report = refuse,
) -> list[Labelled]:
    """Read records with `text`, `spans`, and perhaps `phrases` and `unknown` stretches.

    A span is `{"start", "end", "label"}` or `[start, end, label]`. A bad one is reported, and
    what it may have covered is left unknown. Without `offsets`, the tool that wrote a record
    tells what they count.
    """
    objects = read_objects(path, encoding, report)
    return labelled_objects(objects, str(path), text_field, offsets, report)


def labelled_objects(
    objects: Iterable[Numbered],
    name: str,
    text_field: str = "text",
    offsets: OffsetUnit | None = None,
    report: Report = refuse,
) -> list[Labelled]:
    """Read objects that are already parsed, as `read_jsonl` does."""
    records = []
    for number, record in unwrapped(objects, text_field):
        source = f"{name}:{number}"
        try:
            labelled = Labelled(take_text(record, text_field), source=source)
            beside = record.get(text_field.rpartition(".")[0])
            fields = _folded(beside if isinstance(beside, dict) else {}) | _folded(record)
            problems = _read_marks(labelled, fields, offsets)
            records.append(labelled)
        except InputError as error:
            problems = [str(error)]
        for problem in problems:
            report(f"{source}: {problem}")
    return records


def is_binary_answer(task: dict[str, Any]) -> bool:
    """Whether Prodigy only asked if the task's spans were right, so that others may be missing."""
    return task.get("_view_id") not in _COMPLETE_VIEWS


def _folded(record: dict[str, Any]) -> dict[str, Any]:
    return {name.strip().casefold(): value for name, value in record.items()}


def _read_marks(labelled: Labelled, record: dict[str, Any], unit: OffsetUnit | None) -> list[str]:
    """Fill in the spans, phrases and unknown stretches. Returns what was wrong with any."""
    answer = record.get("answer")
    if answer in ("reject", "ignore"):
        raise InputError(f"left out, because its answer is {answer!r}")
    names = [name for name in _SPAN_FIELDS if isinstance(record.get(name), list)]
    if not names and answer != "accept":
        raise InputError('no list of "spans"; a text without any needs "spans": []')
    name = next((name for name in names if record[name]), None)
    spans = record[name] if name else []
    positions = _utf16_positions(labelled.text) if unit != OffsetUnit.CHARACTERS else None
    if positions and unit is None and not _counts_utf16(name, spans, labelled.text, positions):
        positions = None
    problems = []

    def marks(items: object, label: str | None = None) -> list[Mark]:
        found = []
        for item in items if isinstance(items, list) else [items]:
            try:
                found.append(_mark(item, labelled.text, label, positions))
            except InputError as error:
                problems.append(str(error))
                labelled.unknown = [(0, len(labelled.text))]
        return found

    labelled.spans = marks(spans)
    if is_binary_answer(record):
        labelled.unknown = [(0, len(labelled.text))]
    if record.get("phrases") is not None:
        labelled.phrases = marks(record["phrases"])
    stretches = [(mark.start, mark.end) for mark in marks(record.get("unknown") or [], "unknown")]
    labelled.unknown += stretches
    return problems


def _utf16_positions(text: str) -> dict[int, int] | None:
    """The character at each UTF-16 offset, or None if the two counts agree."""
    if text.isascii() or max(text) <= "\uffff":
        return None
    positions, units = {0: 0}, 0
    for index, character in enumerate(text, 1):
        units += 1 + (character > "\uffff")
        positions[units] = index
    return positions


def _counts_utf16(
    field: str | None, spans: list[Any], text: str, positions: dict[int, int]
) -> bool:
    """doccano's page counts UTF-16 units, but its layout is also written by Python scripts."""
    has_its_keys = any(isinstance(span, dict) and "start_offset" in _folded(span) for span in spans)
    if field not in ("label", "labels") and not has_its_keys:
        return False
    return _on_words(spans, text, positions) >= _on_words(spans, text, None)


def _on_words(spans: list[Any], text: str, positions: dict[int, int] | None) -> int:
    """A point for each span that cuts no word, and another if it has no space at its ends."""
    count = 0
    for span in spans:
        with suppress(InputError):
            start, end, _ = _mark(span, text, None, positions)
            edges = [text[at - 1 : at + 1] for at in (start, end) if 0 < at < len(text)]
            if (words := text[start:end].strip()) and not any(map(str.isalnum, edges)):
                count += 1 + (len(words) == end - start)
    return count


def _mark(
    item: object, text: str, default_label: str | None, positions: dict[int, int] | None
) -> Mark:
    fields: dict[str, Any] = {}
    if isinstance(item, dict):
        fields = _folded(item)
    elif isinstance(item, list):
        fields = dict(zip(("start", "end", "label"), item, strict=False))
    start = _offset(fields.get("start", fields.get("start_offset")))
    end = _offset(fields.get("end", fields.get("end_offset")))
    label = fields.get("label", default_label)
    if start is None or end is None or not isinstance(label, str) or not label.strip():
        raise InputError(f"a span needs a start, an end and a label, unlike {excerpt(item)}")
    if positions:
        start, end = positions.get(start, -1), positions.get(end, -1)
    if not 0 <= start < end <= len(text):
        raise InputError(f"{excerpt(item)} is no stretch of the text {excerpt(text)}")
    quoted = fields.get("text")
    if isinstance(quoted, str) and quoted.strip() != text[start:end].strip():
        raise InputError(
            f"the span {excerpt(quoted)} has offsets {start}-{end}, which give "
            f"{excerpt(text[start:end])}; offsets count Unicode characters, or say --offsets"
        )
    return Mark(start, end, label.strip())


def _offset(value: object) -> int | None:
    """Tables turn 5 into 5.0 or "5" on their way to JSON."""
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        try:
            return int(float(value)) if float(value).is_integer() else None
        except (ValueError, OverflowError):
            pass
    return None
