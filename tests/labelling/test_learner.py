import pytest

from spacy_st.io.labelled import Mark
from spacy_st.labelling.answers import Answer, key_of
from spacy_st.labelling.curve import FIRST_CURVE_AT, STEPS, Curve, curve_point
from spacy_st.labelling.disagreement import HeldOutGuess, disagrees, fold_count, guess_held_out
from spacy_st.labelling.learner import ActiveLearner
from spacy_st.labelling.settings import Settings

FRUITS = ["plums", "pears", "figs", "limes", "grapes", "melons", "apples", "lemons", "cherries"]
FRAMES = ["We ate {} with cream.", "She sells {} cheaply.", "Those {} taste sour."]


def about(frame, fruit):
    start = frame.index("{")
    return Answer(frame.format(fruit), (Mark(start, start + len(fruit), "FRUIT"),))


ANSWERS = [about(frame, fruit) for fruit in FRUITS for frame in FRAMES]
TEXTS = [answer.text for answer in ANSWERS]


@pytest.mark.parametrize("start_from", ["nothing", "bundled"])
def test_it_learns_a_new_label_and_asks_only_what_is_open(start_from):
    learner = ActiveLearner(Settings(("FRUIT",), start_from), TEXTS)
    first = learner.questions([], 100)
    assert sorted(question.text for question in first) == sorted(TEXTS)
    assert not any(question.spans for question in first)
    later = learner.questions([*ANSWERS[:-3], Answer(TEXTS[-3], skipped=True)], 100)
    assert {Answer(question.text, tuple(question.spans)) for question in later} == set(ANSWERS[-2:])
    assert learner.questions(ANSWERS, 100) == []


def test_what_it_cannot_guess_comes_first():
    strange = "Quinces and damsons ripen slowly"
    learner = ActiveLearner(Settings(("FRUIT",), "nothing"), [*TEXTS, strange])
    assert learner.questions(ANSWERS[:-6], 1)[0].text == strange


def test_guesses_have_the_offsets_of_their_own_text_and_only_the_sessions_labels():
    texts = ["It rained yesterday. We  parked\nwest of Boston.", "🚗🚗 We parked west of Boston."]
    for question in ActiveLearner(Settings(("G", "L")), texts).questions([], 2):
        found = [(question.text[start:end], label) for start, end, label in question.spans]
        assert found == [("west of", "G"), ("Boston", "L")]


def test_a_part_is_less_than_the_sentence_and_cuts_no_span():
    text = "The old man said that he would park his van west of Boston and then sing us a song."
    (question,) = ActiveLearner(Settings(parts=True), [text]).questions([], 1)
    assert 0 < sum(end - start for start, end in question.unknown) < len(text)
    edges = [edge for stretch in question.unknown for edge in stretch]
    assert not any(start < edge < end for start, end, _ in question.spans for edge in edges)


@pytest.mark.parametrize("parts", [False, True])
def test_texts_without_words_are_asked_about_too(parts):
    texts = ["\u200b", "\0", "...", "🙂", "\ufeff a", "a\r\nb", "x" * 600]
    questions = ActiveLearner(Settings(parts=parts), texts).questions([], 100)
    assert sorted(question.text for question in questions) == sorted(texts)
    for question in questions:
        assert sum(end - start for start, end in question.unknown) < len(question.text)


def test_the_curve_rises_on_answers_that_it_holds_out():
    learner = ActiveLearner(Settings(("FRUIT",), "nothing"), TEXTS)
    first, last = (curve_point(learner, ANSWERS, step) for step in (0, STEPS))
    assert (Curve([], ANSWERS).held_out, first, last[0]) == (5, (0, 0), 22)
    assert last[1] > 70
    # Every fifth answer alone has the label, so nothing that is learnt from shows it.
    unseen = [a if number % 5 == 4 else Answer(a.text) for number, a in enumerate(ANSWERS)]
    assert curve_point(learner, unseen, STEPS) == (22, 0)


def test_the_curve_is_drawn_again_after_any_change_or_a_tenth_more_answers():
    curve = Curve([], ANSWERS[:20])
    outdated = [curve.is_outdated(ANSWERS[:now]) for now in (19, 20, 22, 23)]
    assert outdated == [True, False, False, True]
    assert curve.is_outdated([Answer(TEXTS[0]), *ANSWERS[1:20]])
    assert not Curve([], []).is_outdated(ANSWERS[: FIRST_CURVE_AT - 1])


def test_cross_validation_finds_the_slips_and_puts_them_first():
    learner = ActiveLearner(Settings(("FRUIT",), "nothing"), TEXTS)
    # A model that learnt from these two would repeat them.
    slips = [Answer("We ate dates with cream."), about("{} sells kiwis cheaply.", "She")]
    answers = [*ANSWERS[:10], *slips, *ANSWERS[10:]]
    guesses = {}
    for fold in range(fold_count(len(answers))):
        guesses |= guess_held_out(learner, answers, fold)
    answers.sort(key=lambda answer: -guesses[key_of(answer.text)].surprise)
    assert set(answers[:2]) == set(slips)
    assert all(disagrees(answer, guesses[key_of(answer.text)]) for answer in slips)


@pytest.mark.parametrize(
    ("guess", "expected"),
    [
        ([(0, 3, "L"), (8, 11, "L")], False),
        ([(0, 7, "L")], False),
        ([(0, 3, "G")], True),
        ([(8, 11, "L")], True),
    ],
)
def test_words_that_nobody_vouched_for_make_no_disagreement(guess, expected):
    answer = Answer("Ayr and Rye", (Mark(0, 3, "L"),), ((4, 11),))
    assert disagrees(answer, HeldOutGuess(tuple(Mark(*span) for span in guess), 0)) == expected
