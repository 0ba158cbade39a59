"""What the browser tests share: the real command, and ways to read the page."""

import json
import re
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labelling.answers import Answer
from spacy_st.labelling.history import read_session

PATIENCE_SECONDS = 180
expect.set_options(timeout=1000 * PATIENCE_SECONDS)


class Server:
    """`spacy-st label` in a process of its own. It keeps its port over a restart."""

    def __init__(self, folder):
        self.folder, self.session, self.port, self.process = folder, folder / "my session", 0, None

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
        if self.process:
            self.process.kill()
            self._last_words()

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self._last_words()

    def labels(self):
        return labels_in(self.session)

    def _last_words(self):
        process, self.process = self.process, None
        printed = process.communicate(timeout=PATIENCE_SECONDS)[1]
        assert "Traceback" not in printed and "Warning" not in printed
        return printed


def marked(example):
    """Make labelled text of "in [Bath|L]"."""
    labelled = Labelled("")
    for plain, words, label in re.findall(r"([^[]*)(?:\[(.+?)\|(\w+)\])?", example):
        labelled.text += plain + words
        if words:
            labelled.spans.append(Mark(len(labelled.text) - len(words), len(labelled.text), label))
    return labelled


def answer(example):
    labelled = marked(example)
    return Answer(labelled.text, tuple(labelled.spans))


def labels_in(folder):
    return {
        record.text: [(record.text[start:end], label) for start, end, label in record.spans]
        for record in read_session(folder)
    }


def word(page, text):
    return page.locator(".token").get_by_text(text, exact=True)


def sentence(page):
    expect(page.locator("#sentence")).to_be_visible()
    return page.locator("#sentence").text_content()


def spans(page):
    sentence(page)
    marks = page.locator("#sentence mark").all()
    return [(mark.text_content(), mark.get_attribute("data-label")) for mark in marks]


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def expect_counts(page, accepted, skipped, left):
    for name, count in {"accepted": accepted, "skipped": skipped, "left": left}.items():
        expect(page.locator(f"#{name}")).to_have_text(f"{count:,}")


def expect_rows(page, *texts):
    expect(page.locator("#rows .line:nth-child(2)")).to_have_text(list(texts))


def open_row(page, text):
    page.locator("#rows button", has_text=text).click()
    expect(page.locator("#sentence")).to_be_visible()
