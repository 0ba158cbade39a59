"""The list of answers in Chromium."""

from labelling.pages import (
    answer,
    expect_counts,
    expect_rows,
    labels_in,
    marked,
    open_row,
    press,
    sentence,
    spans,
    word,
)
from playwright.sync_api import expect

from spacy_st.labelling.answers import Answer

BATH, NOON, NONE = map(answer, ["🚂🚂 to [Bath|L]", "At [noon|D] <img src=x>", "Nothing\nmuch"])
SKIP = Answer("Go to Rye", skipped=True)
ANSWERS = [BATH, SKIP, NOON, NONE]


def test_answers_are_searched_and_filtered(ask, page):
    ask("Next", answers=ANSWERS)
    page.click("#to-review")
    expect_rows(page, *(item.text for item in reversed(ANSWERS)))
    expect(page.locator("#rows mark")).to_have_text(["noon", "Bath"])
    assert page.locator("#rows img").count() == 0
    for choice, found in {"label:L": BATH, "kind:skipped": SKIP, "kind:unlabelled": NONE}.items():
        page.get_by_label("Show").select_option(choice)
        expect_rows(page, found.text)
    page.get_by_label("Show").select_option("kind:all")
    page.get_by_label("Search").press_sequentially("NOTHING mu")
    expect_rows(page, NONE.text)
    press(page, ">", "Enter")
    expect(page.locator("#found")).to_have_text("No answers here.")
    expect_counts(page, 3, 1, 1)


def test_a_correction_is_made_in_place_and_can_be_undone(ask, page, tmp_path):
    state = ask("Next stop", answers=ANSWERS)
    press(page, "ArrowRight", "t")
    page.click("#to-review")
    open_row(page, "Bath")
    press(page, "ArrowDown", "b", "Enter")
    expect(page.locator("#rows button:focus mark")).to_have_attribute("data-label", "B")
    assert list(state.session.answers.values()) == [answer("🚂🚂 to [Bath|B]"), *ANSWERS[1:]]

    press(page, "ArrowUp", "ArrowUp", "Enter")
    assert sentence(page) == NOON.text
    press(page, "ArrowDown", "Delete", "Escape", "Escape")
    expect(page.locator("#hint")).to_contain_text("drops your edits")
    press(page, "Escape", "Control+z")
    expect(page.locator("#saved")).to_have_text("✓ Correction taken back")
    assert list(state.session.answers.values()) == ANSWERS
    assert labels_in(tmp_path)[BATH.text] == [("Bath", "L")]
    page.click("#to-label")
    assert spans(page) == [("Next", "T")]


def test_a_skip_waits_for_the_guess_and_is_not_accepted_in_passing(ask, page):
    state = ask(answers=[SKIP])
    page.click("#to-review")
    page.click("#rows button")
    expect(page.locator("#waiting")).to_contain_text("guess")
    press(page, "Enter", "Enter")
    with state.changed:
        state.queue.add_guesses([marked("Go to [Rye|L]")])
    assert spans(page) == [("Rye", "L")]
    press(page, "Enter")
    expect(page.locator("#hint")).to_contain_text("You had skipped")
    assert list(state.session.answers.values()) == [SKIP]
    press(page, "Enter")
    expect_counts(page, 1, 0, 0)
    assert state.session.accepted() == [answer("Go to [Rye|L]")]


def test_a_correction_does_not_overwrite_one_from_another_tab(ask, page):
    state = ask(answers=[BATH])
    page.click("#to-review")
    open_row(page, "Bath")
    state.correct(theirs := answer("🚂🚂 to [Bath|B]"), BATH.revision, "another")
    word(page, "to").click()
    press(page, "g", "Enter")
    expect(page.locator("#error")).to_contain_text("Not saved")
    expect(page.locator("#rows mark")).to_have_attribute("data-label", "B")
    assert state.session.accepted() == [theirs]


def test_of_ten_thousand_answers_only_a_screenful_is_sent(ask, page):
    ask(answers=[answer(f"Flat {number}. in [Bath|L]") for number in range(10_000)])
    page.click("#to-review")
    expect(page.locator("#found")).to_contain_text("10,000 answers")
    expect(page.locator("#rows li")).to_have_count(50)
    page.click("#more")
    expect(page.locator("#rows li")).to_have_count(100)
    page.get_by_label("Search").fill("flat 17.")
    expect_rows(page, "Flat 17. in Bath")
