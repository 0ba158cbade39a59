import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from corpora.own import read_own
from spacy_st.io.examples import to_examples
from spacy_st.io.inline import parse_inline
from spacy_st.io.labelled import Labelled

DISHES = ["ramen", "paella", "falafel", "goulash", "risotto", "laksa", "borscht", "pierogi"]
FRAMES = [
    "We ate [{}|DISH] [yesterday|T].",
    "She cooked [{}|DISH] [in|G] [Lyon|L].",
    "[{}|DISH] is tasty.",
]
MEALS = [parse_inline(frame.format(dish)) for frame in FRAMES for dish in DISHES]
FAR = "Ann parked west of Boston 3 days before National Day."


def pipeline(model=None, **initialize):
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger", config={"model": model or {}})
    nlp.config["initialize"]["components"]["st_tagger"] = {"start_from": None, **initialize}
    return nlp


def fitted(records, model=None, **initialize):
    nlp = pipeline(model, **initialize)
    nlp.initialize(lambda: to_examples(nlp, records))
    return nlp


def found(nlp, text):
    return [(entity.text, entity.label_) for entity in nlp(text).ents]


def weights(nlp):
    return nlp.get_pipe("st_tagger").to_bytes()


def test_initializing_for_other_components_keeps_the_bundled_weights(nlp):
    other = pipeline()
    other.initialize()
    other.initialize(lambda: [Example.from_dict(other.make_doc("Hi"), {"cats": {"A": 1}})])
    assert weights(other) == weights(nlp)


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"features": "est", "scheme": "io", "order": 2, "quantise": False},
        {"features": "chunk", "scheme": "bceun"},
        {"features": "nlpba", "scheme": "bceun_pre_post"},
        {"features": ["ontonotes", "norm@-1 norm"], "substates": 2, "members": 2},
    ],
)
def test_training_on_ones_own_labels(model, tmp_path):
    trained = fitted(MEALS, model)
    trained.to_disk(tmp_path)
    for nlp in (trained, spacy.load(tmp_path)):
        assert nlp.pipe_labels["st_tagger"] == ["DISH", "G", "L", "T"]
        assert found(nlp, "We ate gnocchi yesterday.") == [("gnocchi", "DISH"), ("yesterday", "T")]


def test_the_same_seed_gives_the_same_model():
    assert weights(fitted(MEALS)) == weights(fitted(MEALS)) != weights(fitted(MEALS, {"seed": 1}))


def test_one_run_does_not_learn_an_example_twice():
    nlp = fitted(MEALS)
    before = weights(nlp)
    assert nlp.update(to_examples(nlp, MEALS)) == {"st_tagger": 0}
    assert weights(nlp) == before
    assert nlp.update(to_examples(nlp, [parse_inline("Try [green tea|DRINK].")]))["st_tagger"] > 0


def test_learning_in_updates_alone():
    nlp = fitted(MEALS, fit=False)
    losses = [nlp.update(to_examples(nlp, MEALS))["st_tagger"] for _ in range(8)]
    assert losses[-1] < losses[0] / 4
    assert found(nlp, "laksa is tasty.") == [("laksa", "DISH")]


def test_updates_add_a_label_to_the_bundled_model_and_spare_other_pipelines(nlp):
    before = found(nlp, FAR)
    learner = pipeline()
    learner.resume_training()
    for _ in range(8):
        learner.update(to_examples(learner, MEALS))
    restored = pipeline().from_bytes(learner.to_bytes())
    assert found(restored, "We ate ramen yesterday.")[0] == ("ramen", "DISH")
    assert found(restored, FAR) == found(pipeline(), FAR) == before
    assert "DISH" not in pipeline().pipe_labels["st_tagger"]


def test_starting_from_the_bundled_model_and_then_a_saved_one(nlp, tmp_path):
    fitted(MEALS, start_from="bundled").to_disk(tmp_path)
    drinks = [parse_inline(f"He drank [{name}|DRINK] slowly.") for name in ("tea", "gin", "ale")]
    later = fitted(drinks, start_from=str(tmp_path))
    assert found(later, "He drank gin slowly.") == [("gin", "DRINK")]
    assert found(later, "paella is tasty.") == [("paella", "DISH")]
    assert found(later, FAR) == found(nlp, FAR)


def test_unlabelled_tokens_are_not_taken_as_outside():
    unread = [Labelled(record.text, unknown=[(0, len(record.text))]) for record in MEALS]
    assert found(fitted(MEALS + unread * 5), "ramen is tasty.") == [("ramen", "DISH")]


def test_gold_with_other_tokens_or_only_a_span_group():
    nlp = pipeline()
    examples = []
    for dish in DISHES:
        gold = Doc(nlp.vocab, ["Eat", f"stir-{dish}", "now"], [True, True, False])
        gold.spans["spatiotemporal"] = [spacy.tokens.Span(gold, 1, 2, "O")]
        examples.append(Example(nlp.make_doc(gold.text), gold))
    nlp.initialize(lambda: examples)
    assert found(nlp, "Eat stir-ramen now") == [("stir-ramen", "O")]


def test_too_many_labels_are_refused():
    records = [parse_inline(f"[word|L{number}]") for number in range(70)]
    with pytest.raises(ValueError, match="70 labels make 141 states"):
        fitted(records, {"order": 2})


def test_scores(nlp):
    records = [parse_inline("[Ann|P] parked {place:[west of|G] [Boston|L]} with [it|T].")]
    scores = nlp.evaluate(to_examples(nlp, records))
    assert (scores["ents_p"], scores["ents_r"]) == (1, 3 / 4)
    assert scores["spans_spatiotemporal_r"] == pytest.approx(2 / 3)
    assert scores["spans_spatiotemporal_phrases_f"] == 1


def test_a_model_from_our_corpus_generalises():
    nlp = fitted(read_own("train")[::5], {"members": 2})
    assert nlp.evaluate(to_examples(nlp, read_own("dev")))["ents_f"] > 0.65


def test_discarding_the_bundled_weights_unasked_gives_a_warning(recwarn):
    fitted(MEALS)
    assert not recwarn
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    with pytest.warns(UserWarning, match='discarding the weights.*start_from = "bundled"'):
        nlp.initialize(lambda: to_examples(nlp, MEALS))


def test_a_setting_that_start_from_overrules_is_reported_and_not_saved(tmp_path):
    with pytest.warns(UserWarning, match="order = 2 has no effect.*has order = 1"):
        fitted(MEALS[:2], {"order": 2}, start_from="bundled", fit=False).to_disk(tmp_path)
    assert spacy.load(tmp_path).config["components"]["st_tagger"]["model"]["order"] == 1


def test_the_config_takes_the_shape_of_the_model_that_it_starts_from(tmp_path, recwarn):
    shape = {"order": 2, "members": 2, "scheme": "io", "features": ["norm", "norm@-1"]}
    fitted(MEALS, shape).to_disk(tmp_path)
    saved = fitted(MEALS, start_from=str(tmp_path)).config["components"]["st_tagger"]["model"]
    assert {name: saved[name] for name in shape} == shape
    assert not recwarn


def test_updating_from_an_iterator():
    from_list, from_iterator = pipeline(), pipeline()
    from_list.get_pipe("st_tagger").update(to_examples(from_list, MEALS))
    from_iterator.get_pipe("st_tagger").update(iter(to_examples(from_iterator, MEALS)))
    assert found(from_iterator, "We ate ramen.") == found(from_list, "We ate ramen.")
    assert "DISH" in from_iterator.pipe_labels["st_tagger"]


def test_concurrent_updates_keep_every_label():
    nlp = fitted(MEALS)
    names = [f"NEW{number}" for number in range(16)]
    batches = [to_examples(nlp, [parse_inline(f"Try [{name}|{name}].")]) for name in names]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(nlp.get_pipe("st_tagger").update, batches))
    finally:
        sys.setswitchinterval(interval)
    assert set(nlp.pipe_labels["st_tagger"]) == {"DISH", "G", "L", "T", *names}


def test_labels_are_kept_when_no_example_has_an_entity():
    plain = [parse_inline("Hello.")]
    assert fitted(plain, labels=["DISH", "L"], fit=False).pipe_labels["st_tagger"] == ["DISH", "L"]
    nlp = fitted(plain, labels=["DISH"])
    assert nlp.pipe_labels["st_tagger"][-1] == "DISH"
    assert ("Boston", "L") in found(nlp, FAR)
