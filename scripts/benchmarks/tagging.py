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
from spacy_st.component.prediction import predict
from spacy_st.model import file

from . import texts

Tag = Callable[[list[Doc]], Iterable[Any]]

OURS, COLD, THREADS = "st_tagger", "st_tagger, cold cache", "st_tagger, two threads"
CRFSUITE, NER, TOKENIZER = "CRFsuite", "en_core_web_sm ner", "tokenizer"
ROUNDS = 7
_SNIPPETS, _ARTICLES = 2000, 40  # In a round: about 60,000 tokens of each.
_NER_SHARE = 8  # It is too slow for more than every eighth document.
_BATCH = 1000  # What `nlp.pipe` passes by default.


def measure_tagging(crfsuite: peers.CRFsuite) -> dict[str, Any]:
    return {
        "snippets": _compare(texts.snippets(_SNIPPETS * (ROUNDS + 1)), crfsuite),
        "articles": _compare(texts.articles(_ARTICLES * (ROUNDS + 1)), crfsuite),
    }


def measure_length() -> dict[str, Any]:
    """Time for each token in ten documents of 90,000 characters, and in the same text as one."""
    nlp, tag = spacy.blank("en"), _ours()
    running = "".join(texts.articles(120))[:900_000]
    results = {}
    for name, text in (("sentences", running), ("no_ends", re.sub(r"[.!?\n]", ",", running))):
        parts = [text[first : first + 90_000] for first in range(0, len(text), 90_000)]
        times = [[1e6 / _speed(tag, nlp, some) for some in (parts, [text])] for _ in range(ROUNDS)]
        results[name] = {
            "short_microseconds": statistics.median(short for short, _ in times),
            "long_microseconds": statistics.median(long for _, long in times),
            "ratio": statistics.median(long / short for short, long in times),
        }
    return results


def _compare(all_texts: list[str], crfsuite: peers.CRFsuite) -> dict[str, Any]:
    """The systems take turns on each round's new texts, and the first round only warms them up."""
    nlp, small = spacy.blank("en"), peers.small_english()
    systems = {OURS: _ours(), THREADS: _ours(n_threads=2), CRFSUITE: crfsuite.pipe}
    systems["CRFsuite, cached features"] = partial(crfsuite.pipe, with_cache=True)
    rounds = []
    for number in range(ROUNDS + 1):
        own = all_texts[number :: ROUNDS + 1]
        speeds = {TOKENIZER: _tokenizer_speed(nlp, own)}
        speeds |= {name: _speed(tag, nlp, own) for name, tag in systems.items()}
        speeds[COLD] = _speed(_cold(), nlp, own)
        if small:
            ner: Any = small.get_pipe("ner")
            speeds[NER] = _speed(ner.pipe, small, own[::_NER_SHARE])
        rounds.append(speeds)
    del rounds[0]
    return {
        name: {
            "tokens_per_second": statistics.median(speeds[name] for speeds in rounds),
            "ours_is_faster_by": statistics.median(
                speeds[OURS] / speeds[name] for speeds in rounds
            ),
        }
        for name in rounds[0]
    }


def _ours(n_threads: int = 1) -> Tag:
    tagger: Any = spacy.blank("en").add_pipe("st_tagger", config={"n_threads": n_threads})
    return partial(tagger.pipe, batch_size=_BATCH)


def _cold() -> Tag:
    """A copy of the lexicon starts with no word in its cache."""
    model = replace(file.bundled(), lexicon=replace(file.bundled().lexicon))
    tagger: Any = spacy.blank("en").add_pipe("st_tagger")
    return lambda docs: [tagger.set_annotations(docs, predict(model, docs, "bps", 1))]


def _speed(tag: Tag, nlp: Language, some: list[str]) -> float:
    docs = [nlp.make_doc(text) for text in some]
    return sum(map(len, docs)) / _seconds(lambda: deque(tag(docs), maxlen=0))


def _tokenizer_speed(nlp: Language, some: list[str]) -> float:
    lengths: list[int] = []
    seconds = _seconds(lambda: lengths.extend(len(nlp.make_doc(text)) for text in some))
    return sum(lengths) / seconds


def _seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start
