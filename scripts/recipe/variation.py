"""More sentences from the same labels: other letter cases, and spans swapped between sentences."""

import random
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labels import TERMS

from .passages import Passage

_SWAP_CHANCE = 0.6


def title_case(text: str) -> str:
    return re.sub(r"(?<![\w'’])[a-z]", lambda found: found[0].upper(), text)


def sentence_case(text: str) -> str:
    return text[:1] + text[1:].lower()


def recased(passages: list[Passage], shares: dict[Callable[[str], str], float]) -> list[Passage]:
    """A share of the passages again in each case. Their offsets still hold."""
    rng = random.Random(0)
    changed = (
        (passage, change(passage.text))
        for change, share in shares.items()
        for passage in passages
        if rng.random() < share
    )
    return [replace(p, text=text) for p, text in changed if len(text) == len(p.text)]


def swapped(records: list[Labelled], copies: int) -> Iterator[Labelled]:
    """Each sentence again, with some spans replaced by others that stood in the same company."""
    rng = random.Random(0)
    stock = defaultdict(list)
    for record in records:
        for span, company in zip(record.spans, _companies(record), strict=True):
            stock[company].append(record.text[span.start : span.end])
    for record in records:
        for _ in range(copies if record.spans else 0):
            text, spans, position = "", [], 0
            for span, company in zip(record.spans, _companies(record), strict=True):
                words = record.text[span.start : span.end]
                words = rng.choice(stock[company]) if rng.random() < _SWAP_CHANCE else words
                text += record.text[position : span.start] + words
                spans.append(Mark(len(text) - len(words), len(text), span.label))
                position = span.end
            yield Labelled(text + record.text[position:], spans)


def _companies(record: Labelled) -> Iterator[tuple[object, ...]]:
    """What must stay the same for a swap to read well."""
    text = record.text
    for span in record.spans:
        before = [s.label for s in record.spans if text[s.end : span.start] == " "]
        after = [s.label for s in record.spans if text[span.end : s.start] in (" ", " the ")]
        words = text[span.start : span.end].lower().split()
        previous = text[: span.start].lower().split()[-1:]
        has_article = previous in (["the"], ["a"], ["an"])
        term_ending = words[-1] if span.label in TERMS and after else span.label in TERMS and before
        style = span.start == 0, text.islower(), has_article, len(words) == 1
        yield span.label, str(term_ending), *style, *(previous if span.label == "D" else ())
