"""Tagging speed: everything after the tokenizer, on documents that no system has seen."""

import gc
import re
import statistics
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

from comparison import peers
from spacy_st.model import file

from . import texts

Tag = Callable[[list[Doc]], Iterable[Any]]

OURS, COLD, THREADS = "st_tagger", "st_tagger, cold cache", "st_tagger, two threads"
CRFSUITE, NER, TOKENIZER = "CRFsuite", "en_core_web_sm ner", "tokenizer"
ROUNDS = 7
NER_SHARE = 8  # It is too slow for more than every eighth document.
_SNIPPETS, _ARTICLES = 2000, 40  # In a round: about 60,000 tokens of each.


def measure_tagging(crfsuite: peers.CRFsuite) -> dict[str, Any]:
    snippets = texts.snippets(2 * _SNIPPETS * (ROUNDS + 1))
    return {
        "snippets": _in_batches(snippets[::2], crfsuite),
        "articles": _in_batches(texts.articles(_ARTICLES * (ROUNDS + 1)), crfsuite),
        "one_snippet_a_call": _one_a_call(snippets[1::2], crfsuite),
    }


def measure_length() -> dict[str, Any]:
    """Time for each token in ten documents of 90,000 characters, and in the same text as one."""
    nlp = _ours()
    running = "".join(texts.articles(120))[:900_000]
    results = {}
    for name, text in (("sentences", running), ("no_ends", re.sub(r"[.!?\n]", ",", running))):
        parts = [text[first : first + 90_000] for first in range(0, len(text), 90_000)]
        times = [
            [1e6 / speed(nlp.pipe, nlp, some) for some in (parts, [text])] for _ in range(ROUNDS)
        ]
        results[name] = {
            "short_microseconds": statistics.median(short for short, _ in times),
            "long_microseconds": statistics.median(long for _, long in times),
            "ratio": statistics.median(long / short for short, long in times),
        }
    return results


def take_turns(
    all_texts: list[str], speeds_of: Callable[[list[str]], dict[str, float]], ours: str = OURS
) -> dict[str, Any]:
    """Time the systems on each round's new texts. The first round only warms them up."""
    rounds = [speeds_of(all_texts[number :: ROUNDS + 1]) for number in range(ROUNDS + 1)][1:]
    return {
        name: {
            "tokens_per_second": statistics.median(speeds[name] for speeds in rounds),
            "ours_is_faster_by": statistics.median(each[ours] / each[name] for each in rounds),
        }
        for name in rounds[0]
    }


def speed(
    tag: Tag, nlp: Language, some: list[str], clock: Callable[[], float] = time.process_time
) -> float:
    """Tokens a second of processor time, on documents that `nlp` has already tokenized."""
    docs = [nlp.make_doc(text) for text in some]
    gc.collect()
    start = clock()
    deque(tag(docs), maxlen=0)
    return sum(map(len, docs)) / (clock() - start)


def ner_alone() -> Language | None:
    if small := peers.small_english():
        small.select_pipes(enable="ner")
    return small


def _in_batches(all_texts: list[str], crfsuite: peers.CRFsuite) -> dict[str, Any]:
    ours, threads, ner = _ours(), _ours(n_threads=2), ner_alone()
    plain, cached, running = _pipeline(crfsuite), _pipeline(crfsuite, True), spacy.blank("en")

    def speeds_of(some: list[str]) -> dict[str, float]:
        new = spacy.blank("en")
        speeds = {
            OURS: speed(ours.pipe, ours, some),
            THREADS: speed(threads.pipe, ours, some, time.perf_counter),
            COLD: speed(_cold(), ours, some),
            CRFSUITE: speed(plain.pipe, ours, some),
            "CRFsuite, cached features": speed(cached.pipe, ours, some),
            TOKENIZER: _tokenizer_speed(running, some),
            "tokenizer, cold": _tokenizer_speed(new, some[: len(some) // 2]),
            "tokenizer, warm": _tokenizer_speed(new, some[: len(some) // 2]),
        }
        return speeds | ({NER: speed(ner.pipe, ner, some[::NER_SHARE])} if ner else {})

    return take_turns(all_texts, speeds_of)


def _one_a_call(all_texts: list[str], crfsuite: peers.CRFsuite) -> dict[str, Any]:
    ours, plain, ner = _ours(), _pipeline(crfsuite), ner_alone()

    def speeds_of(some: list[str]) -> dict[str, float]:
        speeds = {OURS: speed(partial(map, ours), ours, some)}
        speeds[CRFSUITE] = speed(partial(map, plain), ours, some)
        return speeds | ({NER: speed(partial(map, ner), ner, some[::NER_SHARE])} if ner else {})

    return take_turns(all_texts, speeds_of)


def _ours(n_threads: int = 1) -> Language:
    """With caches of its own, so that it does not gain from another pipeline's turn."""
    nlp = spacy.blank("en")
    tagger: Any = nlp.add_pipe("st_tagger", config={"n_threads": n_threads})
    model = file.bundled()
    tagger.model.attrs["weights"].set(replace(model, lexicon=replace(model.lexicon)))
    return nlp


def _cold() -> Tag:
    nlp = _ours()
    nlp("Start.")
    return nlp.pipe


def _pipeline(crfsuite: peers.CRFsuite, with_cache: bool = False) -> Language:
    """CRFsuite as a component, so that it is called as ours is."""
    nlp, name = spacy.blank("en"), f"crfsuite_{id(crfsuite)}_{with_cache}"
    if not Language.has_factory(name):
        Language.component(name, func=lambda doc: next(crfsuite.pipe([doc], with_cache)))
    nlp.add_pipe(name)
    return nlp


def _tokenizer_speed(nlp: Language, some: list[str]) -> float:
    gc.collect()
    start = time.process_time()
    tokens = sum(len(nlp.make_doc(text)) for text in some)
    return tokens / (time.process_time() - start)
