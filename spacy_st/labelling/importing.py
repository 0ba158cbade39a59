"""Taking in the answers that were given in Prodigy, Label Studio or doccano."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from spacy.language import Language

from ..errors import InputError
from ..io.docs import without_surrogates
from ..io.formats import OffsetUnit
from ..io.jsonl import is_binary_answer, labelled_objects, read_objects
from ..io.labelled import Labelled
from ..io.problems import Report, excerpt, warn
from . import label_studio, prodigy
from .answers import Answer, key_of
from .session import Session

_DOCCANO_FIELDS = ("label", "labels", "entities")

_ReadRecords = Callable[[list[tuple[int, dict[str, Any]]], str], list[Labelled]]


class _Task(NamedTuple):
    """An answer from a file, or None if it has none. A `binary` one judges only its own spans."""

    source: str
    answer: Answer | None
    binary: bool = False


def import_answers(
    session: Session,
    paths: Iterable[Path],
    report: Report,
    offsets: OffsetUnit | None = None,
    text_field: str = "text",
) -> Counter[str]:
    """Add files of answers, and count those "new", "changed", "known" and "unanswered".

    `offsets` and `text_field` are for the records that `convert` reads too, such as doccano's.
    """
    read_records = partial(labelled_objects, text_field=text_field, offsets=offsets)
    nlp, counts = spacy.blank("en"), Counter[str]()
    found: dict[str, Answer] = {}
    tasks = (task for path in paths for task in _read(path, read_records, report))
    for source, answer, binary in tasks:
        if answer is None:
            counts["unanswered"] += 1
            continue
        try:
            session.check(answer)
            if answer.skipped:
                answer = Answer(without_surrogates(answer.text), skipped=True)
            else:
                answer = Answer.on_tokens(nlp, answer.labelled(source), report)
        except InputError as error:
            report(f"{source}: {error}")
            continue
        earlier = found.get(key := key_of(answer.text))
        if binary:
            found[key] = _fill_in(nlp, earlier or session.answers.get(key), answer, source)
        elif key and _replaces(answer, earlier):
            if earlier and not earlier.skipped:
                warn(f"{source}: this replaces an earlier answer about {excerpt(answer.text)}")
            found[key] = answer
    taken = {key: a for key, a in found.items() if _replaces(a, session.answers.get(key))}
    counts["changed"] = sum(key in session.answers for key in taken)
    counts["new"], counts["known"] = len(taken) - counts["changed"], len(found) - len(taken)
    # An answer that is undone leaves its text to be asked about.
    session.add_texts(answer.text for answer in taken.values())
    session.record(list(taken.values()))
    return counts


def _replaces(answer: Answer, earlier: Answer | None) -> bool:
    """Tell whether an answer takes the place of an earlier one. A skip never wipes out labels."""
    return earlier is None or (answer != earlier and not answer.skipped)


def _fill_in(nlp: Language, earlier: Answer | None, yes: Answer, source: str) -> Answer:
    """Add the spans that got a yes to an earlier answer, where that left their words unknown."""
    if earlier is None or earlier.skipped:
        return yes
    spans = list(earlier.spans)
    for span in sorted(set(yes.spans).difference(spans)):
        if earlier.text == yes.text and any(
            start <= span.start and span.end <= end for start, end in earlier.unknown
        ):
            spans.append(span)
        else:
            words = excerpt(yes.text[span.start : span.end])
            warn(f"{source}: an earlier answer about {words} stands against this yes")
    merged = Labelled(earlier.text, spans, unknown=list(earlier.unknown), source=source)
    return Answer.on_tokens(nlp, merged, warn)


def _read(path: Path, read_records: _ReadRecords, report: Report) -> Iterator[_Task]:
    """Read a file's tasks. Their fields tell which tool wrote them."""
    objects = list(read_objects(path, None, report))
    is_label_studio = any(label_studio.is_task(task) for _, task in objects)
    for number, (line, task) in enumerate(objects, 1):
        source = f"{path}, task {number}" if is_label_studio else f"{path}:{line}"
        if not is_label_studio and _is_labelled_text(task):
            yield from _read_labelled_text(path, line, task, read_records, report)
            continue
        try:
            read_answer = label_studio.read_answer if is_label_studio else prodigy.read_answer
            yield _Task(source, read_answer(task))
        except InputError as error:
            report(f"{source}: {error}")


def _is_labelled_text(task: dict[str, Any]) -> bool:
    """Tell doccano's records and Prodigy's yeses, which `convert` reads too, from other tasks."""
    if "answer" in task:
        return task["answer"] == "accept" and is_binary_answer(task)
    return any(isinstance(task.get(field), list) for field in _DOCCANO_FIELDS)


def _read_labelled_text(
    path: Path, line: int, task: dict[str, Any], read_records: _ReadRecords, report: Report
) -> Iterator[_Task]:
    binary = is_binary_answer(task)
    try:
        records = read_records([(line, task)], str(path))
    except InputError as error:
        report(str(error))
        return
    for record in records:
        answer = Answer(record.text, tuple(record.spans), tuple(record.unknown))
        yield _Task(record.source, None if binary and not answer.spans else answer, binary)
