import json
from dataclasses import replace

import numpy as np
import pytest
import spacy

from active_learning import active_learning
from curves import simulations as curves
from spacy_st.active.oracle import Oracle, Stretch
from spacy_st.active.settings import Settings
from spacy_st.active.simulation import query_by_bagging
from spacy_st.active.strategies import OURS, PAPER, STRATEGIES, Strategy, random_sentences
from spacy_st.active.task import Examples, Task
from spacy_st.active.utility import sequence_vote_entropy
from spacy_st.errors import InputError
from spacy_st.fhmm.bagging import Bagging
from spacy_st.fhmm.sequences import Sequences, bounds_of
from spacy_st.fhmm.states import StateGraph
from spacy_st.io.examples import to_examples
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.model import file
from spacy_st.model.gold import Gold

SMALL = {
    "start": 4,
    "rounds": 6,
    "score_every": 4,
    "batch_tokens": 12,
    "members": 3,
    "min_count": 2,
}
SETTINGS = Settings(**SMALL)
NAMES = {"CITY": ["Oslo", "Lima", "Perth", "Cairo"], "DAY": ["Monday", "Friday", "Sunday"]}
FILLER = ["we", "saw", "them", "and", "left", "the", "boat", "came", "back", "slowly"]


def records(count, seed=0):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        label = str(rng.choice(list(NAMES)))
        name = rng.choice(NAMES[label])
        before, after = (" ".join(rng.choice(FILLER, rng.integers(1, 6))) for _ in range(2))
        start = len(before) + 1
        yield Labelled(f"{before} {name} {after}", [Mark(start, start + len(name), label)])


def task_of(pool, settings=SETTINGS):
    nlp = spacy.blank("en")
    golds = (Gold.of(to_examples(nlp, some)) for some in (pool, records(20, seed=1)))
    return Task.of(*golds, file.bundled().lexicon, settings)


@pytest.fixture(scope="module")
def task():
    return task_of(records(40))


@pytest.fixture
def asked(monkeypatch):
    """The stretches that were labelled, as they grew."""
    answers, ask = [], Oracle.ask

    def recording(oracle, question):
        ask(oracle, question)
        answers.append(oracle.answers[-1])

    monkeypatch.setattr(Oracle, "ask", recording)
    return answers


def oracle_of(*texts):
    """Each letter is a token: X and Y are labels, and a dot is outside."""
    gold_states = np.array([".XY".index(letter) for letter in "".join(texts)])
    numbers = np.arange(len(gold_states), dtype=np.int32)
    sequences = Sequences(numbers[:, None], bounds_of([len(text) for text in texts]))
    return Oracle(Examples(sequences, numbers, gold_states), StateGraph(("X", "Y"), "io"))


def shown(mask):
    return "".join("?" if row.all() else ".XY"[row.argmax()] for row in mask)


@pytest.mark.parametrize(
    "text, start, end, labelled",
    [
        ("..XX..", 0, 2, "..????"),
        ("...X...", 2, 5, "??.X.??"),
        ("..XXX..", 3, 4, "?.XXX.?"),
        ("..XXY..", 0, 3, "..XXY.?"),
        ("XXX", 1, 2, "XXX"),
    ],
)
def test_an_answer_pays_for_whole_spans_and_their_edges(text, start, end, labelled):
    oracle = oracle_of("X", text, "X")
    oracle.ask(Stretch(1, start, end))
    assert shown(oracle.pool.mask) == f"?{labelled}?"
    assert oracle.tokens_labelled == len(labelled.replace("?", ""))


def test_a_token_in_two_answers_counts_twice():
    oracle = oracle_of("....")
    oracle.ask(Stretch(0, 0, 2))
    oracle.ask(Stretch(0, 1, 3))
    assert (shown(oracle.pool.mask), oracle.tokens_labelled) == ("...?", 4)


def test_training_data_is_each_answer_between_unlabelled_neighbours():
    oracle = oracle_of("Y.", ".Y.X.Y.")
    oracle.ask(Stretch(1, 3, 4))
    oracle.ask(oracle.whole(0))
    data = oracle.training_data()
    assert (shown(data.mask), data.lengths.tolist()) == ("?.X.?Y.", [5, 2])
    assert data.rows[:, 0].tolist() == [3, 4, 5, 6, 7, 0, 1]


@pytest.mark.parametrize("name", STRATEGIES)
def test_labels_that_were_not_paid_for_change_nothing(task, name, asked):
    *_, last = query_by_bagging(task, STRATEGIES[name], SETTINGS, 0)
    paid = [
        task.pool.sequences.bounds[n] + at for n, start, end in asked for at in range(start, end)
    ]
    assert len(set(paid)) <= len(paid) == last.tokens < len(task.pool.gold_states) / 2
    lies = (task.pool.gold_states + 1) % len(task.graph)
    lies[paid] = task.pool.gold_states[paid]
    held_out = replace(task.held_out, gold_states=task.held_out.gold_states * 0)
    other = replace(task, pool=replace(task.pool, gold_states=lies), held_out=held_out)
    *_, again = query_by_bagging(other, STRATEGIES[name], SETTINGS, 0)
    assert np.array_equal(again.ensemble.weights, last.ensemble.weights)


@pytest.mark.parametrize("name", PAPER)
def test_the_papers_loop_labels_one_new_sentence_a_round(task, name, asked):
    checkpoints = list(query_by_bagging(task, PAPER[name], SETTINGS, 0))
    assert [(c.round, c.questions) for c in checkpoints] == [(0, 4), (4, 8), (6, 10)]
    assert len({question.example for question in asked}) == 10


def test_the_sentence_with_the_most_vote_entropy_is_next(task, asked):
    first, *_ = query_by_bagging(task, PAPER["nrw-utl"], SETTINGS, 0)
    utilities = sequence_vote_entropy(first.ensemble, task.pool.sequences)
    utilities[[question.example for question in asked[:4]]] = -1
    assert asked[4].example == utilities.argmax()


@pytest.mark.parametrize("reweighted", [False, True])
def test_reweighting_reaches_the_bags(task, monkeypatch, reweighted):
    seen, train = [], Bagging.train
    monkeypatch.setattr(Bagging, "train", lambda *a, rates: seen.append(rates) or train(*a))
    list(
        query_by_bagging(
            task, Strategy(random_sentences, reweighted), replace(SETTINGS, rounds=2), 0
        )
    )
    assert seen[-1] == (pytest.approx([0.8] * 4 + [0.9, 1]) if reweighted else None)


@pytest.mark.parametrize("name", STRATEGIES)
def test_a_small_pool_is_used_up(name):
    task = task_of(records(6))
    *_, last = query_by_bagging(task, STRATEGIES[name], replace(SETTINGS, rounds=50), 0)
    assert last.tokens >= len(task.pool.gold_states)


def test_long_texts_are_cut_and_partly_labelled_ones_left_out():
    long = Labelled("They left today. " * 30)
    partly = Labelled("we left Oslo", unknown=[(8, 12)])
    task = task_of([*records(5), Labelled(""), partly, Labelled("They left. They came."), long])
    assert task.pool.sequences.lengths[5:].tolist() == [6] + [4] * 30


def test_a_large_pool_is_sampled():
    assert (
        90 <= len(task_of(records(40), replace(SETTINGS, pool_tokens=100)).pool.gold_states) <= 100
    )


@pytest.mark.parametrize(
    "pool, message",
    [
        ([], "no fully labelled"),
        ([Labelled("no")] * 9, "no fully"),
        (list(records(4)), "4 examples"),
    ],
)
def test_a_pool_that_cannot_teach_is_refused(pool, message):
    with pytest.raises(InputError, match=message):
        task_of(pool)


def test_too_many_labels_for_second_order_are_refused():
    pool = [Labelled("Oslo", [Mark(0, 4, f"L{number}")]) for number in range(130)]
    with pytest.raises(InputError, match="order 2 allows"):
        task_of(pool, replace(SETTINGS, order=2))


@pytest.mark.parametrize(
    "bad", [{"rounds": 0}, {"order": 3}, {"features": "none"}, {"sample_rate": 1.5}]
)
def test_bad_settings_are_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad)).rstrip("s")):
        Settings(**bad)


def test_savings_count_to_the_first_checkpoint_that_matches_the_baseline():
    baseline = {"tokens": [100, 1000], "bp": [10, 50]}
    quick = {"tokens": [100, 300, 400, 500], "questions": [1, 2, 3, 4], "bp": [10, 49, 50, 60]}
    slower, never = {**quick, "bp": [10, 20, 30, 51]}, {**quick, "bp": [10, 20, 30, 40]}
    saved = curves.savings([quick, slower], [baseline] * 2)["saved_percent"]
    assert (saved["mean"], saved["seeds"]) == (55, [60, 50])
    lucky = curves.savings([{**quick, "bp": [10, 50, 49, 60]}], [baseline])
    assert (lucky["saved_percent"]["mean"], lucky["lasting_saved_percent"]["mean"]) == (70, 50)
    assert curves.savings([quick, never], [baseline] * 2)["saved_percent"]["mean"] is None


def test_findings_tell_the_three_choices_apart():
    gains = {"nrw-rnd": 0, "rw-rnd": 2, "nrw-utl": 4, "rw-utl": 6}
    runs = {name: [{"vt": [0, gain], "bp": [9, gain + 1]}] for name, gain in gains.items()}
    means = {name: found["mean"] for name, found in curves.findings(runs).items()}
    assert means == {"bp_over_vt": 1, "rw_over_nrw": 2, "utl_over_rnd": 4}


def test_only_finished_runs_with_the_same_data_and_settings_are_resumed(task, tmp_path, asked):
    def runs_again(task, settings):
        asked.clear()
        curves.run_or_resume(task, "nrw-rnd", settings, 0, tmp_path)
        return bool(asked)

    assert runs_again(task, SETTINGS)
    assert not runs_again(task, SETTINGS)
    next(tmp_path.iterdir()).write_text('{"round": [0')
    assert runs_again(task, SETTINGS)
    assert runs_again(task, replace(SETTINGS, epochs=2))
    assert runs_again(task_of(records(41)), SETTINGS)


def test_the_workflow_learns_a_users_corpus(tmp_path):
    corpus = tmp_path / "trips.jsonl"
    lines = (
        json.dumps({"text": record.text, "spans": [mark._asdict() for mark in record.spans]})
        for record in records(60)
    )
    corpus.write_text("\n".join(lines))
    active_learning(corpus=str(corpus), seeds=2, output=tmp_path, **SMALL)
    result = json.loads((tmp_path / "active_learning.json").read_text())
    assert (result["pool"]["examples"], result["held_out"]["examples"]) == (48, 12)
    assert len(result["at_the_end"]) == 8 + len(OURS)
    assert result["at_the_end"]["diverse-parts"]["token_f1"]["mean"] > 90
    assert result["tokens_saved_percent"] > 0
    for plot in ("sentences", "tokens"):
        assert (tmp_path / f"active_learning_{plot}.png").read_bytes().startswith(b"\x89PNG")
