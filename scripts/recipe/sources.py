"""What the teacher and the student learn from, with every held-out text kept out."""

import random
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import spacy
from numpy.typing import NDArray
from spacy.attrs import IDX, IS_SPACE
from spacy.language import Language
from spacy.tokens import Token

from corpora import est, public
from corpora.own import read_labelled_outside_text, read_own
from corpora.prose import read_prose, split_sentences
from spacy_st.fhmm.states import Mask, StateGraph
from spacy_st.io.docs import to_doc, tokenize
from spacy_st.io.labelled import Labelled, Mark
from spacy_st.labels import LABELS

GRAPH = StateGraph(LABELS, "bio")
EST_STYLE, OUR_STYLE = 0, 1  # The teacher's two outputs.
_NGRAM = 8
_SHARD_TEXTS = 2000
_PROSE_TEXTS = 26_000  # Of 75,000. Each thousand costs the teacher most of a minute on one core.
_MAX_PLAIN_TIMEX_TOKENS = 5  # Longer ones take in clauses, whose words may be anything.
NAMES = {"P", "O", "L", "ST", "B"}
_MAY_BE: dict[str, set[str | None]] = {
    "PER": {"P"},
    "person": {"P"},
    "ORG": {"O", "B"},
    "corporation": {"O"},
    "group": {"O"},
    "LOC": {"L", "ST", "B"},
    "location": {"L", "ST", "B"},
    "MISC": {None, "E", "B", "T", "D"},
    "product": {None},
    "creative-work": {None},
}


@dataclass
class Passage:
    """A text, where its tokens start, and the states that its labels allow them."""

    source: str
    text: str
    starts: NDArray[np.int32]
    mask: Mask


@cache
def english() -> Language:
    return spacy.blank("en")


def _passage(
    source: str, record: Labelled, allow: Callable[[Token], Iterable[str | None]]
) -> Passage:
    doc = to_doc(english(), Labelled(record.text, record.spans), report=lambda problem: None)
    tokens = [token for token in doc if not token.is_space]
    mask = np.ones((len(tokens), len(GRAPH)), bool)
    for row, token in zip(mask, tokens, strict=True):
        if token.ent_iob:
            row &= _states(frozenset(allow(token)))
        # A time expression need not begin or end where our spans do.
        if token.ent_type_ not in ("", "TIMEX", "MISC"):
            row &= (GRAPH.can_continue == (token.ent_iob_ == "I")) | (GRAPH.label_of < 0)
    return Passage(source, record.text, np.array([t.idx for t in tokens], np.int32), mask)


@cache
def _states(labels: frozenset[str | None]) -> Mask:
    return GRAPH.states_where(labels.__contains__)


def _as_labelled(token: Token) -> set[str | None]:
    return {token.ent_type_ or None}


def _names_only(token: Token) -> set[str | None]:
    return _MAY_BE.get(token.ent_type_) or {None, *LABELS} - NAMES


def _times_only(token: Token) -> set[str | None]:
    if not token.ent_type_:
        return {None, *LABELS} - {"D"}
    timex = next(entity for entity in token.doc.ents if token.i < entity.end)
    if len(timex) > _MAX_PLAIN_TIMEX_TOKENS or token.is_stop or token.is_punct:
        return {None, *LABELS}
    return {"T", "D", "E"}


def _sentences(paragraphs: list[Labelled]) -> Iterator[Labelled]:
    for paragraph in paragraphs:
        end = 0
        for sentence in split_sentences(paragraph.text):
            if (start := paragraph.text.find(sentence, end)) >= 0:
                end = start + len(sentence)
                inside = [m for m in paragraph.spans if start <= m.start and m.end <= end]
                yield Labelled(sentence, [Mark(s - start, e - start, n) for s, e, n in inside])


def labelled_passage(source: str, record: Labelled) -> Passage:
    return _passage(source, record, _as_labelled)


def est_passages(part: str) -> list[Passage]:
    return [labelled_passage("est", r) for r in est.without_untagged(est.read_est(part))]


def own_passages(part: str) -> list[Passage]:
    return [labelled_passage("own", record) for record in read_own(part)]


def picked_passages() -> list[Passage]:
    """Our labels on the pool and the prose."""
    return [labelled_passage("picked", record) for record in read_labelled_outside_text()]


def partly_labelled_passages() -> list[Passage]:
    """Public corpora that mark only times or only names."""
    wikiwars = _sentences(public.read_wikiwars("train"))
    return [
        *(_passage("wikiwars", record, _times_only) for record in wikiwars),
        *(_passage("wikigold", record, _names_only) for record in public.read_wikigold("train")),
        *(_passage("wnut", record, _names_only) for record in public.read_wnut("train")),
    ]


def unlabelled_passage(source: str, text: str) -> Passage:
    tokens = tokenize(english(), text).to_array([IDX, IS_SPACE])
    starts = tokens[tokens[:, 1] == 0, 0].astype(np.int32)
    return Passage(source, text, starts, np.ones((len(starts), len(GRAPH)), bool))


def unlabelled_texts() -> list[tuple[str, str]]:
    """(source, text) of the pool and the prose, shuffled, without repeats or held-out text."""
    held_out = [
        *est.read_est("dev", "test"),
        *public.read_wikiwars("dev", "test"),
        *public.read_wikigold("dev", "test"),
        *public.read_wnut("dev", "test"),
    ]
    is_leak = leak_finder([record.text for record in held_out])
    seen = {_letters(r.text) for r in [*est.read_est("train", "repeat"), *held_out]}
    kept = []
    for source, texts in {"pool": est.read_pool(), **read_prose()}.items():
        for text in texts:
            if (letters := _letters(text)) and letters not in seen and not is_leak(text):
                seen.add(letters)
                kept.append((source, text))
    random.Random(0).shuffle(kept)
    return kept


def shards(folder: Path) -> list[tuple[Path, list[tuple[str, str]]]]:
    """The unlabelled texts in parts, each with the file for the teacher's probabilities."""
    texts = unlabelled_texts()
    kinds = {
        "pool": [text for text in texts if text[0] == "pool"],
        "prose": [text for text in texts if text[0] != "pool"][:_PROSE_TEXTS],
    }
    return [
        (folder / f"{kind}-{first:06}.npy", own[first : first + _SHARD_TEXTS])
        for kind, own in kinds.items()
        for first in range(0, len(own), _SHARD_TEXTS)
    ]


def leak_finder(held_out: list[str]) -> Callable[[str], bool]:
    """A test for texts that share half of their 8-grams with the held-out ones."""
    known = set().union(*map(_ngrams, held_out))

    def is_leak(text: str) -> bool:
        ngrams = _ngrams(text)
        return bool(ngrams) and 2 * len(ngrams & known) >= len(ngrams)

    return is_leak


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower())


def _ngrams(text: str) -> set[tuple[str, ...]]:
    words = re.findall(r"\w+", text.lower())
    return {tuple(words[i : i + _NGRAM]) for i in range(len(words) - _NGRAM + 1)}
