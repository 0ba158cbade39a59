"""The grammar alone: it is given the marked spans, and must find the marked phrases."""

import numpy as np
import pytest

from comparison.measures import core
from corpora.own import read_own
from spacy_st.features.sentences import Sentences
from spacy_st.fhmm.ensemble import Spans
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline
from spacy_st.labels import LABELS
from spacy_st.model import file
from spacy_st.phrases.grammar import find_phrases
from spacy_st.phrases.phrase import PHRASE_LABELS, Part, Phrase


def join(nlp, record):
    doc, labels = to_doc(nlp, record), (*LABELS, "DISH")
    extents = np.array([(e.start, e.end, labels.index(e.label_)) for e in doc.ents], np.int32)
    spans = Spans(extents.reshape(-1, 3), np.ones(len(extents), np.float32))
    return doc, find_phrases(Sentences.of([doc], file.bundled().lexicon), spans, labels).phrases


def phrases(nlp, record):
    doc, rows = join(nlp, record)
    return [(doc[s:e].start_char, doc[s:e].end_char, PHRASE_LABELS[n]) for s, e, n, *_ in rows]


@pytest.mark.parametrize(
    "marked",
    [
        "{place:[south of|G] the [Alps|L]} {time:[in|T] [May|D]}",
        "{place:[at|G] [9 Elm Road|ST], [Dayton|L], [OH 45402|L]}",
        "{place:[Kreuzberg|L], [Berlin|L]} is lively",
        "{place:[Oslo|L]}, {place:[Bergen|L]} and {place:[Bodo|L]}",
        "{place:[Oslo|L]}, {place:[Bergen|L]}, {place:[Molde|L]}, and {place:[Bodo|L]}",
        "If you like {place:[Madrid|L]}, {place:[Lisbon|L]} is near",
        "{place:[Peru|L]}, {place:[Chile|L]}, {place:[Bolivia|L]}",
        "{place:[Reno|L], [Nevada|L]} and {place:[Leon|L], [Spain|L]}",
        "{place:[near|G] [Boston|L]'s [Logan Airport|B]}",
        "{place:[In|G] [Rome|L]} the {place:[Pantheon|B]} stands",
        "{place:[next to|G] [Ann|P]} and {place:[opposite|G] [Tesco|O]}",
        "{time:[on|T] [Monday|D], [June 3|D], [2019|D] [at|T] [3pm|D]}",
        "{time:[1990|D]}, {time:[1995|D]} and {time:[2000|D]}",
        "{time:[Monday|D]}, {time:[Tuesday|D]}",
        "{time:[Monday|D] - [Friday|D]}",
        "{time:[two weeks after|T] the [Olympics|E]}",
        "{time:[two days after|T]} [Ann|P] took it",
        "{time:[Yesterday|T]} [Ann|P] rang",
        "{time:[yesterday|T]} [when|T] she rang",
        "[when|T] she rang [Diwali|E] was over",
        "{place:[near|G]} [ramen|DISH]",
        "They live {place:[nearby|G]}. {place:[Oslo|L]} is far",
    ],
)
def test_rules(nlp, marked):
    record = parse_inline(marked)
    assert phrases(nlp, record) == (record.phrases or [])


@pytest.mark.parametrize(
    "marked, relation, anchor",
    [
        (
            "[12 miles north of|G] [Duluth|L], [Minnesota|L]",
            "12 miles north of",
            "Duluth, Minnesota",
        ),
        ("[south of|G] the [Alps|L]", "south of", "Alps"),
        ("[two blocks away|G]", "two blocks away", ""),
        ("[Oslo|L]", "", "Oslo"),
        ("[on|T] [Friday|D] [evening|T]", "on", "Friday"),
    ],
)
def test_relation_and_anchor(nlp, marked, relation, anchor):
    doc, ((*_, count),) = join(nlp, parse_inline(marked))
    ents = [Part(e.start_char, e.end_char, e.label_, 1.0) for e in doc.ents]
    record = Phrase(ents[0].start, ents[-1].end, "", 1.0, tuple(ents), count).record(doc.text)
    assert (record["relation"] or "", record["anchor"] or "") == (relation, anchor)


def test_the_grammar_finds_the_phrases_of_our_dev_part(nlp):
    held = [
        core(record.text, mark) in [core(record.text, type(mark)(*p)) for p in phrases(nlp, record)]
        for record in read_own("dev")
        for mark in record.phrases
    ]
    assert np.mean(held) > 0.96
