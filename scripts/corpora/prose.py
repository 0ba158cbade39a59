"""Unlabelled running text, cut into passages of a sentence or a few.

Stored offsets refer to these passages, so the cutting uses plain rules that no library can change.
"""

import html
import re
import zipfile
from collections.abc import Iterable, Iterator

from .locations import corpus_path

_SENTENCE_END = re.compile(r"(?<=[a-z)]{4}[.!?]) (?=[A-Z“\"])")
_SPACE_TO_CLOSE = re.compile(r" (?=[,.;:!?%)\]]+(?: |$)|n't\b|'(?:s|re|ve|ll|d|m)\b)|(?<=[($\[]) ")
_SHORT_WORDS = 10
_MAX_WORDS = 70


def read_prose() -> dict[str, list[str]]:
    """The passages of each source."""
    sources = {
        "travel": _travel_guides(),
        "masc": _masc(),
        "wikipedia": _wikipedia(),
        "news": _wikinews(),
    }
    return {name: list(_passages(sentences)) for name, sentences in sources.items()}


def split_sentences(paragraph: str) -> list[str]:
    return _SENTENCE_END.split(" ".join(paragraph.split()))


def _passages(sentences: Iterable[str]) -> Iterator[str]:
    """Short sentences are joined to the next, so that models also see text after a full stop."""
    words: list[str] = []
    for sentence in sentences:
        words += sentence.split()
        if len(words) >= _SHORT_WORDS:
            if len(words) <= _MAX_WORDS:
                yield " ".join(words)
            words = []


def _detokenise(text: str) -> str:
    text = text.replace("``", '"').replace("''", '"')
    text = re.sub(r"(?<=\d) -- (?=\d)", "–", re.sub(r'" ([^"]+) "', r'"\1"', text))
    return _SPACE_TO_CLOSE.sub("", text)


def _travel_guides() -> Iterator[str]:
    for path in sorted(corpus_path("prose/oanc-travel").glob("*/*.txt")):
        text = path.read_text("utf8", errors="replace")
        hard_wrapped = path.parent.name == "berlitz1"
        for paragraph in re.split(r"\n\s*\n" if hard_wrapped else r"\n", text):
            yield from split_sentences(paragraph)


def _masc() -> Iterator[str]:
    with zipfile.ZipFile(corpus_path("prose/masc_tagged.zip")) as archive:
        for name in sorted(archive.namelist()):
            if name.count("/") == 2 and name.endswith(".txt"):
                for line in archive.read(name).decode("utf8", errors="replace").splitlines():
                    yield _detokenise(" ".join(t.rpartition("_")[0] for t in line.split()))


def _wikipedia() -> Iterator[str]:
    for part in ("test", "tune", "validation"):
        for line in corpus_path(f"prose/wikisplit-{part}.tsv").read_text("utf8").splitlines():
            yield _detokenise(line.partition("\t")[0])


def _wikinews() -> Iterator[str]:
    for path in sorted(corpus_path("prose/wikinews").glob("*.tml")):
        for sentence in re.findall(r"<s id=[^>]*>(.*?)</s>", path.read_text("utf8")):
            yield _detokenise(html.unescape(re.sub(r"<[^>]+>", "", sentence)))
