"""The page in a real Chromium, against the real command."""

import json
import re
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

from spacy_st.errors import InputError
from spacy_st.io.labelled_files import read_labelled
from spacy_st.labelling.session import open_session

CHROMIUM = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(
    not CHROMIUM, reason="no chromium, chromium-browser or google-chrome on PATH"
)
OFFLINE = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_SECONDS = 180
expect.set_options(timeout=1000 * PATIENCE_SECONDS)

MARKUP = "👩‍🚒🎉 <script>window.hacked=1</script> <img src=x onerror=window.hacked=1>"


class Server:
    def __init__(self, folder):
        self.folder, self.session, self.port, self.process = folder, folder / "session", 0, None

    def start(self, texts, *options):
        command = [sys.executable, "-m", "spacy_st", "label", "-s", self.session, *options]
        if texts:
            command.append(path := self.folder / "texts.jsonl")
            path.write_text("".join(json.dumps({"text": text}) + "\n" for text in texts))
        self.process = subprocess.Popen(
            [*command, "--port", str(self.port)], stderr=subprocess.PIPE, text=True
        )
        printed = ""
        for line in self.process.stderr:
            printed += line
            if found := re.search(r"http://127\.0\.0\.1:(\d+)/", line):
                self.port = int(found[1])
                return found[0]
        pytest.fail(printed)

    def kill(self):
        """Returns when the retraining process, which shares the pipe, has gone too."""
        process, self.process = self.process, None
        if process:
            process.kill()
            assert "Traceback" not in process.communicate(timeout=PATIENCE_SECONDS)[1]

    def labels(self):
        return {
            record.text: [(record.text[start:end], label) for start, end, label in record.spans]
            for record in read_labelled(self.session / "labels.jsonl")
        }


@pytest.fixture
def server(tmp_path):
    server = Server(tmp_path)
    yield server
    server.kill()


@pytest.fixture
def page():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        context, errors, requests = browser.new_context(), [], []
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        context.on("weberror", lambda error: errors.append(error.error))
        context.on("request", lambda request: requests.append(request.url))
        yield context.new_page()
        browser.close()
    assert not errors
    assert all(url.startswith("http://127.0.0.1:") for url in requests)


def word(page, text):
    return page.locator(".token").get_by_text(text, exact=True)


def sentence(page):
    expect(page.locator("#sentence")).to_be_visible()
    return page.locator("#sentence").text_content()


def spans(page):
    marks = page.locator("#sentence mark").all()
    return [(mark.text_content(), mark.get_attribute("data-label")) for mark in marks]


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def expect_counts(page, accepted, skipped, left):
    for name, count in {"accepted": accepted, "skipped": skipped, "left": left}.items():
        expect(page.locator(f"#{name}")).to_have_text(str(count))


def test_label_undo_kill_and_resume(server, page):
    texts = [f"{MARKUP} {name} sailed past New York today" for name in ("Al", "Bo", "Cy", "Di")]
    address = server.start(texts, "--labels", "CITY,WHEN,<b>")
    page.goto(address)
    first = sentence(page)
    assert first in texts
    assert page.locator("main script, main img, #labels b").count() == 0
    assert page.evaluate("window.hacked") is None
    with pytest.raises(InputError, match="another process"), open_session(server.session):
        pass

    word(page, "past").drag_to(word(page, "York"))
    page.locator("#labels").get_by_text("CITY").click()
    press(page, "Escape", "ArrowLeft", "Shift+ArrowLeft", "w")
    assert spans(page) == [("past New", "CITY"), ("York today", "WHEN")]
    press(page, "Control+z", "ArrowRight", "ArrowRight", "w")
    press(page, "ArrowUp", "ArrowLeft", "Delete", "Enter")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    labels = {first: [("New York", "CITY"), ("today", "WHEN")]}
    assert server.labels() == labels

    second = sentence(page)
    page.click("#accept")
    expect_counts(page, 2, 0, 2)
    press(page, "Control+z")
    expect_counts(page, 1, 0, 3)
    assert (sentence(page), server.labels()) == (second, labels)
    press(page, "Space")
    expect_counts(page, 1, 1, 2)

    third = sentence(page)
    server.kill()
    press(page, "Enter")
    expect(page.locator("#error")).to_contain_text("Not saved")
    assert sentence(page) == third

    server.start([])
    page.reload()
    expect_counts(page, 1, 1, 2)
    assert server.labels() == labels
    resumed = sentence(page)
    assert ("New York", "CITY") in spans(page)
    press(page, "Enter")
    expect_counts(page, 2, 1, 1)
    assert sorted([first, second, resumed, sentence(page)]) == texts
    press(page, "Enter")
    expect(page.locator("#done")).to_be_visible()


def test_guesses_parts_and_a_second_tab(server, page):
    texts = [
        f"{who} said that we should park west of Boston and sing a song." for who in ("He", "She")
    ]
    address = server.start(texts, "--parts")
    page.goto(address)
    first = sentence(page)
    assert spans(page) == [("west of", "G"), ("Boston", "L")]
    expect(page.locator("#guidelines mark[data-label=G]").first).to_be_attached()
    other = page.context.new_page()
    other.goto(address)
    assert sentence(other) == first

    word(page, "west").click()
    press(page, "t")
    page.get_by_title("Remove L").click()
    faded = page.locator("#sentence .unasked").all_text_contents()
    press(page, "Enter")
    expect_counts(page, 1, 0, 1)
    assert server.labels() == {first: [("west of", "T")]}
    (record,) = read_labelled(server.session / "labels.jsonl")
    unknown = "".join(first[start:end] for start, end in record.unknown)
    assert faded and unknown.replace(" ", "") == "".join(faded)

    press(other, "Space")
    expect(other.locator("#error")).to_contain_text("another tab")
    assert sentence(other) != first
    press(other, "Control+a", "Enter")
    expect_counts(page, 2, 0, 0)
    assert read_labelled(server.session / "labels.jsonl")[1].unknown == []
