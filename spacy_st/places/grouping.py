"""Finding a document's mentions of places, and grouping them by name."""

from collections.abc import Iterable, Sequence
from typing import Any

from . import clues
from ._ranker import EVIDENCE_ONLY
from .context import read_context
from .descriptions import read_description
from .linking import PLACE_LABELS, link_to_next
from .lookup import BARE_MODIFIERS, Lookup
from .mentions import Mention, Name
from .names import capitalised_words

_DEGREES = frozenset({"md", "ms", "ma", "pa", "ba", "dc", "sc"})


def find_mentions(lookup: Lookup, text: str, spans: Iterable[Sequence[Any]]) -> list[Mention]:
    """Read spans of (start, end, label, score), which come in order of their starts."""
    mentions = []
    remembered, labels = lookup.remembered, lookup.labels
    person_end = -3
    for start, end, label, score in spans:
        if label := labels.get(label):
            words = text[start:end]
            reading = remembered[label].get(words) or lookup.read(words, label)
            if label == "P" and " " in words and not reading[1].count:
                person_end = end
            elif start == person_end + 2 and reading[0] in _DEGREES:
                continue  # "Ann Lee, MD"
            if reading[1].count or (label in PLACE_LABELS and reading[0] not in BARE_MODIFIERS):
                mentions.append(Mention(start, end, label, 1 - (score or 1), reading))
    by_start = {mention.start: mention for mention in mentions}
    following = None
    for mention in reversed(mentions):
        if mention.candidates.count:
            read_context(lookup, text, mention)
        link_to_next(lookup, text, mention, by_start)
        if following:
            read_description(lookup, text, mention, following)
        following = mention
    return mentions


def group_names(lookup: Lookup, text: str, mentions: list[Mention]) -> list[Name]:
    """Give each mention its `Name`. A bare name keeps the sense that a qualifier gave it."""
    senses: dict[str, Mention] = {}
    for mention in reversed(mentions):
        if _has_own_sense(mention):
            senses[mention.key] = mention
    names: dict[Any, Name] = {}
    for mention in mentions:
        sense = mention
        if senses and _has_own_sense(mention):
            senses[mention.key] = mention
        elif senses and not mention.is_outer:
            sense = senses.get(mention.key, mention)
        candidates = sense.candidates
        if not candidates.count:
            continue
        is_narrowed = sense.clues & clues.QUALIFIED or sense.is_outer
        key = (sense.key, candidates.count, candidates.size) if is_narrowed else (sense.key,)
        if (name := names.get(key)) is None:
            name = names[key] = Name(candidates, mention.clues, mention.doubt)
        else:
            if mention.clues & ~name.clues & clues.FREE:
                name.candidates = candidates
            _merge(name, mention)
        mention.name = name
    if names:
        keys = {key[0] for key in names}
        cues = lookup.cues & capitalised_words(text)
        # "South African" is no evidence for all that "African" is.
        for word in sorted(cues.difference(cue.partition(" ")[2] for cue in cues)):
            cue = lookup.read(word, "cue")
            if cue.candidates.count and cue.key not in keys:
                names[word] = Name(cue.candidates, cue.clues | EVIDENCE_ONLY)
    return list(names.values())


def _has_own_sense(mention: Mention) -> bool:
    is_unknown = mention.outer is not None and mention.label == "L"
    return bool(mention.clues & clues.QUALIFIED or is_unknown)


def _merge(name: Name, mention: Mention) -> None:
    """A name that is tagged as a place anywhere is a place everywhere."""
    known, new = name.clues, mention.clues
    if new & clues.FREE:
        name.doubt = min(name.doubt, mention.doubt) if known & clues.FREE else mention.doubt
        known &= ~clues.ROLES
    elif known & clues.FREE:
        new &= ~clues.ROLES
    name.clues = known | new
