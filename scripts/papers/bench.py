"""What the tables share: training through the component, with results kept for a later run."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.tokens import Doc

import spacy_st
from corpora.locations import HOW_TO_FETCH, has_corpus
from spacy_st.files import write_atomically
from spacy_st.io.examples import to_examples
from spacy_st.io.labelled import Labelled

from .results import Tagged

Config = Mapping[str, Any]  # As for `nlp.add_pipe("st_tagger", config=...)`.

ONE_MODEL: Config = {"members": 1, "sample_rate": 1.0, "order": 1, "quantise": False}

_PACKAGE = Path(spacy_st.__file__).parent
_AFFECTS_RESULTS = ("component", "io", "evidence", "features", "fhmm", "model")
_SOURCE_SUFFIXES = (".py", ".pyx", ".pxd", ".h", ".fhmm")


class Skipped(Exception):
    """A table cannot run for want of data. The message says how to supply it."""


def require(*corpora: str) -> None:
    for name in corpora:
        if not has_corpus(name):
            raise Skipped(f"the corpus {name} is missing: {HOW_TO_FETCH}")


@dataclass(frozen=True)
class Bench:
    output: Path
    ontonotes: Path | None = None
    conll2003: Path | None = None
    n_threads: int = 1
    fresh: bool = False

    def cached(self, title: str, inputs: Any, compute: Callable[[], Any]) -> Any:
        """Cache `compute()` as JSON, until `repr(inputs)` or the engine changes."""
        key = hashlib.sha256(f"{_engine_digest()}{inputs!r}".encode()).hexdigest()[:24]
        path = self.output / "cache" / f"{key}.json"
        if path.exists() and not self.fresh:
            try:
                result = json.loads(path.read_bytes())
            except ValueError:
                print(f"{title}: {path} is damaged, so this runs again", flush=True)
            else:
                print(f"{title}: from an earlier run", flush=True)
                return result
        print(f"{title}: running", flush=True)
        text = json.dumps(compute())
        write_atomically(path, text)
        return json.loads(text)

    def pipeline(self, config: Config) -> Language:
        nlp = spacy.blank("en")
        nlp.add_pipe("st_tagger", config={"n_threads": self.n_threads, **config})
        return nlp

    def train(self, config: Config, records: Sequence[Labelled]) -> Language:
        nlp = self.pipeline(config)
        examples = to_examples(nlp, records)
        nlp.initialize(lambda: examples)
        return nlp

    def tag(
        self,
        title: str,
        config: Config,
        train: Sequence[Labelled],
        test: Sequence[Labelled],
        variants: Sequence[Config] = ({},),
    ) -> list[Tagged]:
        """Train once, and tag `test` with each variant's settings laid over `config`."""
        examples = to_examples(spacy.blank("en"), test)

        def compute() -> list[dict[str, Any]]:
            started = time.process_time()
            weights = _attributes(self.train(config, train))["weights"]
            seconds = round(time.process_time() - started, 1)
            results = []
            for variant in variants:
                nlp = self.pipeline({**config, **variant})
                _attributes(nlp)["weights"] = weights
                docs = nlp.pipe(example.predicted.copy() for example in examples)
                results.append({"spans": [_spans(doc) for doc in docs], "seconds": seconds})
            return results

        gold = [example.reference for example in examples]
        results = self.cached(title, (config, variants, train, test), compute)
        return [Tagged(gold, result["spans"], result["seconds"]) for result in results]


def _attributes(nlp: Language) -> dict[str, Any]:
    return nlp.get_pipe("st_tagger").model.attrs  # type: ignore[attr-defined]


def _spans(doc: Doc) -> list[tuple[int, int, str]]:
    return [(entity.start, entity.end, entity.label_) for entity in doc.ents]


@cache
def _engine_digest() -> str:
    """Hash the code and the lexicon that results depend on."""
    paths = [path for folder in _AFFECTS_RESULTS for path in (_PACKAGE / folder).rglob("*")]
    digest = hashlib.sha256()
    paths += [*Path(__file__).parent.glob("*.py"), *Path(__file__).parents[1].glob("corpora/*.py")]
    for path in sorted([_PACKAGE / "plugin.py", *paths]):
        if path.suffix in _SOURCE_SUFFIXES:
            digest.update(path.read_bytes())
    return digest.hexdigest()
