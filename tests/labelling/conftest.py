import shutil
from contextlib import ExitStack
from threading import Thread

import pytest
from labelling.pages import PATIENCE_SECONDS, Server, marked
from playwright.sync_api import sync_playwright

from spacy_st.labelling.server import listen
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings
from spacy_st.labelling.state import SessionState

OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def chromium():
    paths = map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])
    if not (path := next(filter(None, paths), None)):
        pytest.skip("no chromium, chromium-browser or google-chrome on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=OFFLINE)
        yield browser
        browser.close()


@pytest.fixture
def page(chromium):
    context, errors, requests = chromium.new_context(), [], []
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    context.on("weberror", lambda error: errors.append(error.error))
    context.on("request", lambda request: requests.append(request.url))
    yield context.new_page()
    context.close()
    assert not errors
    assert all(url.startswith("http://127.0.0.1:") for url in requests)


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture
def ask(tmp_path, page):
    """Open the page on given questions and answers. With no model behind it, it starts at once."""

    def ask(*questions, answers=()):
        questions = [marked(q) if isinstance(q, str) else q for q in questions]
        session = stack.enter_context(open_session(tmp_path, Settings()))
        session.add_texts(item.text for item in [*answers, *questions])
        session.record(answers)
        state = SessionState(session)
        state.queue.set_ranking(questions)
        server = stack.enter_context(listen(state, 0))
        Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        stack.callback(server.shutdown)
        page.goto(f"http://127.0.0.1:{server.port}/")
        page.wait_for_selector("#sentence" if questions else "#done")
        return state

    with ExitStack() as stack:
        yield ask
