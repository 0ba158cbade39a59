"""The ensemble as a Thinc `Model`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from threading import RLock
from typing import Any, NoReturn

from spacy.tokens import Doc
from thinc.api import Model, deserialize_attr, serialize_attr

from ..fhmm.perceptron import Perceptron
from ..labels import LABELS
from ..model import file
from ..model.gold import Gold
from ..model.label_map import LabelMap
from ..model.span_model import SpanModel
from ..model.training import Trainer
from ..model.updating import Updater
from .prediction import Prediction, predict

DEFAULT_LEARNER = Perceptron(epochs=12, margin=100.0)


class Weights:
    """Holds the model in use: the bundled one, read when first needed, until another is set."""

    def __init__(self, data: bytes | None = None) -> None:
        self._model = None if data is None else file.from_bytes(data)
        self._updater: Updater | None = None
        self._is_stale = False
        self._lock = RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Weights, (None if self.is_bundled else self.to_bytes(),)

    @property
    def is_bundled(self) -> bool:
        return self._model is None

    @property
    def labels(self) -> tuple[str, ...]:
        return LABELS if self._model is None else self._model.labels

    def get(self) -> SpanModel:
        with self._lock:
            if self._updater and self._is_stale:
                self._model, self._is_stale = self._updater.model(), False
            return self._model or file.bundled()

    def set(self, model: SpanModel) -> None:
        with self._lock:
            self._model, self._updater = model, None

    def add_labels(self, labels: Iterable[str]) -> None:
        with self._lock:
            if new := sorted(set(labels) - set(self.labels)):
                self.set(self.get().with_labels(new))

    def update(self, gold: Gold, trainer: Trainer) -> int:
        """Learn from a batch, adding any new labels, and count the members' wrong tokens."""
        with self._lock:
            self.add_labels(gold.labels.values())
            self._model = self._model or file.bundled()
            self._updater = self._updater or trainer.updater(self._model)
            self._is_stale = True
            return self._updater.update(gold)

    def to_bytes(self) -> bytes:
        return file.BUNDLED_PATH.read_bytes() if self.is_bundled else file.to_bytes(self.get())


@serialize_attr.register(Weights)
def _serialize(_: Any, value: Weights, name: str, model: Model) -> bytes:
    return value.to_bytes()


@deserialize_attr.register(Weights)
def _deserialize(_: Any, value: bytes, name: str, model: Model) -> Weights:
    return Weights(value)


def build_model(trainer: Trainer) -> Model[Sequence[Doc], list[Prediction]]:
    attrs = {"weights": Weights(), "trainer": trainer, "decoder": "bps", "n_threads": 1}
    return Model("fhmm_ensemble", _forward, attrs=attrs)


def model_in_use(model: Model) -> SpanModel:
    """The weights, with the component's triggers."""
    weights, triggers = model.attrs["weights"].get(), model.attrs.get("triggers")
    return replace(weights, triggers=triggers) if triggers else weights


def _forward(
    model: Model, docs: Sequence[Doc], is_train: bool
) -> tuple[list[Prediction], Callable]:
    attrs, weights = model.attrs, model_in_use(model)
    names = attrs.get("follow")
    follow = None if names is None else LabelMap(names, weights.labels)
    return predict(weights, list(docs), attrs["decoder"], attrs["n_threads"], follow), _no_gradient


def _no_gradient(gradient: Any) -> NoReturn:
    raise TypeError("the ensemble has no gradient: train it through st_tagger's update()")
