"""The model in the loop: it learns from the answers, and says what it wants to be asked."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import spacy
from spacy.tokens import Doc

from ..active.selection import diverse_batch, rank
from ..component.architecture import DEFAULT_LEARNER
from ..features.sentences import Sentences
from ..fhmm.bagging import Bagging
from ..fhmm.sequences import Sequences
from ..io.docs import tokenize
from ..io.examples import to_examples
from ..io.labelled import Labelled, Mark
from ..model import file
from ..model.gold import Gold
from ..model.span_model import SpanModel
from ..model.training import Trainer
from .answers import Answer, accepted_among, key_of
from .settings import NOTHING, Settings

_TRAINER = Trainer(bagging=Bagging(order=1, learner=DEFAULT_LEARNER), quiet=True)
_TEXTS_AT_A_TIME = 256
_FINALISTS_FOR_EACH_QUESTION = 10
_LEAST_PROBABILITY = 1e-30  # Keeps logarithms finite.


class ActiveLearner:
    """Trains on a session's answers, and ranks its texts by how much they would teach.

    A question is a `Labelled` with the model's guess. With `settings.parts`, most is unknown.
    """

    def __init__(self, settings: Settings, texts: Sequence[str]) -> None:
        self.nlp = spacy.blank("en")
        self._labels, self._texts, self._parts = settings.labels, texts, settings.parts
        self._start = None
        if settings.start_from != NOTHING:
            self._start = file.find(settings.start_from).with_labels(settings.labels)
        self._latest: tuple[list[Answer], SpanModel | None] = [], self._start
        self._lexicon = (self._start or file.bundled()).lexicon
        self._numbers = {key_of(text): number for number, text in enumerate(texts)}
        self._chunks = [
            self._describe(self._docs(texts[first : first + _TEXTS_AT_A_TIME]))
            for first in range(0, len(texts), _TEXTS_AT_A_TIME)
        ]

    def train(self, accepted: Sequence[Answer]) -> SpanModel | None:
        """Train a model, or give None if there is neither a span nor a model to start from.

        It always goes from the start, so that an undone or corrected answer leaves no trace.
        """
        if not accepted:
            return self._start
        gold = self._gold(accepted)
        if self._start:
            return _TRAINER.fit_further(gold, self._start)
        return _TRAINER.fit(gold, self._lexicon, self._labels) if gold.labels else None

    def questions(self, answers: Sequence[Answer], size: int) -> list[Labelled]:
        """Choose the most useful texts that have no answer, the best first."""
        is_open = np.ones(len(self._texts), bool)
        keys = (key_of(answer.text) for answer in answers)
        is_open[[self._numbers[key] for key in keys if key in self._numbers]] = False
        numbers = np.flatnonzero(is_open)
        if not len(numbers):
            return []
        model = self._model_of(answers)
        if model is None:
            shuffled = np.random.default_rng(0).permutation(len(is_open))
            return [Labelled(self._texts[n]) for n in shuffled[is_open[shuffled]][:size]]
        # The features of a whole pool would take gigabytes, so it is ranked in two rounds.
        utilities = np.concatenate(
            [
                rank(model.stage.ensemble, _encode(model, chunk), partial=self._parts).utilities
                for chunk in self._chunks
            ]
        )
        best = numbers[np.argsort(-utilities[numbers], kind="stable")]
        finalists = [self._texts[n] for n in best[: size * _FINALISTS_FOR_EACH_QUESTION]]
        return self._choose(model, finalists, [answer.text for answer in answers], size)

    def suggest(self, answers: Sequence[Answer], texts: Sequence[str]) -> list[Labelled]:
        """Suggest spans for texts, given these answers. With no model yet, suggest none."""
        model = self._model_of(answers)
        return self.guess(model, texts) if model else [Labelled(text) for text in texts]

    def surprises(self, model: SpanModel, answers: Sequence[Answer]) -> list[float]:
        """Rate how wrong each answer looks to a model.

        That is the log odds against the given label, at the token where they are highest.
        """
        gold = self._gold(answers)
        sentences = self._describe(gold.docs)
        ensemble = model.stage.ensemble
        _, marginals = ensemble.states(_encode(model, sentences))
        label_of = ensemble.graph.label_of
        given = gold.mask(ensemble.graph, sentences)[:, : len(label_of)].astype(np.float32)
        # Any state of the given label agrees with it, wherever the span starts.
        agrees = given @ (label_of[:, None] == label_of).astype(np.float32) > 0
        agreement, dissent = (
            (marginals[:, : len(label_of)] * states).sum(1) for states in (agrees, ~agrees)
        )
        odds = np.log(dissent + _LEAST_PROBABILITY) - np.log(agreement + _LEAST_PROBABILITY)
        return [float(odds[a:b].max(initial=-np.inf)) for a, b in pairwise(sentences.bounds)]

    def guess(self, model: SpanModel, texts: Sequence[str]) -> list[Labelled]:
        """Tag texts, keeping only the session's labels."""
        docs = self._docs(texts)
        sentences = self._describe(docs)
        guesses = [Labelled(text) for text in texts]
        for start, end, number in model.spans(sentences).extents.tolist():
            if (label := model.labels[number]) in self._labels:
                owner = sentences.bounds.searchsorted(start, "right") - 1
                span = sentences.span(docs, start, end)
                guesses[owner].spans.append(Mark(span.start_char, span.end_char, label))
        return guesses

    def _model_of(self, answers: Sequence[Answer]) -> SpanModel | None:
        """Train on all the answers, unless the last model did. A skip then costs no training."""
        if (accepted := accepted_among(answers)) != self._latest[0]:
            self._latest = accepted, self.train(accepted)
        return self._latest[1]

    def _gold(self, answers: Sequence[Answer]) -> Gold:
        return Gold.of(to_examples(self.nlp, (answer.labelled() for answer in answers)))

    def _choose(
        self, model: SpanModel, texts: list[str], answered: list[str], size: int
    ) -> list[Labelled]:
        docs = self._docs(texts)
        sentences, earlier = self._describe(docs), self._describe(self._docs(answered))
        ranking = rank(model.stage.ensemble, _encode(model, sentences), partial=self._parts)
        seen = [earlier.column("norm")[start:end] for start, end in pairwise(earlier.bounds)]
        batch = diverse_batch(ranking, sentences.column("norm"), size, seen)
        questions = self.guess(model, [texts[number] for number in batch])
        if self._parts:
            for question, number in zip(questions, batch, strict=True):
                start, end = ranking.parts[number] + sentences.bounds[number]
                if start < end:  # A text of invisible characters has no part.
                    part = sentences.span(docs, start, end)
                    _ask_only(question, part.start_char, part.end_char)
        return questions

    def _docs(self, texts: Sequence[str]) -> list[Doc]:
        return [tokenize(self.nlp, text) for text in texts]

    def _describe(self, docs: Sequence[Doc]) -> Sentences:
        """Make one sequence of each text, even where the model would see two sentences in it."""
        sentences = Sentences.of(docs, self._lexicon)
        bounds = sentences.positions.searchsorted(sentences.document_bounds)
        return replace(sentences, bounds=bounds.astype(np.int32))


def _encode(model: SpanModel, sentences: Sentences) -> Sequences:
    model.add_first_tags(sentences)
    return model.stage.encode(sentences)


def _ask_only(question: Labelled, start: int, end: int) -> None:
    """Mark all but a part as unknown. The part grows to hold the spans that it touches."""
    for span in question.spans:
        if span.start < end and start < span.end:
            start, end = min(start, span.start), max(end, span.end)
    question.unknown = [(a, b) for a, b in ((0, start), (end, len(question.text))) if a < b]
