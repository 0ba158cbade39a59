"""JSON Lines: an object a line, and labelled text in that form, with character offsets."""

import json
import re
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

from ..errors import InputError
from .decoding import read_lines
from .labelled import Labelled, Mark
from .problems import Report, excerpt, refuse

MAX_JSON_DEPTH = 100
JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')

# Ours and Prodigy's, `Doc.to_json`'s, and doccano's three.
_SPAN_FIELDS = ("spans", "ents", "entities", "labels", "label")
_DECODER = json.JSONDecoder(strict=False)
_TOO_DEEP = f"the JSON is nested more than {MAX_JSON_DEPTH} deep"


def json_objects(
    lines: Iterable[tuple[int, str]], name: str, report: Report
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield each line's number and object. Blank lines are skipped and bad ones reported."""
    filled = ((number, line.strip()) for number, line in lines if line.strip())
    for index, (number, line) in enumerate(filled):
        if index == 0 and (line in ("[", "{") or line.startswith("[{")):
            raise InputError(
                f"{name}:{number}: this is JSON, not JSON Lines; put one object on each line, "
                "as `jq -c '.[]'` does for an array"
            )
        try:
            parsed = _parse_object(line)
        except ValueError as error:
            report(f"{name}:{number}: {error}")
        else:
            yield number, parsed


def find_field(names: Collection[str], wanted: str) -> str | None:
    """The name that is `wanted`, or else differs from it only in case and surrounding spaces."""
    if wanted in names:
        return wanted
    folded = wanted.strip().casefold()
    return next((name for name in names if name.strip().casefold() == folded), None)


def take_text(record: dict[str, Any], text_field: str) -> str:
    """Take the text out of a record, leaving its other fields."""
    name = find_field(record, text_field)
    if name is None:
        raise InputError(
            f"no field {text_field!r} among {excerpt(list(record))}; name it with --text-field"
        )
    text = record.pop(name)
    if not isinstance(text, str):
        raise InputError(f"the field {name!r} holds {excerpt(text)}, not text")
    return text


def read_jsonl(
    path: Path, *, text_field: str = "text", encoding: str | None = None, report: Report = refuse
) -> list[Labelled]:
    """Read records with `text`, `spans`, and perhaps `phrases` and `unknown` stretches.

    A span is `{"start", "end", "label"}` or `[start, end, label]`. A bad one is reported, and
    what it may have covered is left unknown.
    """
    records = []
    for number, record in json_objects(read_lines(path, encoding, report), str(path), report):
        source = f"{path}:{number}"
        try:
            labelled = Labelled(take_text(record, text_field), source=source)
            problems = _read_marks(labelled, _folded(record))
            records.append(labelled)
        except InputError as error:
            problems = [str(error)]
        for problem in problems:
            report(f"{source}: {problem}")
    return records


def _parse_object(line: str) -> dict[str, Any]:
    try:
        parsed = _DECODER.decode(line)
    except json.JSONDecodeError as error:
        raise InputError(f"not JSON at column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    if not isinstance(parsed, dict):
        raise InputError(f"expected a JSON object, found {excerpt(line)}")
    level: list[Any] = [parsed]
    for _ in range(MAX_JSON_DEPTH):
        children = (node.values() if isinstance(node, dict) else node for node in level)
        level = [child for group in children for child in group if isinstance(child, dict | list)]
        if not level:
            return parsed
    raise InputError(_TOO_DEEP)


def _folded(record: dict[str, Any]) -> dict[str, Any]:
    return {name.strip().casefold(): value for name, value in record.items()}


def _read_marks(labelled: Labelled, record: dict[str, Any]) -> list[str]:
    """Fill in the spans, phrases and unknown stretches. Returns what was wrong with any."""
    answer = record.get("answer")
    if answer in ("reject", "ignore"):
        raise InputError(f"left out, because its answer is {answer!r}")
    lists = [record[name] for name in _SPAN_FIELDS if isinstance(record.get(name), list)]
    if not lists and answer != "accept":
        raise InputError('no list of "spans"; a text without any needs "spans": []')
    problems = []

    def marks(items: object, label: str | None = None) -> list[Mark]:
        found = []
        for item in items if isinstance(items, list) else [items]:
            try:
                found.append(_mark(item, labelled.text, label))
            except InputError as error:
                problems.append(str(error))
                labelled.unknown = [(0, len(labelled.text))]
        return found

    labelled.spans = marks(next(filter(None, lists), []))
    if record.get("phrases") is not None:
        labelled.phrases = marks(record["phrases"])
    stretches = [(mark.start, mark.end) for mark in marks(record.get("unknown") or [], "unknown")]
    labelled.unknown += stretches
    return problems


def _mark(item: object, text: str, default_label: str | None) -> Mark:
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
    if not 0 <= start < end <= len(text):
        raise InputError(f"{excerpt(item)} is no stretch of the text {excerpt(text)}")
    quoted = fields.get("text")
    if isinstance(quoted, str) and quoted.strip() != text[start:end].strip():
        raise InputError(
            f"the span {excerpt(quoted)} has offsets {start}-{end}, which give "
            f"{excerpt(text[start:end])}; offsets count Unicode characters"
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
