"""Keeping the held-out texts, and near copies of them, out of all training."""

import re
from functools import cache

from corpora import est, own, public, reports
from corpora.locations import corpus_path

_NGRAM = 8


def is_held_out(text: str) -> bool:
    """Whether a text is a held-out one, or shares half of its 8-grams with them."""
    whole, known = _held_out()
    ngrams = _ngrams(text)
    return letters(text) in whole or (bool(ngrams) and 2 * len(ngrams & known) >= len(ngrams))


def letters(text: str) -> str:
    """A text without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", text.lower())


@cache
def _held_out() -> tuple[set[str], set[int]]:
    parts = "dev", "test"
    records = [
        *est.read_est(*parts),
        *public.read_wikiwars(*parts),
        *public.read_wikigold(*parts),
        *public.read_wnut(*parts),
        *public.read_uner(*parts),
        *(record for name in own.PROBES for record in own.read_probes(name)),
    ]
    documents = [
        *(article.text for article in reports.read_geovirus(*parts)),
        *reports.storm_narratives(*parts),
    ]
    records += [passage for text in documents for passage in reports.passages(text)]
    texts = [record.text for record in records]
    # The resolvers are scored on these. MASC has some of the same newspaper articles.
    for path in [*corpus_path("tempeval3").rglob("*.tml"), corpus_path("geoparsing/GWN.xml")]:
        texts.append(re.sub(r"<[^>]*>", "", path.read_text("utf8")))
    return set(map(letters, texts)), set().union(*map(_ngrams, texts))


def _ngrams(text: str) -> set[int]:
    words = re.findall(r"\w+", text.lower())
    return {hash(tuple(words[i : i + _NGRAM])) for i in range(len(words) - _NGRAM + 1)}
