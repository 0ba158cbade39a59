# The columns of a token's attributes. docs/architecture.md says what each one means.
# Saved models depend on what a column holds, not on its place: add new ones, change none.
from libc.stdint cimport uint32_t

cdef enum:  # Attribute
    # From the spelling of the word.
    WORD, LOWER, NORM, LEMMA, STEM, FORM, CASELESS, SHAPE, PREFIX, SUFFIX, SUFFIX2, SUFFIX4
    # From the lexicon, in the order of its columns.
    CLUSTER, BRANCH, NAME_CLUSTER, CAPITALS, TOPIC, THEME, GAZETTEER, KIND, SPEECH, ROLE, NAME_WORDS
    SENSE, DOMAIN, NAME_TYPE
    CATEGORY, FLAGS
    # From the rest of the sentence.
    LOOK, NAME, HEAD, HEAD_CLASS, OPENER, CLOSER, VERB
    RUN_FIRST, RUN_LAST, RUN_BEFORE, RUN_AFTER
    # From the text around the token.
    PATTERN
    # From a tagger before this one.
    POS, TAG
    ATTRIBUTES

ctypedef uint32_t Token[ATTRIBUTES]

cdef enum:
    WORD_ATTRIBUTES = FLAGS + 1
    LEXICON_COLUMNS = NAME_TYPE - CLUSTER + 1

cdef enum:  # Flag
    LINE_BREAKS = 3  # Two bits count them, up to two.
    IS_SPACE = 4
    IS_TERMINAL = 8
    IS_ALPHA = 16
    IS_LONG = 32
    STARTS_LOWER = 64
    HAS_LOWER = 128
    HAS_UPPER = 256
    IS_CAPITALISED = 512
    HINTS_AT_PATTERN = 1024
    ENDS_IN_YEAR = 2048
    IS_DASH = 4096
    IS_NUMBER = 8192
    IS_HEMISPHERE = 16384
    LINKS_NAME = 32768  # Like the "of" in Bank of England.

cdef enum:
    MOSTLY_CAPITALISED = 6  # From this value of CAPITALS up.

cdef enum:  # Role
    IS_NOUN, IS_MODIFIER, IS_DETERMINER, IS_VERB, IS_ADVERB, IS_FUNCTION

cdef enum:  # Listed
    AS_COUNTRY = 1
    AS_REGION = 2
    AS_REGION_CODE = 4
    AS_CITY = 8
