import errno
import multiprocessing
import os
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from spacy_st.errors import InputError
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labelling.answers import Answer
from spacy_st.labelling.background import Retraining
from spacy_st.labelling.legend import OUR_GUIDELINES, guidelines_html, legend
from spacy_st.labelling.server import listen, make_app
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings
from spacy_st.labelling.state import SessionState

FIRST, SECOND = "🙂 near Leeds", "Nothing much"


@pytest.fixture
def session_state(tmp_path):
    with open_session(tmp_path, Settings()) as session:
        session.add_texts([FIRST, SECOND])
        session_state = SessionState(session)
        session_state.queue.set_ranking([Labelled(FIRST, [Mark(2, 6, "G")]), Labelled(SECOND)])
        yield session_state


@pytest.fixture
def client(session_state):
    return make_app(session_state).test_client()


def accept(text, *spans):
    marks = [Mark(*span)._asdict() for span in spans]
    return {"answer": "accept", "text": text, "spans": marks, "unknown": []}


def shown(client):
    return client.get("/state").json["question"]


def test_a_new_ranking_neither_swaps_the_question_nor_brings_one_back(session_state, client):
    assert shown(client)["text"] == FIRST
    session_state.queue.set_ranking([Labelled(SECOND), Labelled(FIRST)])
    assert shown(client)["text"] == FIRST
    client.post("/answer", json={"answer": "skip", "text": FIRST})
    state = client.post("/answer", json=accept(SECOND)).json
    assert [state[key] for key in ("question", "accepted", "skipped", "left")] == [None, 1, 1, 0]


def test_undo_shows_the_persons_spans_or_after_a_skip_the_guess(client):
    guess = shown(client)
    client.post("/answer", json={"answer": "skip", "text": FIRST})
    assert client.post("/undo", json={"text": FIRST}).json["question"] == guess
    client.post("/answer", json=(answer := accept(FIRST, (7, 12, "L"))))
    assert client.post("/undo", json={"text": FIRST}).json["question"]["spans"] == answer["spans"]


def test_of_tabs_that_answer_at_once_one_wins(session_state, client):
    def answer(label):
        tab = client.application.test_client()
        return tab.post("/answer", json=accept(FIRST, (7, 12, label))).status_code

    labels = ["L", "B", "O", "P"]
    with ThreadPoolExecutor(len(labels)) as pool:
        statuses = list(pool.map(answer, labels))
    assert sorted(statuses) == [200, 409, 409, 409]
    assert answer(labels[statuses.index(200)]) == 200
    assert (session_state.session.folder / "answers.log").read_bytes().count(b"\n") == 1


def test_an_old_tab_cannot_undo_a_newer_answer(client):
    client.post("/answer", json=accept(FIRST))
    client.post("/answer", json=accept(SECOND))
    reply = client.post("/undo", json={"text": FIRST})
    assert (reply.status_code, reply.json["accepted"]) == (409, 2)


def test_undone_answers_come_back_as_they_were_after_a_restart(tmp_path):
    answers = [Answer(FIRST, (Mark(7, 12, "L"),)), Answer(SECOND, (Mark(0, 7, "P"),))]
    with open_session(tmp_path, Settings()) as session:
        session.record(answers)
        session.undo(SECOND)
        session.undo(FIRST)
    with open_session(tmp_path) as session:
        client = make_app(SessionState(session)).test_client()
        for _ in answers:
            client.post("/answer", json=shown(client))
        assert session.accepted() == answers


def test_a_correction_is_checked_like_an_answer_and_may_be_sent_twice(session_state, client):
    path = "/answers/" + client.post("/answer", json=accept(FIRST)).json["revision"]
    assert client.post(path, json=accept(FIRST, (7, 12, "CITY"))).status_code == 400
    assert client.post(path, json=accept(SECOND)).status_code == 409
    for _ in range(2):
        assert client.post(path, json=accept(FIRST, (7, 12, "L"))).status_code == 200
    assert client.post(path, json=accept(FIRST, (7, 12, "B"))).status_code == 409
    assert client.get(path).status_code == 409
    assert (session_state.session.folder / "answers.log").read_bytes().count(b"\n") == 2


def test_a_tab_cannot_undo_what_another_has_corrected(session_state, client):
    one, two = {"X-Tab": "one"}, {"X-Tab": "two"}
    revision = client.post("/answer", json=accept(FIRST), headers=one).json["revision"]
    client.post(f"/answers/{revision}", json=accept(FIRST, (7, 12, "L")), headers=two)
    for _ in range(2):
        assert client.post("/undo", json={"text": FIRST}, headers=one).status_code == 409
    assert session_state.session.accepted() == [Answer(FIRST, (Mark(7, 12, "L"),))]


def test_a_page_from_before_a_restart_cannot_answer(session_state, client):
    reply = client.post("/answer", json=accept(FIRST), headers={"X-Page": "another"})
    assert (reply.status_code, session_state.session.answers) == (412, {})


@pytest.mark.parametrize("query", ["order=best", "kind=odd", "limit=-1"])
def test_a_bad_query_is_named(client, query):
    reply = client.get(f"/answers?{query}")
    assert reply.status_code == 400 and query.partition("=")[0] in reply.json["error"]


@pytest.mark.parametrize(
    "body",
    [
        [],
        accept("A text of another session"),
        accept(FIRST, (7, 12, "CITY")),
        accept(FIRST, (7, 13, "L")),
        accept(FIRST, (8, 12, "L")),
        accept(FIRST, (2, 12, "G"), (7, 12, "L")),
        accept(FIRST, (7, "12", "L")),
    ],
)
def test_a_bad_answer_is_refused(session_state, client, body):
    reply = client.post("/answer", json=body)
    assert (reply.status_code, session_state.session.answers) == (400, {})
    assert reply.json["error"].startswith("Not saved")


def test_an_answer_that_does_not_reach_the_disk_is_not_confirmed(client, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    reply = client.post("/answer", json=accept(FIRST))
    assert reply.status_code == 507
    assert "Not saved: No space left" in reply.json["error"]
    assert shown(client)["text"] == FIRST


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.test"},
        {"Host": "localhost.other.test", "Origin": "http://localhost.other.test"},
        {"Origin": "http://other.test"},
        {"Origin": "http://localhost:9"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(session_state, client, headers):
    for path in "/", "/state", "/answers", "/static/page.js":
        assert client.get(path, headers=headers).status_code in (400, 403)
    assert client.post("/answer", json=accept(FIRST), headers=headers).status_code in (400, 403)
    assert not session_state.session.answers


def test_a_form_cannot_answer(client):
    body = '{"answer": "skip", "text": "Nothing much"}'
    assert client.post("/answer", data=body, content_type="text/plain").status_code == 415


def test_it_listens_on_loopback_and_names_a_port_that_is_taken(session_state):
    with listen(session_state, 0) as server:
        assert server.socket.getsockname()[0] == "127.0.0.1"
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        listen(session_state, taken.getsockname()[1])


def test_the_page_is_told_when_retraining_dies(session_state):
    others = set(multiprocessing.active_children())
    with Retraining(session_state):
        (worker,) = set(multiprocessing.active_children()) - others
        worker.kill()
        for _ in range(3600):
            if session_state.snapshot()["problem"]:
                break
            time.sleep(0.05)
        assert "Retraining has stopped" in session_state.snapshot()["problem"]


def test_guidelines_are_ours_only_for_our_labels_and_hold_no_live_markup():
    assert "<h2>General rules</h2>" in guidelines_html(Settings())
    assert "General rules" not in guidelines_html(Settings(("DRUG", "P")))
    html = guidelines_html(Settings(guidelines="*a* <script>b</script> ![c](d.png) [e](f)"))
    assert html == "<p><em>a</em> &lt;script&gt;b&lt;/script&gt; ![c](d.png) [e](f)</p>\n"


def test_the_packaged_guidelines_are_the_rules_of_the_manual():
    manual = Path("docs/labels.md").read_text("utf8")
    rules = manual[manual.index("## General rules") : manual.index("\n## Phrases")]
    assert OUR_GUIDELINES.read_text("utf8") == rules, f"copy the rules to {OUR_GUIDELINES}"


def test_each_label_has_a_key_of_its_own():
    entries = legend(Settings(("DRUG", "DOSE", "Été", "UNIT")))
    assert [entry.key for entry in entries] == ["d", "1", "2", "u"]
