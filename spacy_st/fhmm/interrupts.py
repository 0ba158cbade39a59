"""Training members in threads, in a way that Ctrl-C stops at once.

Python delivers a signal to the main thread alone, and only between calls of compiled code. So an
epoch runs in short slices, and between them each thread looks at whether it should stop.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from .sequences import Sequences

_WEIGHTS_IN_A_SLICE = 1 << 27  # How many are read: a few hundredths of a second's work.
_POLL_SECONDS = 0.1  # On Windows, a wait without a timeout ignores Ctrl-C.
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)

Result = TypeVar("Result")


def map_members(work: Callable[[int], Result], members: int, n_threads: int) -> list[Result]:
    """Call `work` with each member's number. Ctrl-C, or an error in one call, stops them all."""
    if n_threads == 1:
        return [work(number) for number in range(members)]
    stop = Event()
    pool = ThreadPoolExecutor(n_threads, initializer=_stop.set, initargs=(stop,))
    try:
        pending = set(futures := [pool.submit(work, number) for number in range(members)])
        while pending:
            done, pending = wait(pending, _POLL_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
        return [future.result() for future in futures]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def raise_if_stopped() -> None:
    """End this thread's work, if `map_members` has given up on it."""
    if (stop := _stop.get()) and stop.is_set():
        raise CancelledError


def slices(
    data: Sequences, order: NDArray[np.integer], table: NDArray[np.float32]
) -> Iterator[NDArray[np.int32]]:
    """Cut an epoch's `order` of sequences into short slices, given the transition `table`."""
    numbers = np.ascontiguousarray(order, np.int32)
    per_token = table.size + data.rows.shape[1] * table.shape[2]
    work = np.cumsum(data.lengths[numbers], dtype=np.int64) * per_token
    for part in np.split(numbers, np.flatnonzero(np.diff(work // _WEIGHTS_IN_A_SLICE)) + 1):
        raise_if_stopped()
        yield part
