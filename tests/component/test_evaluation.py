import pytest
import spacy
from spacy.scorer import get_ner_prf
from spacy.training import Example

from corpora.own import read_own
from spacy_st.component.evaluation import score_entities
from spacy_st.io.docs import to_doc
from spacy_st.io.inline import parse_inline
from spacy_st.model.segmentation import sentences_of

BLANK = spacy.blank("en")


def f1(gold, predicted, unknown=(), **options):
    record = parse_inline(gold)
    record.unknown = list(unknown)
    units = score_entities([(record, to_doc(BLANK, parse_inline(predicted)))], **options)
    return [counts.figures()["f"] for counts in units.values()]


def test_spans_that_touch_are_apart_unless_read_as_runs():
    pair = "[Oslo|L] [Bergen|L]", "[Oslo Bergen|L]"
    assert f1(*pair) == [100, 0]
    assert f1(*pair, as_runs=True) == [100, 100]


def test_tokens_that_nobody_labelled_do_not_count():
    pair = "[Oslo|L] and Bergen", "[Oslo|L] and [Bergen|L]"
    assert f1(*pair) == [66.67, 66.67]
    assert f1(*pair, unknown=[(5, 15)]) == [100, 100]


def test_the_span_score_is_spacys(nlp):
    records = read_own("dev")[:100]
    examples = [Example(nlp(r.text), to_doc(nlp, r, lambda _: None)) for r in records]
    pairs = zip(records, examples, strict=True)
    whole = [(r, e) for r, e in pairs if len(e.reference.ents) == len(r.spans)]
    ours = score_entities((record, example.predicted) for record, example in whole)["span"]
    theirs = get_ner_prf(example for _, example in whole)
    assert ours.figures()["f"] == pytest.approx(100 * theirs["ents_f"], abs=0.01)


def test_sentences_are_cut_as_the_model_cuts_them():
    texts = [" It rained in Boston. So Dr. Lee stayed\nhome.\n\nThe end\n", "", " ", "One more."]
    cut = [[span.text for span in spans] for spans in sentences_of([*map(BLANK, texts)])]
    assert cut == [
        ["It rained in Boston.", "So Dr. Lee stayed\nhome.", "The end"],
        [],
        [],
        ["One more."],
    ]
