"""What the benchmark tags: real text if the corpora are there, and otherwise our own sentences."""

import random
from xml.etree import ElementTree

from corpora import est, own
from corpora.locations import corpus_path, has_corpus
from corpora.prose import read_prose

_ARTICLE_CHARACTERS = 8000


def has_real_text() -> bool:
    return has_corpus("est") and has_corpus("prose")


def snippets(count: int) -> list[str]:
    """Search snippets of about thirty tokens."""
    if has_real_text():
        return random.Random(0).sample(list(dict.fromkeys(est.read_pool())), count)
    sentences, rng = _own_sentences(), random.Random(0)
    return [" ".join(rng.sample(sentences, 2)) for _ in range(count)]


def articles(count: int) -> list[str]:
    """Stretches of running text, from travel guides, Wikipedia, news and mixed genres."""
    sources = read_prose().values() if has_real_text() else [_own_sentences() * 4]
    stretches = []
    for passages in sources:
        stretch = ""
        for passage in passages:
            stretch += f"{passage} "
            if len(stretch) >= _ARTICLE_CHARACTERS:
                stretches.append(stretch)
                stretch = ""
    return random.Random(0).sample(stretches, count)


def news() -> list[str]:
    """Whole articles of local and world news. Only their text is read."""
    if not has_corpus("geoparsing"):
        return articles(240)
    roots = (ElementTree.parse(path) for path in sorted(corpus_path("geoparsing").glob("*.xml")))
    found = (article.findtext("text") for root in roots for article in root.iter("article"))
    distinct = list(dict.fromkeys(text for text in found if text))
    return random.Random(0).sample(distinct, len(distinct))


def _own_sentences() -> list[str]:
    return [record.text for record in own.read_own("train")]
