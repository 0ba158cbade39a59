"""From sentences to spans."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from spacy.tokens import Doc

from ..errors import InputError
from ..features._keys import KeyIndex
from ..features.lexicon import Lexicon
from ..features.sentences import Sentences
from ..features.templates import Templates
from ..fhmm.ensemble import Ensemble, Spans
from ..fhmm.sequences import Sequences
from ..fhmm.states import Mask
from ._calibration import calibrate
from ._second_look import look_again
from .triggers import Triggers

if TYPE_CHECKING:
    from ..evidence.expansion import Evidence

SECOND_LOOK_SETTINGS = ("lead", "surname_lead", "trust", "support")  # See `_second_look.pyx`.
_NAME_LABELS = ("P", "O", "L")
_SURE = 1e-6  # Beyond this distance from 0 or 1, votes are rounding error.


@dataclass(frozen=True, eq=False)
class Stage:
    """An ensemble with the features that it reads."""

    templates: Templates
    index: KeyIndex
    ensemble: Ensemble
    evidence: Evidence | None = None

    def encode(self, sentences: Sentences) -> Sequences:
        if not self.evidence:
            return Sequences(self.templates.rows(sentences, self.index), sentences.bounds)
        keys, values = features_of(sentences, self.templates, self.evidence)
        return Sequences(self.index.rows(keys, overwrite=True), sentences.bounds, None, values)

    def with_rows(self, rows: NDArray[np.integer]) -> Stage:
        """Keep only these features. Row 0, which stands for none, is not to be among them."""
        ensemble = self.ensemble.with_rows(np.append(0, rows))
        return replace(self, index=KeyIndex(self.index.keys[rows - 1]), ensemble=ensemble)


@dataclass(frozen=True, eq=False)
class SpanModel:
    """Never changed once made, so pipelines and threads can share it.

    With a `first_stage` this is the paper's FHMM-G: that stage's labels are the "tag" attribute.
    `calibration` has a slope and an intercept for each label, on the log odds of the vote, and
    `phrase_calibration` the same for PLACE and TIME, on those of a phrase's score.
    With `second_look`, a name's other mentions in its document may correct it.
    `triggers` are a setting of the component, so its config keeps them and the model file does not.
    """

    lexicon: Lexicon
    stage: Stage
    first_stage: Stage | None = None
    calibration: NDArray[np.float32] | None = None
    triggers: Triggers | None = None
    phrase_calibration: NDArray[np.float32] | None = None
    second_look: NDArray[np.float32] | None = None

    @property
    def labels(self) -> tuple[str, ...]:
        return self.stage.ensemble.graph.labels

    @property
    def reads_pos(self) -> bool:
        return reads_pos(self.stage.templates, self.stage.evidence)

    @property
    def name_labels(self) -> list[int]:
        """The numbers of the labels that the second look is about, with -1 for one it lacks."""
        return [self.labels.index(name) if name in self.labels else -1 for name in _NAME_LABELS]

    @cached_property
    def is_plain(self) -> bool:
        """Whether a sentence's votes come from its words and the templates alone."""
        return not (self.first_stage or self.stage.evidence or self.triggers or self.reads_pos)

    def with_labels(self, labels: Iterable[str]) -> SpanModel:
        """Add those of the labels that are new."""
        new = [label for label in dict.fromkeys(labels) if label not in self.labels]
        if not new:
            return self
        stage = replace(self.stage, ensemble=self.stage.ensemble.with_labels(new))
        calibration = self.calibration
        if calibration is not None:
            calibration = np.vstack([calibration, np.array([[1, 0]] * len(new), np.float32)])
        return replace(self, stage=stage, calibration=calibration)

    @property
    def lacks_collection(self) -> bool:
        evidence = self.stage.evidence
        return evidence is not None and evidence.scope == "collection" and not evidence.collection

    def with_evidence(self, evidence: Evidence | None) -> SpanModel:
        return replace(self, stage=replace(self.stage, evidence=evidence))

    def with_collection(self, docs: Iterable[Doc]) -> SpanModel:
        if not self.stage.evidence:
            raise InputError("the model was trained without `evidence`, so it has no collection")
        return self.with_evidence(self.stage.evidence.indexing(docs, self.lexicon))

    def within(self, sentences: Sentences) -> SpanModel:
        """For tagging these whole documents in parts, which may draw evidence from each other."""
        evidence = self.stage.evidence
        return self.with_evidence(evidence.within(sentences)) if evidence else self

    def add_first_tags(self, sentences: Sentences) -> None:
        if self.first_stage:
            spans = self.first_stage.ensemble.spans(self.first_stage.encode(sentences))
            sentences.column("tag")[:] = token_labels(spans, len(sentences.attributes))

    def spans(self, sentences: Sentences, decoder: str = "bps", mask: Mask | None = None) -> Spans:
        """Tag the sentences. `mask` [token, state] has the states that each token may take."""
        free = None if mask is None else np.asarray(mask.all(1))
        return self.confidences(sentences, self.votes(sentences, decoder, mask), free)

    def votes(self, sentences: Sentences, decoder: str = "bps", mask: Mask | None = None) -> Spans:
        """The spans of each sentence by itself, with the members' votes for scores."""
        self.add_first_tags(sentences)
        ensemble, data = self.stage.ensemble, self.stage.encode(sentences)
        if mask is not None:
            data = replace(data, mask=mask)
        found = ensemble.spans(data, decoder)
        if self.triggers:
            found = self.triggers.recover(ensemble, data, sentences, found, decoder)
        return found

    def confidences(self, sentences: Sentences, votes: Spans, free: Mask | None = None) -> Spans:
        """Take the second look at whole documents, changing only `free` tokens, and calibrate."""
        extents, scores = votes
        if self.second_look is not None and len(extents):
            documents = sentences.positions.searchsorted(sentences.document_bounds).astype(np.int32)
            tokens = sentences.attributes, documents, None if free is None else free.view(np.uint8)
            extents, scores = look_again(*tokens, *votes, self.name_labels, self.second_look)
        if self.calibration is not None:
            scores = calibrate(scores, extents[:, 2], self.calibration)
        return Spans(extents, scores)


def features_of(
    sentences: Sentences, templates: Templates, evidence: Evidence | None
) -> tuple[NDArray[np.uint32], NDArray[np.float32] | None]:
    """The hashed features [token, feature], and their values unless all are 1."""
    keys = templates.keys(sentences)
    return evidence.expand(keys, sentences) if evidence else (keys, None)


def reads_pos(templates: Templates, evidence: Evidence | None) -> bool:
    return templates.uses("pos") or bool(evidence and evidence.templates.uses("pos"))


def log_odds(votes: NDArray[np.float32]) -> NDArray[np.float32]:
    return np.log((votes + _SURE) / (1 + _SURE - votes))


def token_labels(spans: Spans, tokens: int) -> NDArray[np.int32]:
    """For each token, 0 outside spans and otherwise 1 more than the label's number."""
    starts, ends, labels = spans.extents.T
    changes = np.zeros(tokens + 1, np.int32)
    changes[starts] += labels + 1
    changes[ends] -= labels + 1
    return changes[:-1].cumsum(dtype=np.int32)
