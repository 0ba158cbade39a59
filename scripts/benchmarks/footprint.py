"""Start-up time and memory, each measured in a process of its own."""

import statistics
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import psutil
import spacy
from spacy.tokens import Doc
from spacy.vocab import Vocab

_STARTS = 5
_BATCH_DOCS, _DOC_TOKENS = 100, 1000


def measure_start() -> dict[str, float]:
    """`add_pipe` and the first call, on top of a blank pipeline that has already run."""
    runs = [_in_new_process(_start) for _ in range(_STARTS)]
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def measure_new_words(tokens: int = 10_000_000) -> dict[str, float]:
    """Memory after a tenth of the tokens and after all, when no word ever comes twice."""
    return _in_new_process(_tag_new_words, tokens)


def _in_new_process(work: Callable[..., dict[str, float]], *arguments: Any) -> dict[str, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _megabytes() -> float:
    return psutil.Process().memory_info().rss / 1e6


def _start() -> dict[str, float]:
    text = "Ann parked west of Boston 3 days before National Day."
    nlp = spacy.blank("en")
    nlp(text)
    before, start = _megabytes(), time.perf_counter()
    nlp.add_pipe("st_tagger")
    nlp(text)
    return {"seconds": time.perf_counter() - start, "megabytes": _megabytes() - before}


def _tag_new_words(tokens: int) -> dict[str, float]:
    tagger = spacy.blank("en").add_pipe("st_tagger")
    letters = str.maketrans("0123456789", "ghijklmnop")
    sizes = []
    for first in range(0, tokens, _BATCH_DOCS * _DOC_TOKENS):
        vocab = Vocab()  # spaCy's own vocabulary would grow, and is not ours to measure.
        for start in range(first, first + _BATCH_DOCS * _DOC_TOKENS, _DOC_TOKENS):
            words = " ".join(f"{n:x}" for n in range(start, start + _DOC_TOKENS)).translate(letters)
            tagger(Doc(vocab, words.split()))
        sizes.append(_megabytes())
    return {"tokens": tokens, "early_megabytes": sizes[len(sizes) // 10], "megabytes": sizes[-1]}
