"""In Chromium, the page saves nothing by accident, and shows each sentence as it is."""

import re
from dataclasses import replace

import pytest
from labelling.pages import answer, expect_counts, marked, press, sentence, spans, word
from playwright.sync_api import expect

NARROW = {"width": 360, "height": 640}
MANY = [f"Stop {number} is [near|G] [Bath|L]" for number in range(8)]
PART = replace(marked("[Today|T] we drove [to|G] [Bath|L]"), unknown=[(0, 14)])


def settle(page):
    """Wait for a reply that was asked for after any answer that the page has sent."""
    page.evaluate("fetch('/state').then((reply) => reply.json())")


@pytest.mark.parametrize(
    ("size", "scrolled"),
    [({"width": 1200, "height": 700}, "#guidelines"), (NARROW, "html")],
)
def test_space_scrolls_and_does_not_skip(ask, page, size, scrolled):
    page.set_viewport_size(size)
    state = ask(*MANY)
    press(page, "Space")
    expect(page.locator(scrolled)).not_to_have_js_property("scrollTop", 0)
    page.locator("#guidelines h2").first.click()
    press(page, "Space")
    settle(page)
    assert not state.session.answers


def test_enter_does_what_is_printed_whichever_button_has_the_focus(ask, page):
    state = ask(*MANY)
    press(page, "ArrowDown", "t")
    page.focus("#accept")
    press(page, "Tab")
    expect(page.locator("#skip")).to_be_focused()
    press(page, "Enter")
    expect_counts(page, 1, 0, 7)
    assert state.session.accepted() == [answer("Stop 0 is [near|T] [Bath|L]")]
    # With no edit to go by, the person may have meant either.
    page.focus("#skip")
    press(page, "Enter")
    expect(page.locator("#hint")).to_contain_text("Space presses")
    press(page, "Space")
    expect_counts(page, 1, 1, 6)


@pytest.mark.parametrize(("key", "focus"), [("Enter", "#accept"), ("Enter", "body"), (">", "body")])
def test_a_held_key_answers_one_sentence(ask, page, key, focus):
    state = ask(*MANY)
    page.focus(focus)
    page.keyboard.down(key)
    expect(page.locator("#left")).to_have_text("7")
    for _ in range(6):
        page.focus(focus)
        page.keyboard.down(key)
        settle(page)
    assert len(state.session.answers) == 1


def test_a_double_click_answers_one_sentence(ask, page):
    state = ask(*MANY)
    page.dblclick("#accept", delay=150)
    expect(page.locator("#left")).to_have_text("7")
    settle(page)
    assert len(state.session.answers) == 1


def test_skipping_an_edited_sentence_asks_first(ask, page):
    state = ask(*MANY)
    press(page, "ArrowDown", "t", ">")
    expect(page.locator("#hint")).to_contain_text("drops your labels")
    assert not state.session.answers
    press(page, ">")
    expect_counts(page, 0, 1, 7)


def test_the_label_letter_selects_its_span_and_only_the_cross_removes_it(ask, page):
    ask(*MANY)
    page.click(".tag[data-label=L]")
    expect(page.locator(".selected")).to_have_text("Bath")
    assert spans(page) == [("near", "G"), ("Bath", "L")]
    page.get_by_title("Remove L").click()
    assert spans(page) == [("near", "G")]


def test_spans_of_one_label_are_joined_by_a_button_or_a_key(ask, page):
    ask("[to|G] [New|L] York City")
    word(page, "York").click()
    press(page, "l")
    expect(page.locator("#hint")).to_contain_text("Press + to join")
    page.get_by_title("Join with the next span").click()
    assert spans(page) == [("to", "G"), ("New York", "L")]
    word(page, "City").click()
    press(page, "l", "+")
    assert spans(page) == [("to", "G"), ("New York City", "L")]


def test_the_arrows_pass_over_faded_spans_and_undo_brings_them_back(ask, page):
    state = ask(PART, "Next")
    press(page, "ArrowDown")
    expect(page.locator(".selected")).to_have_text("to")
    press(page, "t", "Enter")
    expect_counts(page, 1, 0, 1)
    press(page, "Control+z")
    expect(page.locator("mark.unasked")).to_have_text("Today")
    page.click("#whole")
    press(page, "Enter")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    assert state.session.accepted() == [answer("[Today|T] we drove [to|T] [Bath|L]")]


def test_walking_back_and_forth_does_not_accept_a_skip(ask, page):
    state = ask(*MANY)
    for key, left in (">", 7), ("Enter", 6), ("Control+z", 7), ("Control+z", 8):
        press(page, key)
        expect(page.locator("#left")).to_have_text(str(left))
    press(page, "Enter")
    expect(page.locator("#hint")).to_contain_text("You had skipped")
    assert not state.session.answers and spans(page) == [("near", "G"), ("Bath", "L")]


def test_a_tab_undoes_only_its_own_answers_and_hears_when_they_are_changed(ask, page):
    state = ask(*MANY)
    press(page, "Enter")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    other = page.context.new_page()
    other.goto(page.url)
    sentence(other)
    press(other, "Control+z")
    expect(other.locator("#error")).to_contain_text("another tab")
    press(other, ">")
    expect_counts(other, 1, 1, 6)
    press(page, "Enter")
    expect(page.locator("#error")).to_contain_text("answered in another tab")
    page.reload()
    sentence(page)
    press(page, "Control+z")
    expect_counts(page, 0, 1, 7)
    assert [item.text for item in state.session.answers.values()] == [marked(MANY[1]).text]

    press(page, "Enter")
    expect(page.locator("#saved")).to_have_text("✓ Saved")
    other.click("#to-review")
    other.locator("#rows button", has_text="Stop 0").click()
    sentence(other)
    press(other, "ArrowDown", "Delete", "Enter")
    expect(page.locator("#error")).to_contain_text("changed or taken back in another tab")
    expect(page.locator("#saved")).to_be_empty()


def from_left_to_right(page, selector):
    """The words of the first such element, in the order in which they are drawn."""
    return page.locator(selector).first.evaluate(
        """(line) => {
          const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT), words = [];
          while (walker.nextNode()) for (const found of walker.currentNode.data.matchAll(/\\S+/g)) {
            const range = new Range();
            range.setStart(walker.currentNode, found.index);
            range.setEnd(walker.currentNode, found.index + found[0].length);
            words.push([range.getBoundingClientRect().left, found[0]]);
          }
          return words.sort((a, b) => a[0] - b[0]).map(([, text]) => text);
        }"""
    )


@pytest.mark.parametrize(
    ("words", "drawn"),
    [
        (["תל", "אביב", "is", "by", "the", "sea"], [1, 0, 2, 3, 4, 5]),
        (["we", "saw", "مدينة", "نصر", "in", "May"], [0, 1, 3, 2, 4, 5]),
        (["New", "York", "هي", "مدينة", "كبيرة"], [4, 3, 2, 0, 1]),
    ],
)
def test_words_keep_their_order_in_either_direction_when_labelled(ask, page, words, drawn):
    ask(" ".join(words))
    expected = [words[index] for index in drawn]
    assert from_left_to_right(page, "#sentence") == expected
    for text, key in zip(words, "lgtdop", strict=False):
        word(page, text).click()
        press(page, key)
        assert from_left_to_right(page, "#sentence") == expected
        # A span is drawn in one piece, so its label is beside its word.
        assert page.locator("#sentence mark").last.bounding_box()["width"] < (
            word(page, text).bounding_box()["width"] + 90
        )
    press(page, "Enter")
    expect_counts(page, 1, 0, 0)
    page.click("#to-review")
    assert from_left_to_right(page, "#rows .line") == expected


def test_accept_is_in_sight_at_360_pixels(ask, page):
    page.set_viewport_size(NARROW)
    ask("We drove [to|G] [Bath|L] and on. " * 20 + "x" * 80)
    expect(page.locator("#accept")).to_be_in_viewport(ratio=1)
    expect(page.locator(".token").first).to_be_in_viewport(ratio=1)
    expect(page.locator("html")).to_have_js_property("scrollWidth", NARROW["width"])


def test_a_sentence_whose_end_is_hidden_is_scrolled_to_before_it_is_accepted(ask, page):
    page.set_viewport_size(NARROW)
    state = ask("We drove [to|G] [Bath|L] and on. " * 20)
    press(page, "Enter")
    expect(page.locator(".token").last).to_be_in_viewport(ratio=1)
    settle(page)
    assert not state.session.answers
    press(page, "Enter")
    expect_counts(page, 1, 0, 0)


def luminance(color):
    channels = [int(number) / 255 for number in re.findall(r"\d+", color)[:3]]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return sum(weight * c for weight, c in zip((0.2126, 0.7152, 0.0722), linear, strict=True))


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_faded_words_have_the_contrast_that_wcag_asks_for(ask, page, scheme):
    page.emulate_media(color_scheme=scheme)
    ask(PART)
    card = page.locator("#work").evaluate("(node) => getComputedStyle(node).backgroundColor")
    for node in page.locator("#sentence .unasked").all():
        expect(node).to_have_css("opacity", "1")
        expect(node).to_have_css("background-color", "rgba(0, 0, 0, 0)")
        ink = node.evaluate("(node) => getComputedStyle(node).color")
        darker, lighter = sorted(map(luminance, (ink, card)))
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5
