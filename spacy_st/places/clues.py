"""What the text shows about a name, as the bits that the ranker reads."""

from ._ranker import CLUES

_BITS = {name: 1 << index for index, name in enumerate(CLUES)}

# Where the name stands
FREE = _BITS["free"]  # It is tagged as a place, and is all of its span.
IN_NAME = _BITS["in_name"]  # Inside an organisation's, event's or building's name
CIVIC = _BITS["civic"]  # That name is of a kind that is called after its place.
INSIDE_NAME = _BITS["inside_name"]  # It does not open that name, nor follow "of".
WHOLE_NAME = _BITS["whole_name"]  # It is all of an organisation's name.
PERSON = _BITS["person"]
SITE = _BITS["site"]
IN_LANDFORM = _BITS["in_landform"]  # Inside a place name that no gazetteer has
ROLES = FREE | IN_NAME | CIVIC | INSIDE_NAME | WHOLE_NAME | PERSON | SITE | IN_LANDFORM

# What it looks like
COMMON_WORD = _BITS["common_word"]
PERSONAL_NAME = _BITS["personal_name"]
LOWER_CASE = _BITS["lower_case"]
SEVERAL_WORDS = _BITS["several_words"]
SHORT = _BITS["short"]
WATERCOURSE = _BITS["watercourse"]  # It ends in "Creek" or the like, as a few towns do.

# What is around it
QUALIFIED = _BITS["qualified"]  # "Paris" in "Paris, Texas"
QUALIFIER = _BITS["qualifier"]  # "Texas"
AFTER_PREPOSITION = _BITS["after_preposition"]
AFTER_ARTICLE = _BITS["after_article"]
WANTS_TOWN = _BITS["wants_town"]
WANTS_COUNTY = _BITS["wants_county"]
WANTS_STATE = _BITS["wants_state"]
DATELINE = _BITS["dateline"]
