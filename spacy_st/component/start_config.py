"""The settings that a model brings with it, when training goes on from it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..features.sets import FEATURE_SETS, templates_of
from ..model.span_model import SpanModel
from ..model.training import Trainer
from ..plugin import make_ensemble


def settings_of(model: SpanModel) -> dict[str, Any]:
    """The architecture's settings that are fixed by a trained model."""
    ensemble = model.stage.ensemble
    return {
        "features": _named(model.stage.templates.specs),
        "scheme": ensemble.graph.scheme,
        "order": ensemble.order,
        "substates": ensemble.graph.substates,
        "members": len(ensemble),
        "quantise": bool(ensemble.weights.dtype == np.int8),
    }


def overruled(trainer: Trainer, model: SpanModel) -> dict[str, Any]:
    """The settings that the user has changed from their defaults, and that the model lacks."""
    asked, fixed = _asked(trainer), settings_of(model)
    defaults = _asked(make_ensemble().attrs["trainer"])
    return {name: asked[name] for name in asked if asked[name] not in (defaults[name], fixed[name])}


def trainer_for(trainer: Trainer, model: SpanModel) -> Trainer:
    """The trainer with the model's own settings."""
    fixed = settings_of(model)
    bagging = replace(trainer.bagging, order=fixed.pop("order"), members=fixed.pop("members"))
    return replace(trainer, bagging=bagging, **fixed)


def _asked(trainer: Trainer) -> dict[str, Any]:
    return {
        "features": _named(templates_of(trainer.features).specs),
        "scheme": trainer.scheme,
        "order": trainer.bagging.order,
        "substates": trainer.substates,
        "members": trainer.bagging.members,
        "quantise": trainer.quantise,
    }


def _named(specs: tuple[str, ...]) -> str | list[str]:
    return next((name for name in FEATURE_SETS if templates_of(name).specs == specs), list(specs))
