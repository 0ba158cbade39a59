"""What the background process has worked out, and what it is still asked for."""

from dataclasses import dataclass, field

from .answers import Answer
from .curve import Curve
from .disagreement import HeldOutGuess


@dataclass
class ModelResults:
    """`held_out` is keyed by `key_of`, and comes from cross-validating the `checked` answers."""

    curve: Curve = field(default_factory=lambda: Curve([], []))
    held_out: dict[str, HeldOutGuess] = field(default_factory=dict)
    checked: list[Answer] = field(default_factory=list)
    wants_training: bool = True
    is_training: bool = False
    wants_check: bool = False
    is_checking: bool = False
    failure: str | None = None

    @property
    def training(self) -> bool:
        return (self.wants_training or self.is_training) and not self.failure

    @property
    def checking(self) -> bool:
        return (self.wants_check or self.is_checking) and not self.failure
