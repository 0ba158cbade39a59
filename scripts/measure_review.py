"""Measure the labelling page's review: its cost with many answers, and the slips that it finds.

Run it as `python scripts/measure_review.py`. Times are CPU time.
"""

import random
import statistics
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import spacy

from corpora import own
from spacy_st.io.labelled import Labelled
from spacy_st.labelling.answers import Answer, key_of
from spacy_st.labelling.disagreement import HeldOutGuess, fold_count, guess_held_out
from spacy_st.labelling.learner import ActiveLearner
from spacy_st.labelling.review import Query, list_answers
from spacy_st.labelling.server import make_app
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import NOTHING, Settings
from spacy_st.labelling.state import SessionState
from spacy_st.labels import LABELS

MANY_ANSWERS = 10_000
SLIPS = 20
REPEATS = 9


def main() -> None:
    # The bundled model has learnt the training part, so slips are planted in the dev part.
    answers, slips = with_slips(as_answers(own.read_own("dev")))
    for start_from in "bundled", NOTHING:
        held_out = cross_validate(list(answers.values()), start_from)
        rows = list_answers(answers, held_out, Query(order="disagreement"))["rows"]
        found = sum(row["revision"] in slips for row in rows)
        print(f"From {start_from}: {found} of {SLIPS} slips in the first {len(rows)} rows")
    time_requests(list(as_answers(own.read_own("train")).values())[:MANY_ANSWERS])


def as_answers(records: list[Labelled]) -> dict[str, Answer]:
    nlp = spacy.blank("en")
    return {key_of(r.text): Answer.on_tokens(nlp, r, lambda problem: None) for r in records}


def with_slips(answers: dict[str, Answer]) -> tuple[dict[str, Answer], set[str]]:
    """Drop or relabel one span in each of some answers, and give those answers' revisions."""
    rng, slips = random.Random(0), {}
    for key in rng.sample([key for key, answer in answers.items() if answer.spans], SLIPS):
        spans = list(answers[key].spans)
        span = spans.pop(rng.randrange(len(spans)))
        if rng.random() < 0.5:
            others = [label for label in LABELS if label != span.label]
            spans.append(span._replace(label=rng.choice(others)))
        slips[key] = replace(answers[key], spans=tuple(sorted(spans)))
    return answers | slips, {slip.revision for slip in slips.values()}


def cross_validate(answers: list[Answer], start_from: str) -> dict[str, HeldOutGuess]:
    learner = ActiveLearner(Settings(start_from=start_from), [])
    folds = (guess_held_out(learner, answers, fold) for fold in range(fold_count(len(answers))))
    return {key: guess for fold in folds for key, guess in fold.items()}


def time_requests(answers: list[Answer]) -> None:
    with tempfile.TemporaryDirectory() as folder, open_session(Path(folder), Settings()) as session:
        session.record(answers)
        state, start = SessionState(session), time.process_time()
        state.results.held_out = cross_validate(answers, "bundled")
        print(f"Cross-validating {len(answers):,} answers: {time.process_time() - start:.0f} s")
        client, oldest = make_app(state).test_client(), answers[:REPEATS]
        requests: dict[str, Sequence[tuple[str, object]]] = {
            "list": [("/answers", None)] * REPEATS,
            "search": [("/answers?search=north", None)] * REPEATS,
            "filter": [("/answers?label=E", None)] * REPEATS,
            "sort": [("/answers?order=disagreement", None)] * REPEATS,
            "open": [(f"/answers/{answer.revision}", None) for answer in oldest],
            "correct": [(f"/answers/{a.revision}", Answer(a.text).to_json()) for a in oldest],
        }
        for name, repeats in requests.items():
            times = []
            for path, body in repeats:
                start = time.process_time()
                reply = client.open(path, method="POST" if body else "GET", json=body)
                times.append(1000 * (time.process_time() - start))
                if reply.status_code != 200:
                    raise RuntimeError(f"{path}: {reply.text}")
            print(f"{name}: {statistics.median(times):.0f} ms, and {max(times):.0f} at worst")


if __name__ == "__main__":
    main()
