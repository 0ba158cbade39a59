"""Cutting tokens into sentences, and the attributes that a token takes from its sentence."""

from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, uint16_t, uint32_t
from libc.string cimport memcpy

from ..fhmm._kernels cimport mix
from ._keys cimport KeyIndex
from .attributes cimport *
from .lines cimport part_list_items

import numpy as np

cdef enum:
    MIXED_CASE = 1, ONE_CASE, TITLE_CASE
    NAME_START = 1 << 16, NAME_INSIDE = 1 << 17
    LONGEST_NAME = 8
    VERB_REACH = 6


def cut(uint32_t[:, ::1] attributes, const int32_t[::1] document_bounds, lexicon):
    """Drop the whitespace in place, and fill the columns that depend on the sentence.

    Returns where each token that is left stood, and the bounds of the sentences.
    """
    cdef KeyIndex entries = lexicon.entries
    cdef const uint16_t[:, ::1] columns = lexicon.columns
    cdef int32_t[::1] positions = np.empty(attributes.shape[0], np.int32)
    cdef int32_t[::1] bounds = np.empty(attributes.shape[0] + 1, np.int32)
    cdef int count
    with nogil:
        count = cut_sentences(<Token*>&attributes[0, 0], &document_bounds[0],
                              document_bounds.shape[0] - 1, entries, &columns[0, 0], &positions[0],
                              &bounds[0])
    return np.asarray(positions)[: bounds[count]], np.asarray(bounds)[: count + 1]


cdef int cut_sentences(Token* tokens, const int32_t* document_bounds, int documents,
                       KeyIndex entries, const uint16_t* columns, int32_t* positions,
                       int32_t* bounds) noexcept nogil:
    """Do the work of `cut`, with a lexicon's entries and columns, and count the sentences."""
    cdef int document, position, breaks, length, sentence = 0, kept = 0, count = 0
    cdef uint32_t flags
    cdef Token* first
    for document in range(documents):
        breaks, position = 2, document_bounds[document]
        part_list_items(tokens[position], document_bounds[document + 1] - position)
        for position in range(document_bounds[document], document_bounds[document + 1]):
            flags = tokens[position][FLAGS]
            if flags & IS_SPACE:
                breaks = min(breaks + <int>(flags & LINE_BREAKS), 2)
                continue
            if kept != position:
                memcpy(tokens[kept], tokens[position], WORD_ATTRIBUTES * sizeof(uint32_t))
            if breaks == 2 or kept - bounds[count - 1] >= 2 and parts(tokens + kept - 2):
                bounds[count] = kept
                count += 1
            positions[kept] = position
            kept, breaks = kept + 1, 0
        bounds[count] = kept
        while sentence < count:  # While the document is still in the processor's cache.
            first, length = tokens + bounds[sentence], bounds[sentence + 1] - bounds[sentence]
            add_runs(first, length, add_looks(first, length))
            add_names(first, length, entries, columns)
            add_surroundings(first, length)
            sentence += 1
    bounds[count] = kept
    return count


def pattern_hints(const uint32_t[:, ::1] attributes):
    """The tokens near which a coordinate or a timestamp may stand."""
    cdef const Token* tokens = <const Token*>&attributes[0, 0]
    cdef int token, count = attributes.shape[0]
    return [token for token in range(count) if hints_at_pattern(tokens + token, count - token)]


cdef int next_pattern_hint(const Token* tokens, int token, int count) noexcept nogil:
    """The first of `pattern_hints` from `token` on, or else `count`."""
    while token < count and not hints_at_pattern(tokens + token, count - token):
        token += 1
    return token


cdef inline bint hints_at_pattern(const Token* tokens, int left) noexcept nogil:
    cdef uint32_t flags = tokens[0][FLAGS]
    if not flags & (HINTS_AT_PATTERN | ENDS_IN_YEAR | IS_NUMBER):
        return False
    if flags & HINTS_AT_PATTERN:
        return True
    if left < 4:
        return False
    if flags & ENDS_IN_YEAR:
        return tokens[1][FLAGS] & tokens[3][FLAGS] & IS_DASH != 0
    # The tokenizer parts a zone from some bands, as in "18T WL": it takes them for units.
    return tokens[1][FLAGS] & IS_HEMISPHERE != 0 or (
        tokens[1][FLAGS] & (HAS_UPPER | HAS_LOWER | IS_LONG) == HAS_UPPER
        and tokens[2][FLAGS] & HAS_LOWER == 0 and tokens[3][FLAGS] & ENDS_IN_YEAR != 0
    )


cdef inline bint parts(Token* three) noexcept nogil:
    """Whether a stop plainly parts two words, in any letter case. A short one may be abbreviated."""
    return (
        three[0][FLAGS] & (IS_ALPHA | IS_LONG) == IS_ALPHA | IS_LONG
        and three[1][FLAGS] & IS_TERMINAL != 0
        and three[2][FLAGS] & IS_ALPHA != 0
    )


cdef int add_looks(Token* tokens, int length) noexcept nogil:
    """Fill `look`, and return the sentence's case. A capital means something only beside none."""
    cdef uint32_t flags, seen = 0, case = MIXED_CASE
    cdef int token, long_lower = 0, long_upper = 0
    for token in range(length):
        flags = tokens[token][FLAGS]
        seen |= flags
        if flags & IS_ALPHA and tokens[token][ROLE] not in (IS_FUNCTION, IS_DETERMINER):
            long_lower += flags & STARTS_LOWER != 0
            long_upper += flags & STARTS_LOWER == 0
    if seen & (HAS_LOWER | HAS_UPPER) != HAS_LOWER | HAS_UPPER:
        case = ONE_CASE
    elif long_lower == 0 and long_upper >= 3:
        case = TITLE_CASE
    for token in range(length):
        tokens[token][LOOK] = mix(case, tokens[token][CASELESS if case == ONE_CASE else FORM])
        tokens[token][POS] = tokens[token][TAG] = tokens[token][PATTERN] = 0
    return case


cdef void add_runs(Token* tokens, int length, int case) noexcept nogil:
    """Tell each word in a run of capitalised ones how the run starts and ends, and what is around."""
    cdef int token, end, first = 0
    while first < length:
        if not is_name_word(tokens[first], case, first == 0):
            tokens[first][RUN_FIRST] = tokens[first][RUN_LAST] = 0
            tokens[first][RUN_BEFORE] = tokens[first][RUN_AFTER] = 0
            first += 1
            continue
        end = first + 1
        while end < length:
            token = end + (tokens[end][FLAGS] & LINKS_NAME != 0)
            if token == length or not is_name_word(tokens[token], case, False):
                break
            end = token + 1
        for token in range(first, end):
            tokens[token][RUN_FIRST] = mix(mix(1 + (token > first), end - first > 1), tokens[first][CATEGORY])
            tokens[token][RUN_LAST] = mix(1 + (token + 1 < end), tokens[end - 1][STEM])
            tokens[token][RUN_BEFORE] = tokens[first - 1][NORM] if first else 1
            tokens[token][RUN_AFTER] = tokens[end][STEM] if end < length else 1
        first = end


cdef inline bint is_name_word(const uint32_t* word, int case, bint is_first) noexcept nogil:
    """Where a capital says nothing, the word's usual spelling decides."""
    if case == MIXED_CASE and not word[FLAGS] & IS_CAPITALISED:
        return False
    if case == MIXED_CASE and not is_first:
        return word[ROLE] != IS_FUNCTION or word[FLAGS] & HAS_LOWER == 0
    if word[ROLE] == IS_FUNCTION or word[ROLE] == IS_DETERMINER:
        return False
    if word[CAPITALS] == 0:
        return word[FLAGS] & IS_ALPHA != 0
    return case == MIXED_CASE or word[CAPITALS] >= MOSTLY_CAPITALISED


cdef void add_names(Token* tokens, int length, KeyIndex entries,
                    const uint16_t* columns) noexcept nogil:
    """Mark the longest name of the gazetteer that starts at each token."""
    cdef int token = 0, inner, words, row
    cdef uint32_t key, listed
    while token < length:
        key, listed, words = tokens[token][NORM], tokens[token][GAZETTEER], 1
        for inner in range(1, min(<int>tokens[token][NAME_WORDS], length - token, LONGEST_NAME)):
            key = mix(mix(key, 1), tokens[token + inner][NORM])
            row = entries.row(key)
            if row:
                listed = columns[<ptrdiff_t>(row - 1) * LEXICON_COLUMNS + GAZETTEER - CLUSTER]
                words = inner + 1
        tokens[token][NAME] = listed | NAME_START * (words > 1)
        for inner in range(1, words):
            tokens[token + inner][NAME] = listed | NAME_INSIDE
        token += words


cdef void add_surroundings(Token* tokens, int length) noexcept nogil:
    """The words that bound a token's noun phrase, the next one's head, and the verb before."""
    cdef uint32_t opener = 0, closer = 0, verb = 0, head = 0, head_class = 0
    cdef uint32_t* token
    cdef int index, verb_at = 0
    cdef bint ends_here = True
    for index in range(length):
        token = tokens[index]
        token[OPENER] = opener
        token[VERB] = verb if index - verb_at <= VERB_REACH else 0
        if token[ROLE] > IS_DETERMINER:
            opener = token[NORM] if token[ROLE] == IS_FUNCTION else token[CATEGORY]
        if token[ROLE] == IS_VERB:
            verb, verb_at = token[CATEGORY], index
    for index in range(length - 1, -1, -1):
        token = tokens[index]
        token[CLOSER], token[HEAD], token[HEAD_CLASS] = closer, head, head_class
        if token[ROLE] > IS_DETERMINER:
            closer, head, head_class = token[CATEGORY], 0, 0
        elif ends_here:
            head, head_class = token[STEM], token[CATEGORY]
        ends_here = token[ROLE] >= IS_DETERMINER
