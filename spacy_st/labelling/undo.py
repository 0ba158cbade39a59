"""What Undo takes back in each browser tab."""

from collections import defaultdict
from typing import NamedTuple

from .answers import Answer, key_of
from .session import Session


class Change(NamedTuple):
    """An answer, and for a correction the answer `before` it."""

    after: Answer
    before: Answer | None = None


class UndoStacks:
    """A tab takes back its own changes, and never one that it saw another tab make.

    Tabs are known by a name that each makes up. A client with no name, like a tab that has run
    out of changes, goes back through the session's answers in order.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self._stacks: defaultdict[str, list[Change]] = defaultdict(list)

    def push(self, tab: str | None, change: Change) -> None:
        if tab:
            self._stacks[tab].append(change)

    def pop(self, tab: str | None) -> None:
        if tab and self._stacks.get(tab):
            self._stacks[tab].pop()

    def peek(self, tab: str | None) -> Change | None:
        """Find the change that Undo would take back in this tab."""
        if tab and self._stacks.get(tab):
            return self._stacks[tab][-1]
        last = next(reversed(self._session.answers.values()), None)
        if last is None or (tab and self._is_from_a_tab(last)):
            return None
        return Change(last)

    def _is_from_a_tab(self, answer: Answer) -> bool:
        key = key_of(answer.text)
        changes = (change for stack in self._stacks.values() for change in reversed(stack))
        return any(key_of(change.after.text) == key for change in changes)
