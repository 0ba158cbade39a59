import textwrap

import pytest

from corpora.own import read_own
from spacy_st.features.sentences import Sentences
from spacy_st.model import file


def sentences(nlp, text):
    docs = [nlp.make_doc(text)]
    cut = Sentences.of(docs, file.bundled().lexicon)
    return [cut.span(docs, *pair).text for pair in zip(cut.bounds, cut.bounds[1:], strict=False)]


@pytest.mark.parametrize("line_break", ["\n", "\r\n", " \n  "])
@pytest.mark.parametrize(
    "lines",
    [
        ["Boston", "Paris", "Oslo", "Rome", "Denver"],
        ["New York", "Los Angeles"],
        ["boston", "paris", "oslo"],
        ["BOSTON", "PARIS"],
        ["3 March 2020", "4 April 2021", "May 5", "2022-01-07"],
        ["Monday, June 3, 2019", "Tuesday, June 4, 2019"],
        ["Gary, IN", "Salem, OR", "Washington, D.C."],
        ["Boston,", "Paris,", "Oslo"],
        ["- Boston", "- Paris"],
        ["1. Boston", "2. Paris"],
        ["12 miles north of Duluth", "3 miles east of Ely"],
        ["next week", "tomorrow", "last night"],
        ["We will visit these:", "Boston", "Paris"],
        ["Places that we visited", "Boston", "Paris", "Oslo", "All of them were cold and wet."],
        ["9 Elm Road\nDayton, OH 45402", "4 Oak Lane\nReno, NV 89502"],
    ],
)
def test_each_item_of_a_list_is_a_sentence(nlp, lines, line_break):
    assert sentences(nlp, line_break.join(lines) + line_break) == lines


def test_a_list_gives_a_phrase_for_each_line(nlp):
    lines = ["Boston", "Paris", "Oslo", "Rome", "Denver", "3 March 2020", "4 April 2021"]
    assert [phrase.text for phrase in nlp("\n".join(lines))._.st_phrases] == lines


@pytest.mark.parametrize("width", [20, 30, 45, 72])
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
def test_wrapped_prose_is_cut_as_if_it_were_not_wrapped(nlp, width, case):
    texts = [case(record.text) for record in read_own("dev") if record.text.endswith(".")]
    wrapped = [
        textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False) for text in texts
    ]
    same = [
        len(sentences(nlp, text)) == len(sentences(nlp, lines))
        for text, lines in zip(texts, wrapped, strict=True)
    ]
    assert sum(same) >= len(same) * (1 if width > 40 else 0.98)
