"""The page in a real Chromium, against the real command."""

import shlex
import subprocess
import sys

import pytest
import spacy
from labelling.pages import (
    answer,
    expect_counts,
    expect_rows,
    open_row,
    press,
    sentence,
    spans,
    word,
)
from playwright.sync_api import expect

from spacy_st.errors import InputError
from spacy_st.io.docs import tokenize
from spacy_st.io.labelled_files import read_labelled
from spacy_st.labelling.answers import Answer
from spacy_st.labelling.session import open_session
from spacy_st.labelling.settings import Settings

MARKUP = "👩‍🚒🎉 <script>window.hacked=1</script> <img src=x onerror=window.hacked=1>"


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
    press(page, ">")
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


def test_parts_and_their_faded_guesses_outlast_undo_and_a_restart(server, page):
    text = "Yesterday the old man said that he would sing us a song and then park west of Boston."
    page.goto(server.start([text], "--parts"))
    guesses, faded = spans(page), page.locator("#sentence .unasked").all_text_contents()
    expect(page.locator("#sentence mark.unasked").first).to_be_visible()
    expect(page.locator("#guidelines mark[data-label=G]").first).to_be_attached()
    press(page, "Enter")
    expect_counts(page, 1, 0, 0)
    (record,) = read_labelled(server.session / "labels.jsonl")
    unknown = "".join(text[start:end] for start, end in record.unknown)
    assert unknown.replace(" ", "") == "".join(faded).replace(" ", "")
    assert len(record.spans) < len(guesses)

    server.kill()
    page.goto(server.start(["The young man said that he would sing in Paris and then go home."]))
    expect(page.locator("#undo")).to_be_enabled()
    press(page, "Control+z")
    expect(page.locator("#sentence")).to_have_text(text)
    assert spans(page) == guesses
    assert page.locator("#sentence .unasked").all_text_contents() == faded
    press(page, "Control+a", "Enter")
    expect_counts(page, 1, 0, 1)
    assert server.labels() == {text: guesses}
    expect(page.locator("#whole")).to_be_visible()


def test_a_slip_is_found_and_its_correction_survives_a_full_disk_and_a_kill(server, page):
    resource = pytest.importorskip("resource")
    if not hasattr(resource, "prlimit"):
        pytest.skip("cannot limit another process's files here")
    fruits = ["plums", "pears", "figs", "limes", "grapes", "melons", "apples", "lemons"]
    frames = ["We ate [{}|FRUIT] with cream.", "She sells [{}|FRUIT] cheaply."]
    answers = [answer(frame.format(fruit)) for fruit in fruits for frame in frames]
    answers.insert(4, slip := answer("We ate dates with cream."))  # The curve holds this one out.
    skip = Answer("We ate kiwis with cream.", skipped=True)
    with open_session(server.session, Settings(("FRUIT",), "nothing")) as session:
        session.add_texts(item.text for item in [*answers, skip])
        session.record([*answers, skip])
    page.goto(server.start([]))
    expect(page.locator("#curve-note")).to_contain_text("Token F1 is 80 on 3")

    page.click("#to-review")
    page.get_by_label("Order").select_option("disagreement")
    expect(page.locator("#found")).to_contain_text("disagrees with 1.")
    expect(page.locator("#rows button").first.locator(".differs")).to_have_text("dates")
    open_row(page, slip.text)
    word(page, "dates").click()
    press(page, "f")

    limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    room = (server.session / "answers.log").stat().st_size + 20
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, limits[1]))
    press(page, "Enter")
    expect(page.locator("#error")).to_contain_text("Not saved")
    assert (spans(page), server.labels()[slip.text]) == ([("dates", "FRUIT")], [])
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
    press(page, "Enter")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    assert "80" not in page.text_content("#curve-note")
    expect(page.locator("#curve-note")).to_contain_text("Token F1 is 100 on 3")

    server.kill()
    page.goto(server.start([]))
    page.click("#to-review")
    page.get_by_label("Order").select_option("oldest")
    expect_rows(page, *(item.text for item in [*answers, skip]))
    assert server.labels()[slip.text] == [("dates", "FRUIT")]
    open_row(page, skip.text)
    assert spans(page) == [("kiwis", "FRUIT")]


def test_a_page_goes_on_after_a_restart_unless_its_buttons_are_out_of_date(server, page):
    page.goto(server.start(["Aspirin helps", "Rest helps"], "--labels", "DRUG"))
    first = sentence(page)
    press(page, "ArrowRight", "d")
    server.kill()
    expect(page.locator("#problem")).to_contain_text("does not answer")
    server.start([])
    expect(page.locator("#problem")).to_be_hidden()
    press(page, "Enter")
    expect_counts(page, 1, 0, 1)
    assert server.labels() == {first: [(first.split()[0], "DRUG")]}

    server.kill()
    server.start([], "--labels", "DOSE,DRUG")
    expect(page.locator("#problem")).to_contain_text("Reload this page")
    expect(page.locator("#labels")).to_be_hidden()
    page.click("#reload")
    expect(page.locator("#labels button:visible")).to_have_count(2)
    expect_counts(page, 1, 0, 1)


def test_markup_is_labelled_and_the_last_screens_commands_work(server, page, tmp_path):
    page.goto(server.start(["<b>in Boston</b>"], "--labels", "CITY"))
    word(page, "Boston").click()
    press(page, "c", "Enter")
    expect(page.locator("#done")).to_be_visible()
    expect(page.locator("#training")).to_have_text("The model is up to date")
    train, add = (page.text_content(name) for name in ("#train-command", "#add-command"))
    assert shlex.split(add) == [
        "spacy-st",
        "label",
        "more-texts.txt",
        "--session",
        str(server.session),
    ]
    assert train in server.interrupt()

    subprocess.run([sys.executable, "-m", "spacy_st", *shlex.split(train)[1:]], check=True)
    nlp = spacy.load(tmp_path / "my session-model")
    doc = nlp(tokenize(nlp, "<b>in Boston</b>"))
    assert [(span.text, span.label_) for span in doc.ents] == [("Boston", "CITY")]
