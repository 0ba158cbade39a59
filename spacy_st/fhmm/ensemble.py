"""A bag of FHMMs, side by side in memory."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._decoder import Decoder
from ._packed import PackedEnsemble, mean_weights
from .member import FHMM, aligned_zeros, legal_steps
from .sequences import Sequences
from .states import StateGraph

N_BEST = 5
DECODERS = ("bps", "bvs")
_BYTE_LIMIT = 127
_ROWS_AT_ONCE = 1 << 14
_BEAM = 1e-7  # When tagging, forward-backward drops paths that fall this far behind the best.


class Spans(NamedTuple):
    """Rows of (start, end, label number) in order, with a confidence for each."""

    extents: NDArray[np.int32]
    scores: NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The members of a bag, which decode together.

    `weights` [feature row, member, state] are floats, or bytes that count in each member's `units`.
    """

    graph: StateGraph
    weights: NDArray[Any]
    transitions: NDArray[np.float32]
    temperatures: NDArray[np.float32]
    units: NDArray[np.float32]

    @classmethod
    def of(cls, graph: StateGraph, members: Sequence[FHMM]) -> "Ensemble":
        weights = aligned_zeros((len(members[0].weights), len(members), graph.width), np.float32)
        for number, member in enumerate(members):
            weights[:, number] = member.weights
        transitions = np.stack([member.transitions for member in members])
        temperatures = np.array([member.temperature for member in members], np.float32)
        return cls(graph, weights, transitions, temperatures, np.ones_like(temperatures))

    def __len__(self) -> int:
        return len(self.transitions)

    @property
    def order(self) -> int:
        return 1 if self.transitions.shape[1] == 1 else 2

    def member(self, number: int, rows: NDArray[np.integer] | slice = slice(None)) -> FHMM:
        """A copy of one member, perhaps with only some feature rows."""
        weights = self.weights[rows, number] * self.units[number]
        return FHMM(weights, self.transitions[number].copy(), float(self.temperatures[number]))

    def spans(self, data: Sequences, decoder: str = "bps", n_best: int = N_BEST) -> Spans:
        """Tag sequences of any length, in memory that does not grow with it."""
        return Spans(*self.decoder(data, decoder, n_best).spans())

    def decoder(self, data: Sequences, decoder: str = "bps", n_best: int = N_BEST) -> Decoder:
        """A decoder that works in windows, with the short cuts that apply."""
        paths = _paths_to_pool(decoder, n_best)
        draft = self._draft if paths == 0 and data.mask is None else None
        beam = _BEAM if len(self) > 1 else 0  # A lone member is cheap, and often too sure.
        return Decoder(self._packed, data, paths, in_windows=True, beam=beam, draft=draft)

    def states(
        self, data: Sequences, decoder: str = "bps", n_best: int = N_BEST
    ) -> tuple[NDArray[np.int32], NDArray[np.float32]]:
        """Decode each token's state, and give the members' mean marginals [token, state]."""
        return Decoder(self._packed, data, _paths_to_pool(decoder, n_best)).states()

    def pooled_log_probabilities(
        self, data: Sequences, n_best: int = N_BEST
    ) -> NDArray[np.float64]:
        """Score the members' pooled n-best paths: [sequence, path], padded with minus infinity."""
        return Decoder(self._packed, data, _paths_to_pool("bvs", n_best)).pooled_log_probabilities()

    def log_likelihoods(self, data: Sequences) -> NDArray[np.float64]:
        """[sequence, member]: how probable each member finds the labels in the mask."""
        return Decoder(self._packed, data).log_likelihoods()

    def with_rows(self, rows: NDArray[np.integer]) -> "Ensemble":
        weights = aligned_zeros((len(rows), *self.weights.shape[1:]), self.weights.dtype.type)
        return replace(self, weights=np.take(self.weights, rows, 0, out=weights, mode="clip"))

    def with_changes(
        self, size: int, rows: NDArray[np.integer], members: Sequence[FHMM]
    ) -> "Ensemble":
        """Grow to `size` feature rows, and take `rows` and the transitions from `members`."""
        grown = self.grown(size)
        for number, member in enumerate(members):
            grown.set_member(number, rows, member)
        return grown

    def grown(self, size: int) -> "Ensemble":
        """Copy the ensemble, with zeros for new feature rows up to `size`."""
        weights = aligned_zeros((size, *self.weights.shape[1:]), self.weights.dtype.type)
        weights[: len(self.weights)] = self.weights
        return replace(self, weights=weights, transitions=self.transitions.copy())

    def set_member(self, number: int, rows: NDArray[np.integer], member: FHMM) -> None:
        """Overwrite a member's `rows` and transitions, in a copy that has not yet decoded."""
        rng = np.random.default_rng(number)
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            block = slice(start, start + _ROWS_AT_ONCE)
            changed = member.weights[block] / self.units[number]
            if self.weights.dtype == np.int8:
                # Rounding at random keeps changes that are small but many.
                noise = rng.uniform(0.01, 0.99, changed.shape)
                changed = np.floor(changed + noise).clip(-_BYTE_LIMIT, _BYTE_LIMIT)
            self.weights[rows[block], number] = changed
        self.transitions[number] = member.transitions

    def with_labels(self, labels: Sequence[str]) -> "Ensemble":
        """Add labels. Their states start out as unlikely as the least likely step so far."""
        graph = replace(self.graph, labels=(*self.graph.labels, *labels))
        graph.check_size(self.order)
        old = len(self.graph)
        shape = (*self.weights.shape[:2], graph.width)
        weights = aligned_zeros(shape, self.weights.dtype.type)
        weights[:, :, :old] = self.weights[:, :, :old]
        kept = np.append(np.arange(old), len(graph))
        tables = np.stack([legal_steps(graph, self.order)] * len(self))
        for table, known in zip(tables, self.transitions, strict=True):
            table[:, :, old : len(graph)] += known[np.isfinite(known)].min()
            table[np.ix_(kept[: len(known)], kept, kept)] = known[:, :, : old + 1]
        return replace(self, graph=graph, weights=weights, transitions=tables)

    def quantised(self) -> "Ensemble":
        """Keep each weight in a byte: a quarter of the memory, and much faster to sum."""
        weights = aligned_zeros(self.weights.shape, np.int8)
        units = self.units.copy()
        for number in range(len(self)):
            member = self.weights[:, number]
            step = max(float(member.max()), -float(member.min()), 1e-6) / _BYTE_LIMIT
            weights[:, number] = np.rint(member / np.float32(step))
            units[number] *= step
        return replace(self, weights=weights, units=units)

    @cached_property
    def _packed(self) -> PackedEnsemble:
        tables = self.transitions / self.temperatures[:, None, None, None]
        factors = self.units / self.temperatures
        return PackedEnsemble(self.graph, self.weights, factors, tables, legal_steps(self.graph, 1))

    @cached_property
    def _draft(self) -> PackedEnsemble | None:
        """The members' mean, at a fraction of their cost. Their hidden states would not match."""
        is_plain = self.order == 1 and self.graph.substates == 1
        if len(self) == 1 or self.weights.dtype != np.int8 or not is_plain:
            return None
        factors = self.units / self.temperatures
        weights = aligned_zeros((len(self.weights), 1, self.graph.width), np.int8)
        mean_weights(self.weights, factors / factors.sum(), weights)
        table = (self.transitions / self.temperatures[:, None, None, None]).mean(0, keepdims=True)
        factor = factors.mean(keepdims=True)
        return PackedEnsemble(self.graph, weights, factor, table, legal_steps(self.graph, 1))


def _paths_to_pool(decoder: str, n_best: int) -> int:
    if decoder not in DECODERS:
        raise ValueError(f"unknown decoder {decoder!r}: choose from {', '.join(DECODERS)}")
    if n_best < 1:
        raise ValueError(f"n_best must be at least 1, not {n_best}")
    return n_best if decoder == "bvs" else 0
