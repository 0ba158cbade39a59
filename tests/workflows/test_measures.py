import pytest

from comparison import measures, peers, reports
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline


@pytest.fixture
def pair(nlp):
    return lambda gold, guess: [(parse_inline(gold), to_doc(nlp, parse_inline(guess)))]


def test_table_10_by_token_and_by_span(pair):
    table = measures.table10(
        pair("[just west of|G] [Oslo|L] [today|T]", "just [west of|G] [Oslo|L] [today|D]")
    )
    assert table["token"]["G"] == {"p": 100, "r": 66.67, "f": 80, "gold": 3}
    assert table["token"]["entities"] == {"p": 50, "r": 100, "f": 66.67, "gold": 1}
    assert table["token"]["all"] == {"p": 75, "r": 60, "f": 66.67, "gold": 5}
    assert table["span"]["all"]["f"] == 33.33


def test_time_expressions_count_by_overlap(pair):
    pairs = pair("[May 1944|TIMEX] , [then|TIMEX] 12", "May [1944|D] , then [12|D]")
    assert reports.overlap(pairs, ["D"]) == {"p": 50, "r": 50}
    assert reports.overlap(pairs, ["T"]) == {"p": 0, "r": 0}


def test_names_count_streets_as_places_and_leave_misc_out(pair):
    pairs = pair(
        "[Ann|PER] [Elm St|LOC] [Irish|MISC] [WTO|ORG]", "[Ann|P] [Elm St|ST] Irish [WTO|L]"
    )
    assert measures.names(pairs)["f"] == 66.67


def test_only_labelled_passages_count_as_errors(pair):
    pairs = pair("[Ann|P] saw [Rome|L] . Oslo", "[Ann|P] saw [Rome|O] . [Oslo|L]")
    pairs[0][0].unknown.append((15, 19))
    assert reports.span_errors(pairs) == {"p": 50, "r": 50, "f": 50, "gold": 2, "errors": 2}


def test_a_name_may_have_its_article_and_possessive(pair):
    pairs = pair("the [WTO|O] and [Ann|P]'s", "[the WTO|O] and [Ann's|P]")
    assert reports.names(pairs)["f"] == 100


def test_calibration_error(nlp):
    text = "We met west of Boston."
    (relation, place), gold = nlp(text).ents, parse_inline("We met west of [Boston|L].")
    scores = relation._.st_score, place._.st_score
    same_bin = min(int(scores[0] * 10), 9) == min(int(scores[1] * 10), 9)
    expected = abs(sum(scores) - 1) / 2 if same_bin else (scores[0] + 1 - scores[1]) / 2
    error = reports.reliability(reports.judged_spans([(gold, nlp(text))]))["error"]
    assert error == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    "marked, holds",
    [
        ("We met {place:west of Boston}.", True),
        ("We met west of {place:Boston}.", False),
        ("We met {time:west of Boston}.", False),
        ("We {none:met} west of Boston.", True),
        ("We met {none:west} of Boston.", False),
    ],
)
def test_marks(nlp, marked, holds):
    record = parse_inline(marked)
    assert measures.marks_held(record, nlp(record.text)) == [holds]


def test_both_ways_of_writing_crfsuites_features_agree(nlp):
    doc = nlp.make_doc("Ann drove 12 miles.")
    features = peers.table4_features(doc)
    assert features == peers.cached_table4_features(doc)
    assert {"w=12", "f-2=Aa", "b0=0 a", "s1=les"} < set(features[2])
