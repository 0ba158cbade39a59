"""Saving and loading models. A model file is only data; docs/architecture.md has its layout."""

import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..features._keys import KeyIndex
from ..features.lexicon import LEXICON_COLUMNS, Lexicon
from ..features.templates import Templates
from ..fhmm.ensemble import Ensemble
from ..fhmm.member import aligned_zeros, legal_steps
from ..fhmm.states import StateGraph
from ._sparse import spread
from .container import Arrays, pack, unpack
from .span_model import SECOND_LOOK_SETTINGS, SpanModel, Stage

FILE_NAME = "model.fhmm"
BUNDLED_PATH = Path(__file__).with_name("bundled.fhmm")
_VERSION_1_COLUMNS = 11
_MAX_MEMBERS = 256
_MAX_WEIGHT_BYTES = 16 << 30


def to_bytes(model: SpanModel) -> bytes:
    lexicon = model.lexicon
    header: dict[str, Any] = {}
    arrays: Arrays = {
        "lexicon.entries": lexicon.entries.keys,
        # Most entries are rare words, of which little is known.
        "lexicon.used": np.packbits(lexicon.columns != 0, axis=1),
        "lexicon.values": lexicon.columns[lexicon.columns != 0],
        "lexicon.inflected": lexicon.inflected.keys,
        "lexicon.lemmas": lexicon.lemmas,
    }
    for name, stage in (("stage", model.stage), ("first_stage", model.first_stage)):
        if stage:
            header[name], own = _stage_data(stage)
            arrays.update({f"{name}.{part}": array for part, array in own.items()})
    if model.stage.evidence:
        header["evidence"], own = model.stage.evidence.to_data()
        arrays.update({f"evidence.{part}": array for part, array in own.items()})
    for name in ("calibration", "phrase_calibration", "second_look"):
        if (array := getattr(model, name)) is not None:
            arrays[name] = array
    return pack(header, arrays)


def from_bytes(data: bytes, source: str = "the given bytes") -> SpanModel:
    try:
        return _model(*unpack(data))
    except (ValueError, MemoryError) as error:
        raise InputError(f"cannot load a model from {source}: {error}") from error
    except (LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"cannot load a model from {source}: bad header ({error!r})") from error


def load(path: Path) -> SpanModel:
    try:
        return from_bytes(path.read_bytes(), str(path))
    except OSError as error:
        raise InputError(f"cannot load a model from {path}: {error.strerror}") from error


@cache
def bundled() -> SpanModel:
    return load(BUNDLED_PATH)


def find(name: str | Path, component: str = "st_tagger") -> SpanModel:
    """The model that a user means: "bundled", a pipeline's folder, a component's, or a file."""
    if name == "bundled":
        return bundled()
    path = Path(name)
    if path.is_dir():
        places = [path / component / FILE_NAME, path / FILE_NAME, *path.glob(f"*/{FILE_NAME}")]
        path = next(filter(Path.exists, places), places[0])
    return load(path)


def _stage_data(stage: Stage) -> tuple[dict[str, Any], Arrays]:
    ensemble, graph = stage.ensemble, stage.ensemble.graph
    header = {
        "templates": stage.templates.specs,
        "labels": graph.labels,
        "scheme": graph.scheme,
        "substates": graph.substates,
        "order": ensemble.order,
    }
    # Most features bear on few states, so only those are stored, each for all the members.
    by_state = ensemble.weights[1:, :, : len(graph)].transpose(0, 2, 1)
    used = np.asarray(by_state.any(2))
    return header, {
        "keys": stage.index.keys,
        "used": np.packbits(used, axis=1),
        "weights": by_state[used],
        "transitions": ensemble.transitions[:, np.isfinite(legal_steps(graph, ensemble.order))],
        "temperatures": ensemble.temperatures,
        "units": ensemble.units,
    }


def _model(header: dict[str, Any], arrays: Arrays) -> SpanModel:
    for name, array in arrays.items():
        if array.dtype == np.float32 and not (np.abs(array) < 1e15).all():
            raise ValueError(f"the array {name!r} holds numbers that are not finite or too large")
    lexicon = Lexicon(
        KeyIndex(arrays["lexicon.entries"].copy()),
        _lexicon_columns(arrays),
        KeyIndex(arrays["lexicon.inflected"].copy()),
        arrays["lexicon.lemmas"].astype(np.uint32, casting="equiv"),
    )
    stage = _stage("stage", header, arrays)
    if "evidence" in header:
        from ..evidence.expansion import Evidence  # Late, so that other models start sooner.

        evidence = Evidence.from_data(header["evidence"], _arrays_of("evidence", arrays))
        stage = replace(stage, evidence=evidence)
    first_stage = _stage("first_stage", header, arrays) if "first_stage" in header else None
    shapes = {
        "calibration": (len(stage.ensemble.graph.labels), 2),
        "phrase_calibration": (2, 2),
        "second_look": (len(SECOND_LOOK_SETTINGS),),
    }
    fitted: dict[str, Any] = {n: _floats(arrays[n], *s) for n, s in shapes.items() if n in arrays}
    return SpanModel(lexicon, stage, first_stage, **fitted)


def _lexicon_columns(arrays: Arrays) -> NDArray[np.uint16]:
    columns = np.zeros((len(arrays["lexicon.entries"]), len(LEXICON_COLUMNS)), np.uint16)
    if "lexicon.columns" in arrays:  # Format 1 has fewer columns, and stores their zeros.
        stored = arrays["lexicon.columns"].astype(np.uint16, casting="equiv")
        if stored.shape != (len(columns), _VERSION_1_COLUMNS):
            raise ValueError("the lexicon's arrays do not fit together")
        columns[:, :_VERSION_1_COLUMNS] = stored
    else:
        values = arrays["lexicon.values"].astype(np.uint16, casting="equiv", copy=False)
        spread(columns[:, None], arrays["lexicon.used"], values[:, None], len(LEXICON_COLUMNS))
    return columns


def _stage(name: str, header: dict[str, Any], arrays: Arrays) -> Stage:
    settings = header[name]
    own = _arrays_of(name, arrays)
    labels, members = settings["labels"], len(own["units"])
    if not all(isinstance(label, str) and label.encode() for label in labels):
        raise ValueError("a label is not a name")
    if not 0 < members <= _MAX_MEMBERS or type(settings["substates"]) is not int:
        raise ValueError("the count of members or of substates is impossible")
    graph = StateGraph(tuple(labels), settings["scheme"], settings["substates"])
    legal = legal_steps(graph, settings["order"])
    steps = _floats(own["transitions"], members, np.isfinite(legal).sum())
    transitions = np.stack([legal] * members)
    transitions[:, np.isfinite(legal)] = steps
    temperatures, units = _floats(own["temperatures"], members), _floats(own["units"], members)
    if not temperatures.min() > 1e-6:
        raise ValueError("a temperature is not positive")
    index = KeyIndex(own["keys"].copy())
    weights = _dense(own["used"], own["weights"], (len(index), members, graph.width), len(graph))
    ensemble = Ensemble(graph, weights, transitions, temperatures, units)
    return Stage(Templates(settings["templates"]), index, ensemble)


def _arrays_of(name: str, arrays: Arrays) -> Arrays:
    return {key.partition(".")[2]: a for key, a in arrays.items() if key.startswith(f"{name}.")}


def _floats(array: NDArray[Any], *shape: Any) -> NDArray[np.float32]:
    if array.shape != shape or array.dtype != np.float32:
        raise ValueError(f"an array of shape {array.shape} does not fit the labels and members")
    return array.copy()


def _dense(
    used: NDArray[np.uint8], values: NDArray[Any], shape: tuple[int, int, int], states: int
) -> NDArray[Any]:
    if values.dtype not in (np.int8, np.float32):
        raise ValueError(f"weights cannot be of the type {values.dtype}")
    if math.prod(shape) * values.itemsize > _MAX_WEIGHT_BYTES:
        raise ValueError(f"the weights would take over {_MAX_WEIGHT_BYTES >> 30} GiB")
    weights = aligned_zeros(shape, values.dtype.type)
    spread(weights[1:], used, values, states)
    return weights
