"""Taking in the answers that were given in Prodigy or Label Studio."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import spacy

from ..errors import InputError
from ..io.decoding import decode
from ..io.docs import without_surrogates
from ..io.jsonl import json_objects
from ..io.problems import Report, excerpt, warn
from . import label_studio, prodigy
from .answers import Answer, key_of
from .session import Session

ReadAnswer = Callable[[Any], Answer | None]


def import_answers(session: Session, paths: Iterable[Path], report: Report) -> Counter[str]:
    """Count the tasks that were "new", "changed", "known" and "unanswered"."""
    nlp, counts = spacy.blank("en"), Counter[str]()
    found: dict[str, Answer] = {}
    for source, task, read_answer in (task for path in paths for task in _tasks(path, report)):
        try:
            if (answer := read_answer(task)) is None:
                counts["unanswered"] += 1
                continue
            session.check(answer)
            if answer.skipped:
                answer = Answer(without_surrogates(answer.text), skipped=True)
            else:
                answer = Answer.on_tokens(nlp, answer.labelled(source), report)
        except InputError as error:
            report(f"{source}: {error}")
            continue
        earlier = found.get(key := key_of(answer.text))
        if key and _replaces(answer, earlier):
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
    """A skip never wipes out labels."""
    return earlier is None or (answer != earlier and not answer.skipped)


def _tasks(path: Path, report: Report) -> Iterator[tuple[str, Any, ReadAnswer]]:
    """Label Studio writes one array, and Prodigy an object on each line."""
    with path.open("rb") as stream:
        content = "".join(decode(stream, str(path), None, report))
    if not content.lstrip().startswith("["):
        for number, task in json_objects(enumerate(content.split("\n"), 1), str(path), report):
            yield f"{path}:{number}", task, prodigy.read_answer
        return
    try:
        tasks = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: not JSON: {error}") from None
    for number, task in enumerate(tasks, 1):
        yield f"{path}, task {number}", task, label_studio.read_answer
