"""Graphs of states. Tagging schemes and hidden sub-states are both just graphs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

OUTSIDE = -1
LANES = 16  # Rows of states are padded to a multiple of this, for vector instructions.
MAX_STATES = {1: 1023, 2: 127}  # By order: the transition table has states ** (order + 1) cells.

# Where a token stands in its span, as bits.
ONLY, FIRST, MIDDLE, LAST = 1, 2, 4, 8
OPENS, CLOSES, CONTINUES = ONLY | FIRST, ONLY | LAST, MIDDLE | LAST
ANYWHERE = OPENS | CONTINUES

# Each scheme's tags for tokens outside spans, and for the positions inside one.
_BCEU = {"B": FIRST, "C": MIDDLE, "E": LAST, "U": ONLY}
SCHEMES = {
    "io": (("N",), {"I": ANYWHERE}),
    "bio": (("N",), {"B": OPENS, "I": CONTINUES}),
    "bceun": (("N",), _BCEU),
    "bceun_pre_post": (("N", "PRE", "POST"), _BCEU),
}

Mask = NDArray[np.bool_]  # [token, state]: which states a path may take


class TooManyLabelsError(ValueError):
    """The labels make more states than a transition table may have."""


class State(NamedTuple):
    prefix: str
    label: int
    positions: int


@dataclass(frozen=True)
class StateGraph:
    """The states of a scheme over some labels, with `substates` hidden copies of each tag.

    The outside states come first and each label's follow in turn, so adding labels keeps the
    numbers of the old states.
    """

    labels: tuple[str, ...]
    scheme: str = "bio"
    substates: int = 1

    def __post_init__(self) -> None:
        if self.scheme not in SCHEMES:
            raise ValueError(f"unknown scheme {self.scheme!r}: choose from {', '.join(SCHEMES)}")
        if self.substates < 1:
            raise ValueError(f"substates must be at least 1, not {self.substates}")

    def __len__(self) -> int:
        outside, inside = SCHEMES[self.scheme]
        return (len(outside) + len(inside) * len(self.labels)) * self.substates

    def check_size(self, order: int) -> None:
        if order not in MAX_STATES:
            raise ValueError(f"the order of transitions must be 1 or 2, not {order}")
        if len(self) > MAX_STATES[order]:
            raise TooManyLabelsError(
                f"{len(self.labels)} labels make {len(self)} states under the {self.scheme} "
                f"scheme, and order {order} allows {MAX_STATES[order]}: use fewer labels, "
                "order 1 or the io scheme"
            )

    @property
    def width(self) -> int:
        """The padded length of a row of states, with room for the boundary state."""
        return (len(self) // LANES + 1) * LANES

    @cached_property
    def states(self) -> list[State]:
        outside, inside = SCHEMES[self.scheme]
        tags = [State(prefix, OUTSIDE, ANYWHERE) for prefix in outside]
        for label in range(len(self.labels)):
            tags += [State(prefix, label, positions) for prefix, positions in inside.items()]
        return [tag for tag in tags for _ in range(self.substates)]

    @cached_property
    def label_of(self) -> NDArray[np.int32]:
        return np.array([state.label for state in self.states], np.int32)

    @cached_property
    def positions(self) -> NDArray[np.int32]:
        return np.array([state.positions for state in self.states], np.int32)

    @cached_property
    def can_continue(self) -> NDArray[np.bool_]:
        """Whether each state extends a span of its label that the token before is in."""
        return (self.label_of != OUTSIDE) & (self.positions & CONTINUES > 0)

    @cached_property
    def allowed(self) -> NDArray[np.bool_]:
        """[from, to]: the legal steps. The last index is the boundary of the sequence."""
        label = np.append(self.label_of, OUTSIDE)
        positions = np.append(self.positions, ANYWHERE)
        inside = label != OUTSIDE
        across = np.outer(positions & CLOSES > 0, positions & OPENS > 0)
        within = np.outer(inside & (positions & (FIRST | MIDDLE) > 0), positions & CONTINUES > 0)
        allowed = across | (within & (label[:, None] == label))
        if self.scheme == "bceun_pre_post":
            # A token between two spans is PRE.
            prefix = np.array([state.prefix for state in self.states] + [""])
            allowed &= ~np.outer((prefix == "N") | (prefix == "POST"), inside)
            allowed &= ~np.outer(prefix == "PRE", ~inside)
            allowed &= ~np.outer(inside, prefix == "N")
            allowed &= ~np.outer(~inside, prefix == "POST")
        return allowed

    def states_where(self, wanted: Callable[[str | None], bool]) -> NDArray[np.bool_]:
        """The row of a mask that allows the wanted labels. None stands for outside."""
        return np.array([wanted(label) for label in (*self.labels, None)])[self.label_of]

    def mask(
        self, length: int, spans: Iterable[tuple[int, int, int]], unknown: Mask | None = None
    ) -> Mask:
        """The states that agree with (start, end, label) spans. Unknown tokens allow any."""
        label = np.full(length, OUTSIDE, np.int32)
        position = np.full(length, ONLY, np.int32)
        for start, end, number in spans:
            label[start:end] = number
            if end - start > 1:
                position[start:end] = MIDDLE
                position[start], position[end - 1] = FIRST, LAST
        mask = (label[:, None] == self.label_of) & (position[:, None] & self.positions > 0)
        if unknown is not None:
            mask[unknown] = True
        return mask
