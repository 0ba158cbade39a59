# Telling a list with an item on each line from hard-wrapped prose.
from libc.stdint cimport uint32_t

from ._keys cimport key_of
from .attributes cimport *

cdef enum:
    LONGEST_ITEM = 8  # In words
    SHORT_ITEM = 3


cdef struct Line:
    int first, last, next  # Its first and last tokens, and the next line's first
    int words
    bint starts_lower, has_verb, has_zip_code
    bint runs_on  # It ends in a word that wants another after it.
    bint closes   # It ends a sentence or a heading, or is the last of its paragraph.
    bint ends_sentence


cdef inline void part_list_items(uint32_t* tokens, int length) noexcept nogil:
    """Make each line break between the items of a list count as a blank line.

    `tokens` are the attributes of one document, with its whitespace. A list is a run of short
    lines without verbs, where nothing shows that a sentence goes on from one line to the next.
    """
    cdef Line line, before, first, last, after
    cdef int count, longest
    cdef bint opens = True
    line = read_line(tokens, 0, length)
    while line.first < length:
        first = last = line
        count, longest = 1, line.words
        after = read_line(tokens, last.next, length)
        while is_item(last) and not last.closes and is_item(after):
            if after.starts_lower != first.starts_lower or after.ends_sentence:
                break
            last, count, longest = after, count + 1, max(longest, after.words)
            after = read_line(tokens, last.next, length)
        if count > 1 and (longest <= SHORT_ITEM or count > 3 or are_alike(tokens, first, last)) and (
            (opens or not before.runs_on and stands_out(count, longest, before))
            and (last.closes or not after.starts_lower and stands_out(count, longest, after))
        ):
            part_lines(tokens, first, last, length)
        before, line, opens = last, after, last.closes


cdef inline bint are_alike(const uint32_t* tokens, Line one, Line other) noexcept nogil:
    """Whether two lines start alike and have a like length, as the end of wrapped text has not."""
    return one.words < 2 * other.words and (
        tokens[one.first * ATTRIBUTES + CASELESS] == tokens[other.first * ATTRIBUTES + CASELESS]
    )


cdef inline bint stands_out(int count, int longest, Line prose) noexcept nogil:
    """Whether `count` lines of at most `longest` words are too short to be wrapped like `prose`."""
    return prose.words > 2 * longest + 1 or count > 2 and longest <= 2 or count > 5


cdef inline void part_lines(uint32_t* tokens, Line line, Line last, int length) noexcept nogil:
    cdef Line after
    cdef int token = line.first - 1
    if token >= 0:
        end_sentence(tokens + token * ATTRIBUTES)
    while line.first <= last.first:
        after = read_line(tokens, line.next, length)
        # A street and, under it, a town with its ZIP code are one address.
        if line.last + 1 < length and (line.has_zip_code or not after.has_zip_code):
            end_sentence(tokens + (line.last + 1) * ATTRIBUTES)
        line = after


cdef inline void end_sentence(uint32_t* space) noexcept nogil:
    space[FLAGS] = IS_SPACE | 2


cdef inline bint is_item(Line line) noexcept nogil:
    return 0 < line.words <= LONGEST_ITEM and not line.has_verb and not line.runs_on


cdef inline Line read_line(const uint32_t* tokens, int token, int length) noexcept nogil:
    cdef Line line = Line(0, 0, 0, 0, False, False, False, False, True, False)
    cdef const uint32_t* word = NULL
    cdef const uint32_t* this
    cdef int breaks = 0
    cdef Py_UCS4 digits[5]
    cdef Py_UCS4 colon = ":", comma = ",", hyphen = "-"
    digits[0] = digits[1] = digits[2] = digits[3] = digits[4] = "0"
    while token < length and tokens[token * ATTRIBUTES + FLAGS] & IS_SPACE:
        token += 1
    line.first = line.last = token
    while token < length:
        this = tokens + token * ATTRIBUTES
        if this[FLAGS] & IS_SPACE:
            breaks += this[FLAGS] & LINE_BREAKS
        elif breaks:
            break
        else:
            word, line.last = this, token
            if word[FLAGS] & (HAS_LOWER | HAS_UPPER) or word[ROLE] != IS_FUNCTION:
                line.starts_lower |= line.words == 0 and word[FLAGS] & STARTS_LOWER != 0
                line.words += 1
            line.has_verb |= word[ROLE] == IS_VERB and is_common(word, line.words > 2)
            line.has_zip_code |= line.words > 1 and word[NORM] == key_of(digits, 5)
        token += 1
    line.next = token
    if word != NULL:
        line.ends_sentence = word[FLAGS] & IS_TERMINAL != 0
        line.closes = (breaks != 1 or token == length or line.ends_sentence
                       or word[LOWER] == key_of(&colon, 1))
        line.runs_on = word[LOWER] == key_of(&hyphen, 1) or not line.closes and (
            word[LOWER] == key_of(&comma, 1) and line.words > 2
            or word[ROLE] in (IS_FUNCTION, IS_DETERMINER)
            and is_common(word, line.words > 1 and (word - ATTRIBUTES)[LOWER] != key_of(&comma, 1))
        )
    return line


cdef inline bint is_common(const uint32_t* word, bint in_capitals) noexcept nogil:
    """Whether a word is no name or code, as "May" and the "IN" of "Gary, IN" may be."""
    return word[FLAGS] & STARTS_LOWER != 0 or (
        in_capitals and word[FLAGS] & (HAS_LOWER | HAS_UPPER) == HAS_UPPER
    )
