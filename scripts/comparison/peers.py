"""The taggers that we measure ourselves against."""

import re
import tempfile
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import spacy
from spacy.language import Language
from spacy.tokens import Doc, Span

from spacy_st.component.metrics import runs
from spacy_st.errors import InputError
from spacy_st.features._keys import text_key
from spacy_st.model.file import bundled

from .measures import System

HOW_TO_GET_SMALL_ENGLISH = (
    "Skipping en_core_web_sm: `python -m spacy download en_core_web_sm` installs it."
)

_FROM_ONTONOTES = {
    **{"PERSON": "P", "ORG": "O", "GPE": "L", "LOC": "L", "FAC": "B"},
    **{"DATE": "D", "TIME": "T", "EVENT": "E"},
}
_UPPER, _LOWER, _DIGITS = map(re.compile, ("[A-Z]+", "[a-z]+", r"\d+"))
_OUTSIDE = "-"
_OFFSETS = (-2, -1, 0, 1, 2)


def small_english() -> Language | None:
    """`en_core_web_sm`, or a repackaged copy of it, if one is installed."""
    names = [
        name for name in spacy.util.get_installed_models() if name.startswith("en_core_web_sm")
    ]
    return spacy.load(min(names)) if names else None


def small_english_system() -> System | None:
    """Tag with `en_core_web_sm`'s `ner` alone, mapped to the nearest of our labels."""
    if not (nlp := small_english()):
        return None
    nlp.select_pipes(enable="ner")
    return lambda texts: _with_our_labels(nlp.pipe(texts))


def _with_our_labels(docs: Iterable[Doc]) -> Iterator[Doc]:
    for doc in docs:
        known = [entity for entity in doc.ents if entity.label_ in _FROM_ONTONOTES]
        doc.set_ents([Span(doc, e.start, e.end, _FROM_ONTONOTES[e.label_]) for e in known])
        yield doc


class CRFsuite:
    """CRFsuite's first-order perceptron, with Table 4's features for EST and no first stage."""

    def __init__(self) -> None:
        try:
            import pycrfsuite
        except ImportError as error:
            raise InputError('CRFsuite is missing: pip install ".[all]"') from error
        self.trainer = pycrfsuite.Trainer("ap", verbose=False)
        self.tagger = pycrfsuite.Tagger()

    def add(self, docs: Iterable[Doc]) -> None:
        for doc in docs:
            self.trainer.append(table4_features(doc), [t.ent_type_ or _OUTSIDE for t in doc])

    def train(self, epochs: int = 100) -> None:
        self.trainer.set_params({"max_iterations": epochs, "epsilon": 1e-10})
        with tempfile.TemporaryDirectory() as scratch:
            self.trainer.train(f"{scratch}/model")
            self._model = Path(scratch, "model").read_bytes()  # The tagger does not copy it.
        self.tagger.open_inmemory(self._model)

    def pipe_texts(self, texts: list[str]) -> Iterator[Doc]:
        return self.pipe(spacy.blank("en").pipe(texts))

    def pipe(self, docs: Iterable[Doc], with_cache: bool = False) -> Iterator[Doc]:
        features = cached_table4_features if with_cache else table4_features
        for doc in docs:
            tags = self.tagger.tag(features(doc))
            spans = runs([None if tag == _OUTSIDE else tag for tag in tags])
            doc.set_ents([Span(doc, *span) for span in spans])
            yield doc


def table4_features(doc: Doc) -> list[list[str]]:
    """List Table 4's features in the usual way, with each word's worked out once a document."""
    words = [_attributes(text) for text in ("", "", *(token.text for token in doc), "", "")]
    features = []
    for index in range(2, len(words) - 2):
        text, _, form, suffix = words[index]
        own = [f"w={text}", f"fs={form} {suffix}"]
        for offset in _OFFSETS:
            _, lemma, form, suffix = words[index + offset]
            own += [f"l{offset}={lemma}", f"f{offset}={form}", f"s{offset}={suffix}"]
        own += [f"b{n}={words[index + n][2]} {words[index + n + 1][2]}" for n in _OFFSETS[:-1]]
        features.append(own)
    return features


def cached_table4_features(doc: Doc) -> list[list[str]]:
    """List the same features as fast as we could, with each word's strings built only once."""
    words = [_strings(text) for text in ("", "", *(token.text for token in doc), "", "")]
    return [
        [
            *(*c[0], *a[1][0], *b[1][1], *c[1][2], *d[1][3], *e[1][4]),
            *(f"b-2={a[2]} {b[2]}", f"b-1={b[2]} {c[2]}", f"b0={c[2]} {d[2]}", f"b1={d[2]} {e[2]}"),
        ]
        for a, b, c, d, e in zip(*(words[first:] for first in range(5)), strict=False)
    ]


@cache
def _strings(text: str) -> tuple[list[str], list[list[str]], str]:
    _, lemma, form, suffix = _attributes(text)
    window = [[f"l{n}={lemma}", f"f{n}={form}", f"s{n}={suffix}"] for n in _OFFSETS]
    return [f"w={text}", f"fs={form} {suffix}"], window, form


def _attributes(text: str) -> tuple[str, int, str, str]:
    lower = text.lower()
    form = _DIGITS.sub("0", _LOWER.sub("a", _UPPER.sub("A", text)))
    return text, _lemmas().get(key := text_key(lower), key), form, lower[-3:]


@cache
def _lemmas() -> dict[int, int]:
    lexicon = bundled().lexicon
    return dict(zip(lexicon.inflected.keys.tolist(), lexicon.lemmas.tolist(), strict=True))
