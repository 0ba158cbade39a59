"""The grammar alone: it is given the marked spans, and must find the marked phrases."""

import numpy as np
import pytest

from comparison.measures import _bare, core
from corpora.anchors import read_anchors
from corpora.own import read_own
from spacy_st.features.sentences import Sentences
from spacy_st.fhmm.ensemble import Spans
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline
from spacy_st.labels import LABELS
from spacy_st.model import file
from spacy_st.phrases.grammar import find_phrases
from spacy_st.phrases.phrase import PHRASE_LABELS, Part, Phrase
from spacy_st.phrases.recovery import bare_phrase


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
        "{place:[the city|UL] of [Italy|L], [TX|L]}",
        "{place:[in|G] [the town|UL] of [Delaware|L], [Ohio|L]}",
        "{place:[in|G] [Lebanon|L], [Ohio|L]} and {place:[Peru|L], [IN|L]}",
        "{place:[Mexico|L]}, {place:[Texas|L]} and {place:[Ohio|L]}",
        "{place:[Texas|L]}, {place:[Ohio|L]}",
        "{place:[5 miles east|G], [2 miles south of|G] [Ely|L]}",
        "{place:[two miles north|G] and [one mile west of|G] the [Thames|L]}",
        "{place:[3 km N|G], then [1 km E of|G] [the mill|UB]}",
        "{place:[6 km SW|G]. [of|G] [Ely|L]}",
        "We went {place:[north|G]}, {place:[south|G]} and {place:[east|G]}",
        "It lies {place:[5 miles east|G]}, {place:[near|G] [Ely|L]}",
        "{place:[Reno|L], [NV|L], [89502|L]-[1187|L]}",
        "{place:[19 Elm Dr|ST] #[305|ST] [Fargo|L] [ND 58102|L]}",
        "{place:[Salem|L], [ORE|L]., [USA|L]}",
        "We saw {place:[Ohio|L]}. {place:[Utah|L]} came next",
        "{place:[Spain|L]}, {place:[West Germany|L]}, {place:[Italy|L]} and {place:[Peru|L]}",
        "{place:[Siam|L]}, {place:[China|L]}",
        "{place:[England|L]}, {place:[Scotland|L]}",
        "{place:[Ruritania|L]}, {place:[France|L]} and {place:[Spain|L]}",
        "{place:[Ruritania|L]}, {place:[Elbonia|L]}, {place:[France|L]} and {place:[Spain|L]}",
        "{place:[Spain|L]}, {place:[Ruritania|L]}, {place:[France|L]}",
        "{place:[Ely|L], [Wales|L]}, {place:[Vik|L], [Iceland|L]} and {place:[Pau|L], [France|L]}",
        "{place:[Paris|L], [France|L]} and {place:[Spain|L]}",
        "{place:[Reno|L], [NV 89502|L]-1187} and {place:[Ely|L], [NV|L] 89301-2207}",
        "{place:[in|G] [NV|L]} 12000 people voted",
        "{place:[310 Birch Ave|ST] Unit 4 [Tacoma|L]} or {place:[9 Elm St|ST], Apt. 2B, [Ely|L]}",
        "{time:[between|T] [May 4|D] and [May 9|D]} and {time:[June|D]}",
        "{place:[between|G] the [Alps|L] and the [Po|L]}",
        "They live {place:[nearby|G]}. {place:[Oslo|L]} is far",
    ],
)
def test_rules(nlp, marked):
    record = parse_inline(marked)
    assert phrases(nlp, record) == (record.phrases or [])


@pytest.mark.parametrize(
    "marked, relation, anchor, anchors",
    [
        ("[5 km north of|G] [Ely|L], [Nevada|L]", "5 km north of", "Ely, Nevada", ["Ely, Nevada"]),
        ("[south of|G] the [Alps|L]", "south of", "Alps", ["Alps"]),
        ("[three weeks ago|T]", "three weeks ago", "", []),
        ("[Oslo|L]", "", "Oslo", ["Oslo"]),
        ("[on|T] [Monday|D] [night|T]", "on", "Monday", ["Monday"]),
        ("[near|G] [Ely|L] [in|G] [Nevada|L]", "near", "Ely in Nevada", ["Ely", "Nevada"]),
        ("[between|G] [Bath|L] [and|G] [Wells|L]", "between", "Bath and Wells", ["Bath", "Wells"]),
        (
            "[in|G] [the village|UL] of [Alden|L], [NY|L]",
            "in the village of",
            "Alden, NY",
            ["Alden, NY"],
        ),
        ("[in|G] [the town|UL] [of|G] [Ely|L]", "in the town of", "Ely", ["Ely"]),
        ("[at|G] [a farm|UB] [near|G] [Ely|L]", "at", "a farm near Ely", ["a farm", "Ely"]),
    ],
)
def test_relation_and_anchors(nlp, marked, relation, anchor, anchors):
    doc, ((start, end, _, _, relation_end),) = join(nlp, parse_inline(marked))
    ents = [Part(e.start_char, e.end_char, e.label_, None) for e in doc.ents]
    extent = Part(ents[0].start, ents[-1].end, "PLACE", None)
    phrase = Phrase(*extent, tuple(ents), doc[start:relation_end].end_char)
    assert (start, end) == (0, len(doc))
    assert bare_phrase(extent, ents, doc.text) == phrase
    assert [doc.text[slice(*extent)] for extent in phrase.anchors] == anchors
    record = phrase.record(doc.text)
    assert (record["relation"] or "", record["anchor"] or "") == (relation, anchor)


@pytest.mark.parametrize("calibration, score", [(None, 0.5), ([[2, 1], [1, 0]], 0.5471)])
def test_the_score_of_a_phrase(nlp, calibration, score):
    sentences = Sentences.of([nlp.make_doc("near Oslo")], file.bundled().lexicon)
    spans = Spans(np.array([[0, 1, 0], [1, 2, 1]], np.int32), np.array([0.8, 0.5], np.float32))
    table = calibration and np.array(calibration, np.float32)
    found = find_phrases(sentences, spans, ("G", "L"), table)
    assert found.phrase_scores.tolist() == [pytest.approx(score, abs=1e-4)]


def test_relations_and_anchors_agree_with_those_marked_apart_from_the_rules(nlp):
    structures, agree = read_anchors(), []
    for record in read_own("dev"):
        for mark in record.phrases:
            if structure := structures.get(record.text[mark.start : mark.end]):
                spans = [Part(*span, None) for span in record.spans]
                phrase = bare_phrase(Part(*mark, None), spans, record.text)
                anchors = [record.text[slice(*extent)] for extent in phrase.anchors]
                agree.append(_bare(anchors) == _bare(structure[1]))
    assert sum(agree) > 0.97 * len(agree) > 300


def test_the_grammar_finds_the_phrases_of_our_dev_part(nlp):
    held = [
        core(record.text, mark) in [core(record.text, type(mark)(*p)) for p in phrases(nlp, record)]
        for record in read_own("dev")
        for mark in record.phrases
    ]
    assert np.mean(held) > 0.96
