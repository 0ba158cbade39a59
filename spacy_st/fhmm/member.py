"""One featurized HMM."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .states import StateGraph

_CACHE_LINE = 64
Scalar = TypeVar("Scalar", bound=np.generic)


@dataclass
class FHMM:
    """One member of an ensemble.

    `weights` [feature row, state] and `transitions` [before last, last, state] are both padded.
    A path's probability is exp(score / temperature) over the partition function.
    """

    weights: NDArray[np.float32]
    transitions: NDArray[np.float32]
    temperature: float = 1.0

    @classmethod
    def untrained(cls, graph: StateGraph, order: int, rows: int) -> "FHMM":
        return cls(aligned_zeros((rows, graph.width), np.float32), legal_steps(graph, order))


def legal_steps(graph: StateGraph, order: int) -> NDArray[np.float32]:
    """A transition table with 0 for each legal step and minus infinity elsewhere."""
    graph.check_size(order)
    size = len(graph) + 1
    table = aligned_zeros((size if order == 2 else 1, size, graph.width), np.float32)
    table[:, :, :size] = np.where(graph.allowed, 0, -np.inf)
    table[:, :, size:] = -np.inf
    if order == 2:
        table[~graph.allowed] = -np.inf
    return table


def with_room(array: NDArray[np.float32], rows: int, fill: float = 0) -> NDArray[np.float32]:
    """Return the array, or a longer copy if it has fewer than `rows` rows."""
    if rows <= len(array):
        return array
    # Growing by a share keeps the cost of many small steps linear.
    longer = aligned_zeros((max(rows, len(array) * 5 // 4), array.shape[1]), np.float32)
    longer[: len(array)] = array
    if fill:
        longer[len(array) :] = fill
    return longer


def aligned_zeros(shape: tuple[int, ...], dtype: type[Scalar]) -> NDArray[Scalar]:
    """An array that starts on a cache line, so that a row touches as few as it can."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    return memory[-memory.ctypes.data % _CACHE_LINE :][:size].view(dtype).reshape(shape)
