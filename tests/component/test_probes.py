"""The bundled model on sentences that it never saw, and on changes that should not matter."""

import re
import textwrap
import unicodedata
from pathlib import Path

import pytest

from comparison import measures
from corpora import est, own
from corpora.locations import has_corpus
from spacy_st.io.inline import parse_inline

KNOWN_MISSES = Path(__file__).with_name("known-misses.txt").read_text("utf8").splitlines()


def phrases(nlp, text):
    doc = nlp(text)
    return [(span.text, span.label_) for span in doc.spans["spatiotemporal_phrases"]]


def test_the_everyday_probes_that_held_still_hold(nlp):
    pairs = measures.tagged(nlp.pipe, own.read_probes("everyday"))
    missed = {record.text for record, doc in pairs if not all(measures.marks_held(record, doc))}
    assert missed <= set(KNOWN_MISSES)


@pytest.mark.parametrize(
    "name, floor",
    [("everyday", 0.95), ("fresh", 0.94), ("reported", 0.90), ("reported-fresh", 0.88)],
)
def test_the_share_of_marks_that_hold(nlp, name, floor):
    pairs = measures.tagged(nlp.pipe, own.read_probes(name))
    held = [holds for pair in pairs for holds in measures.marks_held(*pair)]
    assert sum(held) / len(held) >= floor


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("'", "’").replace("-", "‑"),
        lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
        lambda text: unicodedata.normalize("NFD", text),
        lambda text: textwrap.fill(text, 17, break_on_hyphens=False),
        str.lower,
        str.upper,
    ],
    ids=["curly", "no-break", "decomposed", "wrapped", "lower", "upper"],
)
def test_typography_and_letter_case(nlp, change):
    def letters(found):
        plain = [(unicodedata.normalize("NFC", text).lower(), label) for text, label in found]
        return [(re.sub(r"\W", "", text), label) for text, label in plain]

    text = "We'll wait two miles south of Montréal on Tuesday evening."
    assert letters(phrases(nlp, change(text))) == [
        ("twomilessouthofmontréal", "PLACE"),
        ("ontuesdayevening", "TIME"),
    ]


def test_changing_a_digit_never_loses_a_date(nlp):
    dates = [f"on {day} March {year}" for day in range(1, 32) for year in (1066, 1987, 2031)]
    dates += [f"at {hour}:{minute:02}" for hour in range(24) for minute in (0, 7, 59)]
    for date in dates:
        assert phrases(nlp, f"The ship sailed {date} with a full crew.") == [(date, "TIME")]


def test_accuracy_on_ests_dev_part(nlp):
    if not has_corpus("est"):
        pytest.skip("needs EST")
    table = measures.table10(measures.tagged(nlp.pipe, est.read_est("dev")))
    assert table["token"]["all"]["f"] > 71
    assert table["span"]["all"]["f"] > 60


def test_a_mark_inside_a_token_holds_if_the_phrase_covers_that_token(nlp):
    marked = "TRACE:{time:2018-02-03 04:05:06} up", "TRACE:2018-02-03 {time:04:05:06} up"
    pairs = measures.tagged(nlp.pipe, [parse_inline(line) for line in marked])
    assert [measures.marks_held(*pair) for pair in pairs] == [[True], [False]]
