"""Label Studio's tasks with predictions, and its JSON export."""

import json
from collections.abc import Iterable
from typing import Any
from xml.etree import ElementTree

from ..errors import InputError
from ..io.labelled import Labelled, Mark
from ..io.problems import excerpt
from .answers import Answer
from .legend import LegendEntry
from .offsets import locate

# The names of the two tags of the interface, which predictions must repeat.
_CONTROL, _OBJECT = "label", "text"


def write_tasks(questions: Iterable[Labelled]) -> bytes:
    """Write questions as tasks, with the guesses as predictions."""
    tasks = [
        {
            "data": {"text": question.text},
            "predictions": [{"model_version": "spacy-st", "result": _regions(question)}],
        }
        for question in questions
    ]
    return json.dumps(tasks, ensure_ascii=False, indent=1).encode() + b"\n"


def write_interface(legend: Iterable[LegendEntry]) -> bytes:
    """Write the labelling configuration that the tasks need."""
    view = ElementTree.Element("View")
    control = ElementTree.SubElement(view, "Labels", name=_CONTROL, toName=_OBJECT)
    for entry in legend:
        ElementTree.SubElement(control, "Label", value=entry.label, background=entry.color)
    ElementTree.SubElement(view, "Text", name=_OBJECT, value="$text")
    ElementTree.indent(view)
    return ElementTree.tostring(view, "unicode").encode() + b"\n"


def is_task(record: dict[str, Any]) -> bool:
    """Tell whether Label Studio wrote a record, as JSON or as JSON-MIN."""
    return "annotation_id" in record or (
        "text" not in record and isinstance(record.get("data"), dict)
    )


def read_answer(task: Any) -> Answer | None:
    """Read a task's last annotation that was not skipped, or None if it has only predictions."""
    match task:
        case {"data": {"text": str(text)}}:
            annotations = task.get("annotations") or []
        case _:
            raise InputError(f"{excerpt(task)} has no data.text; export as JSON, not JSON-MIN")
    if not isinstance(annotations, list) or not all(isinstance(a, dict) for a in annotations):
        raise InputError(f"{excerpt(annotations)} is not a list of annotations")
    submitted = [annotation for annotation in annotations if not annotation.get("was_cancelled")]
    if not submitted:
        return Answer(text, skipped=True) if annotations else None
    regions = max(reversed(submitted), key=lambda a: str(a.get("updated_at", ""))).get("result")
    if not isinstance(regions, list) or not all(isinstance(region, dict) for region in regions):
        raise InputError(f"{excerpt(regions)} is not an annotation's result")
    return Answer(text, tuple(_mark(r, text) for r in regions if r.get("type") == "labels"))


def _regions(question: Labelled) -> list[dict[str, Any]]:
    return [
        {
            "id": f"span{number}",
            "from_name": _CONTROL,
            "to_name": _OBJECT,
            "type": "labels",
            "value": {
                "start": start,
                "end": end,
                "text": question.text[start:end],
                "labels": [label],
            },
        }
        for number, (start, end, label) in enumerate(question.spans)
    ]


def _mark(region: dict[str, Any], text: str) -> Mark:
    value: Any = region.get("value")
    match value:
        case {"start": start, "end": end, "labels": [str(label)]}:
            return Mark(*locate(text, start, end, value.get("text")), label)
    raise InputError(f"a region needs a start, an end and one label, unlike {excerpt(value)}")
