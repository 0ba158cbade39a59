"""What the words just before and after a name say of the place."""

import re

from . import clues
from .lookup import Lookup
from .mentions import Mention

_ENDS_NOUN_PHRASE = re.compile(
    r"[.;:!?)]|,(?! [A-Z])|$| (?:at|in|near|for|to|on|by|from|with|is|was|has|had|last|this)\b"
)
_PLURAL = re.compile(
    r"(?:(?:,|,? and|,? or) (?:[a-z]+ )?[A-Z][\w.']*(?: [A-Z][a-z]+)??){0,12}?"
    r" (?:[Cc]ount(?:y|ies)|[Pp]arish(?:es)?)\b"
)
_DATELINE_END = re.compile(r"(?:,[^\n,(–—]{1,20}){0,2}?\s*(?:\([A-Z][\w /]{1,20}\)|[–—]|--|- )")
_BEFORE = {
    **dict.fromkeys(("in", "at", "near", "from", "to", "outside"), clues.AFTER_PREPOSITION),
    "downtown": clues.AFTER_PREPOSITION | clues.WANTS_TOWN,
    **dict.fromkeys(("northern", "southern"), clues.WANTS_STATE),
    **dict.fromkeys(("upstate", "rural", "central", "eastern", "western"), clues.WANTS_STATE),
}
_BEFORE_OF = {
    **dict.fromkeys(("city", "town", "village", "community", "mayor"), clues.WANTS_TOWN),
    **dict.fromkeys(("state", "province", "governor"), clues.WANTS_STATE),
    **dict.fromkeys(("north", "south", "east", "west", "northeast", "northwest"), clues.WANTS_TOWN),
    **dict.fromkeys(("southeast", "southwest", "n", "s", "e", "w"), clues.WANTS_TOWN),
}
_AFTER = {
    " state": clues.WANTS_STATE,
    " provi": clues.WANTS_STATE,
    " Gov. ": clues.WANTS_STATE,
    " city ": clues.WANTS_TOWN,
    " Mayor": clues.WANTS_TOWN,
    " mayor": clues.WANTS_TOWN,
}
_GENERIC_AFTER = {
    f" {spelling}"[:6]: word
    for word in ("River", "Valley", "Island", "Mountains", "Township", "Airport")
    for spelling in (word, word.lower())
}


def read_context(lookup: Lookup, text: str, mention: Mention) -> None:
    """Add the clues around a mention. A generic word after it may change what it names."""
    start, end = mention.start, mention.end
    before = text[max(0, start - 18) : start]
    words = before.lower().split()
    is_capitals = end - start > 4 and text[start:end].isupper()
    if not words or before[-1] == "\n" or (is_capitals and before.endswith(". ")):
        if _DATELINE_END.match(text, end) or (is_capitals and not text[end : end + 9].isupper()):
            mention.clues |= clues.DATELINE | clues.WANTS_TOWN
    elif words[-1] == "of":
        if wanted := _BEFORE_OF.get(words[len(words) - 2]):
            mention.clues |= wanted
            if mention.clues & (clues.PERSON | clues.WHOLE_NAME):  # "30 miles south of Pierre"
                mention.clues, mention.doubt = mention.clues & ~clues.ROLES | clues.FREE, 0.5
    elif words[-1] == "the":
        # "On the Ohio" is the river, and "the Ohio senator" is from the state.
        mention.clues |= clues.AFTER_ARTICLE if _ENDS_NOUN_PHRASE.match(text, end) else 0
    else:
        mention.clues |= _BEFORE.get(words[-1], 0)
    after = text[end : end + 6]
    mention.clues |= _AFTER.get(after, 0)
    if generic := _GENERIC_AFTER.get(after):
        longer = lookup.read(f"{text[start:end]} {generic}", "whole")
        if longer.candidates.count:
            mention.key, mention.candidates, mention.clues, _ = longer
    # "Lee and Clay counties"
    could_be_county = mention.label in "LP" and after.startswith((",", " and", " count", " Count"))
    if could_be_county and (plural := _PLURAL.match(text, end)):
        is_plural = plural[0].endswith("s") or plural[0].count(" ") == 1
        county = lookup.read(f"{text[start:end]} County", "L")
        if is_plural and county.candidates.count:
            mention.key, mention.candidates, mention.clues, _ = county
