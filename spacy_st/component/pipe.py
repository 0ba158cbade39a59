"""The `st_tagger` component."""

import json
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from spacy.lang.en import English
from spacy.language import Language
from spacy.pipeline import TrainablePipe
from spacy.tokens import Doc
from spacy.training import Example, validate_examples, validate_get_examples
from spacy.util import minibatch
from spacy.vocab import Vocab
from thinc.api import Model

from ..fhmm.ensemble import DECODERS
from ..files import write_atomically
from ..labels import ONTONOTES, SPANS_KEY
from ..model import file
from ..model.gold import Gold
from ..model.label_map import LabelMap
from ..model.span_model import SpanModel
from ..model.state_words import StateWords, state_words
from ..model.training import Trainer
from ..model.triggers import Triggers
from ._annotation import Annotator
from .architecture import Weights
from .prediction import Prediction, in_groups
from .scorer import score_examples
from .start_config import overruled, settings_of, trainer_for

_FROM_NOTHING = (
    "initialize() is discarding the weights, the bundled ones unless others were loaded, to train "
    'from nothing. In [initialize.components.st_tagger], set start_from = "bundled" to go on from '
    "those, or start_from = null to train from nothing without this warning."
)


class SpatiotemporalTagger(TrainablePipe):
    """Finds expressions of place and time, and named entities.

    vocab: The pipeline's vocabulary.
    model: The ensemble and how to train it, from `spacy_st.FHMMEnsemble.v1`.
    name: The component's name in the pipeline.
    spans_key: The span group to write. The phrases go under this name with `_phrases` added.
    overwrite_ents: Whether our entities replace those that they overlap in `doc.ents`.
    follow_ents: Whether the entities already in `doc.ents` constrain decoding.
    threshold: The lowest confidence of a span or phrase that is written.
    label_map: For labels of the model, the name to use or None to drop them; or "ontonotes".
    decoder: How the members vote: "bps" or "bvs".
    triggers: Time words around which to look again, from `spacy_st.Triggers.v1`.
    n_threads: Threads for tagging and training.
    scorer: The function behind `score`.
    """

    def __init__(
        self,
        vocab: Vocab,
        model: Model,
        name: str = "st_tagger",
        *,
        spans_key: str = SPANS_KEY,
        overwrite_ents: bool = False,
        follow_ents: bool = False,
        threshold: float = 0.0,
        label_map: dict[str, str | None] | str | None = None,
        decoder: str = "bps",
        triggers: Triggers | None = None,
        n_threads: int = 1,
        scorer: Callable | None = score_examples,
    ) -> None:
        if decoder not in DECODERS:
            raise ValueError(f"{name}: decoder must be 'bps' or 'bvs', not {decoder!r}")
        if not 0 <= threshold <= 1:
            raise ValueError(f"{name}: threshold must be from 0 to 1, not {threshold}")
        if n_threads < 1:
            raise ValueError(f"{name}: n_threads must be at least 1, not {n_threads}")
        if isinstance(label_map, str) and label_map != "ontonotes":
            raise ValueError(f"{name}: label_map must be a dict or 'ontonotes', not {label_map!r}")
        if not isinstance(triggers, Triggers | None):
            raise ValueError(
                f'{name}: triggers must be {{"@misc": "spacy_st.Triggers.v1"}}, not {triggers!r}'
            )
        self.vocab, self.model, self.name, self.scorer = vocab, model, name, scorer
        self.cfg: dict[str, Any] = {}
        self.spans_key, self.overwrite_ents, self.threshold = spans_key, overwrite_ents, threshold
        self.label_map = dict(ONTONOTES if isinstance(label_map, str) else label_map or {})
        model.attrs.update(decoder=decoder, triggers=triggers, n_threads=n_threads)
        model.attrs["follow"] = self.label_map if follow_ents else None
        self._annotator: Annotator | None = None
        self._is_initialized = False
        self._asked_labels: list[str] = []
        self._fitted: set[int] = set()

    @property
    def labels(self) -> tuple[str, ...]:
        """The labels that are written, after `label_map`."""
        names = (self.label_map.get(label, label) for label in self._weights.labels)
        return tuple(dict.fromkeys(name for name in names if name))

    @property
    def _weights(self) -> Weights:
        return self.model.attrs["weights"]

    @property
    def _names(self) -> LabelMap:
        return LabelMap(self.label_map, self._weights.labels)

    @property
    def _trainer(self) -> Trainer:
        return replace(self.model.attrs["trainer"], n_threads=self.model.attrs["n_threads"])

    def add_label(self, label: str) -> int:
        """Add a label, by its name after `label_map`. Returns 1 if it is new, and otherwise 0."""
        if not isinstance(label, str) or not label:
            raise ValueError(f"{self.name}: a label must be a name, not {label!r}")
        own = self._names.labels_of(label)[0]
        is_new = own not in self._weights.labels
        self._asked_labels.append(label)
        self._weights.add_labels([own])
        return int(is_new)

    def predict(self, docs: Iterable[Doc]) -> list[Prediction]:
        """Tag `docs` without changing them. The result is only for `set_annotations`."""
        return self.model.predict(list(docs))

    def set_annotations(self, docs: Iterable[Doc], predictions: Iterable[Prediction]) -> None:
        """Write on `docs` the `predictions` that `predict` made for them."""
        remaining, annotator = iter(docs), self._annotator
        ours = self.name, self.spans_key, self.label_map, self.threshold, self.overwrite_ents
        for prediction in predictions:
            if annotator is None or annotator.settings != (prediction.labels, *ours):
                annotator = self._annotator = Annotator(prediction.labels, *ours)
            annotator.annotate(remaining, prediction)

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Tag a `stream` of documents, at most `batch_size` at a time."""
        # One thread is quickest on so few that they stay in the processor's cache.
        is_alone = self.model.attrs["n_threads"] == 1
        for docs in in_groups(stream, batch_size) if is_alone else minibatch(stream, batch_size):
            try:
                self.set_annotations(docs, self.predict(docs))
            except Exception as error:
                self.get_error_handler()(self.name, self, docs, error)
            else:
                yield from docs

    def initialize(
        self,
        get_examples: Callable[[], Iterable[Example]],
        *,
        nlp: Language | None = None,
        labels: Sequence[str] | None = None,
        fit: bool = True,
        start_from: str | None = "",
        collection: Callable[[Language], Iterable[Example]] | None = None,
    ) -> None:
        """Train on the whole corpus. With no entity among the examples, keep the weights.

        get_examples: Returns the corpus.
        nlp: The pipeline, whose config is kept true to the model.
        labels: Labels to have even if no example uses them.
        fit: If False, only set the labels up, and leave the learning to `update`.
        start_from: "bundled" or a saved pipeline to go on from, or None to start from nothing.
            If it is left out, training starts from nothing and warns of that.
        collection: A reader of unlabelled text, which `evidence` searches along with the examples.
        """
        validate_get_examples(get_examples, f"{self.name}.initialize")
        examples = Gold.of(list(get_examples()), self.spans_key)
        if not (examples.labels or start_from or (labels and not fit)):
            for label in labels or ():
                self.add_label(label)
            return
        start = file.find(start_from, self.name) if start_from else None
        if start:
            self._take_settings(start, nlp)
        elif start_from is not None and not self._is_initialized:
            warnings.warn(f"{self.name}: {_FROM_NOTHING}", stacklevel=2)
        names = LabelMap(self.label_map, start.labels if start else ())
        self._warn_of_lookalikes(examples, names)
        gold, trainer, lexicon = examples.through(names), self._trainer, file.bundled().lexicon
        wanted = [names.labels_of(name)[0] for name in (*(labels or ()), *self._asked_labels)]
        wanted = list(dict.fromkeys(wanted + sorted(gold.labels.values())))
        unlabelled = collection(nlp or English(self.vocab)) if collection else ()
        searched = chain(gold.docs, (example.predicted for example in unlabelled))
        if start:
            model = start.with_labels(wanted)
            model = model if model.stage.evidence else model.with_evidence(trainer.evidence)
            if collection or model.lacks_collection:
                model = model.with_collection(searched)
            model = trainer.fit_further(gold, model) if fit and gold.labels else model
        else:
            if collection or trainer.searches_collection:
                trainer = trainer.with_collection(searched, lexicon)
            model = (
                trainer.fit(gold, lexicon, wanted) if fit else trainer.untrained(lexicon, wanted)
            )
        self._weights.set(model)
        self._fitted = set(gold.fingerprints()) if fit else set()
        self._is_initialized = True

    def _take_settings(self, start: SpanModel, nlp: Language | None) -> None:
        """A model that training goes on from keeps its shape, so the config must say that shape."""
        trainer, fixed = self.model.attrs["trainer"], settings_of(start)
        for name, value in overruled(trainer, start).items():
            kept = "its own features" if name == "features" else f"{name} = {fixed[name]!r}"
            warnings.warn(
                f"{self.name}: {name} = {value!r} has no effect with start_from, because that "
                f"model has {kept}. To change it, train from nothing.",
                stacklevel=3,
            )
        self.model.attrs["trainer"] = trainer_for(trainer, start)
        for name, component in nlp.components if nlp else ():
            if nlp and component is self:
                nlp.get_pipe_config(name)["model"].update(fixed)

    def _warn_of_lookalikes(self, examples: Gold, names: LabelMap) -> None:
        if lookalikes := names.lookalikes(sorted(examples.labels.values())):
            # Of two names for one label, spaCy's models use GPE far more than LOC.
            hint = {label: name for name, label in reversed(lookalikes.items())}
            warnings.warn(
                f"{self.name}: {', '.join(lookalikes)} will be learnt as new labels beside the "
                f"model's own {', '.join(sorted(hint))}, so the output will mix the two, and the "
                f'new ones make no phrases. If they mean the same, set label_map to "ontonotes" '
                f"or to {json.dumps(hint, sort_keys=True)}.",
                stacklevel=3,
            )

    def update(
        self,
        examples: Iterable[Example],
        *,
        drop: float = 0.0,
        sgd: Any = None,
        losses: dict[str, float] | None = None,
    ) -> dict[str, float]:
        """Learn from those of `examples` that `initialize` has not learnt.

        The count of wrong tokens is added to `losses`, which is returned. `drop` and `sgd` are
        there for spaCy, and have no effect.
        """
        losses = {} if losses is None else losses
        losses.setdefault(self.name, 0.0)
        examples = list(examples)
        validate_examples(examples, f"{self.name}.update")
        gold, names = Gold.of(examples, self.spans_key), self._names
        self._warn_of_lookalikes(gold, names)
        gold = gold.through(names).take([mark not in self._fitted for mark in gold.fingerprints()])
        if gold.entities[:, 0].any():
            errors = self._weights.update(gold, self._trainer)
            losses[self.name] += errors
        return losses

    def set_collection(self, docs: Iterable[Doc]) -> None:
        """Replace the documents that `evidence` searches. They are saved with the weights."""
        self._weights.set(self._weights.get().with_collection(docs))

    def state_words(self, docs: Iterable[Doc], *, top: int = 10) -> list[StateWords]:
        """For each state, hidden copies apart, the commonest words that it takes in `docs`."""
        return state_words(self._weights.get(), docs, top)

    def finish_update(self, sgd: Any) -> None:
        """The perceptron has already made its updates, and has no use for an optimizer."""

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        """Score `examples` with the `scorer`, which also gets any other `settings`."""
        settings["spans_key"] = self.spans_key
        if self.label_map:
            settings["label_map"] = self._names
        return self.scorer(examples, **settings) if self.scorer else {}

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        return b"" if "model" in exclude else self._weights.to_bytes()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> "SpatiotemporalTagger":
        if "model" not in exclude:
            self._weights.set(file.from_bytes(data))
            self._fitted = set()
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        if "model" not in exclude:
            write_atomically(Path(path) / file.FILE_NAME, self._weights.to_bytes())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "SpatiotemporalTagger":
        if "model" not in exclude:
            self._weights.set(file.load(Path(path) / file.FILE_NAME))
            self._fitted = set()
        return self
