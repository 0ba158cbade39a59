import numpy as np
import pytest

from spacy_st.active.selection import LONGEST_PART, OVERHEAD, diverse_batch, rank, uncertain_parts
from spacy_st.fhmm.ensemble import Ensemble
from spacy_st.fhmm.member import FHMM
from spacy_st.fhmm.sequences import Sequences, bounds_of
from spacy_st.fhmm.states import StateGraph

GRAPH = StateGraph(("X",), "io")


def words_of(text):
    return np.array([ord(letter) for letter in text], np.int32)


def ranked(*texts, partial=False):
    """Each letter is a word. The model is sure of the small ones, and torn over capitals."""
    member = FHMM.untrained(GRAPH, 1, 128)
    member.weights[ord("a") :, 0] = 20
    words = words_of("".join(texts))
    pool = Sequences(words[:, None].copy(), bounds_of([len(text) for text in texts]))
    return rank(Ensemble.of(GRAPH, [member]), pool, partial=partial), words


def test_sentences_rank_by_uncertainty_for_each_token():
    ranking, _ = ranked("abc", "ABCdefghijklmnopqr", "ABc")
    assert ranking.order.tolist() == [2, 1, 0]
    assert ranking.parts.tolist() == [[0, 3], [0, 18], [0, 3]]
    assert ranking.utilities == pytest.approx(
        [0, 3 / (18 + OVERHEAD), 2 / (3 + OVERHEAD)], abs=1e-5
    )


def test_a_long_sentence_can_have_the_best_part():
    ranking, _ = ranked("ABc", "defgABCDhijklmnopQr", partial=True)
    assert ranking.order.tolist() == [1, 0]
    assert ranking.parts.tolist() == [[0, 2], [4, 8]]


def test_parts_agree_with_trying_every_one():
    rng = np.random.default_rng(0)
    bounds = bounds_of(rng.integers(0, 20, 60))
    uncertainties = rng.random(bounds[-1], np.float32) ** 3
    for first, end, part in zip(
        bounds, bounds[1:], uncertain_parts(uncertainties, bounds), strict=False
    ):
        own = uncertainties[first:end]
        worth = {
            (start, stop): own[start:stop].sum() / (stop - start + OVERHEAD)
            for start in range(len(own))
            for stop in range(start + 1, min(start + LONGEST_PART, len(own)) + 1)
        }
        assert tuple(part) == max(worth, key=worth.get, default=(0, 0))


@pytest.mark.parametrize("second, batch", [("aABbefg", [0, 2]), ("eABfghi", [0, 1])])
def test_uncertainty_about_a_word_counts_once_between_the_same_neighbours(second, batch):
    ranking, words = ranked("aABbc", second, "jkClmn")
    assert ranking.order.tolist() == [0, 1, 2]
    assert diverse_batch(ranking, words, 2) == batch


def test_a_near_duplicate_comes_last():
    ranking, words = ranked("ABcdefghij", "ABcdefghiK", "zyx")
    assert diverse_batch(ranking, words, 2) == [1, 2]
    assert diverse_batch(ranking, words, 5) == [1, 2, 0]


@pytest.mark.parametrize("partial", [False, True])
def test_a_near_duplicate_of_an_answer_is_passed_over(partial):
    ranking, words = ranked("aBCDefghij", "klmnoPqrst", partial=partial)
    assert diverse_batch(ranking, words, 1) == [0]
    assert diverse_batch(ranking, words, 1, [words_of("aBCDefghiz")]) == [1]


@pytest.mark.parametrize("partial", [False, True])
def test_an_empty_pool_gives_an_empty_batch(partial):
    assert diverse_batch(*ranked(partial=partial), 3) == []
