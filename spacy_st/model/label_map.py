"""The setting `label_map`, in both directions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..labels import FROM_ONTONOTES, ONTONOTES


@dataclass(frozen=True)
class LabelMap:
    """Between a model's `labels` and the names that users see. A name of None drops the label."""

    names: Mapping[str, str | None]
    labels: Sequence[str] = ()

    def name_of(self, label: str) -> str | None:
        """What a label of the model is written as."""
        return self.names.get(label, label)

    def labels_of(self, name: str) -> tuple[str, ...]:
        """The labels that a name in the user's data may stand for, or the one to add for it."""
        if name == "GPE" and name not in self.labels and self.names == ONTONOTES:
            name = "LOC"  # The model does not tell the two apart.
        if known := [label for label in self.labels if self.name_of(label) == name]:
            return tuple(known)
        renamed = [label for label, written in self.names.items() if written == name]
        return tuple(renamed[-1:] or [name])

    def is_own(self, name: str) -> bool:
        """Whether a name in the user's data is the model's own, and is written otherwise."""
        return self.labels_of(name) == (name,) and self.name_of(name) != name

    @property
    def dropped(self) -> frozenset[str]:
        return frozenset(label for label, name in self.names.items() if not name)

    def lookalikes(self, names: Sequence[str]) -> dict[str, str]:
        """For names of spaCy's own models that would be new, the label that already means that."""
        meanings = FROM_ONTONOTES | {"PER": "P"}
        new = [name for name in names if self.labels_of(name)[0] not in self.labels]
        return {name: meanings[name] for name in new if meanings.get(name) in self.labels}
