"""What can be known of a word by itself, in a cache of fixed size."""

cimport cython
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from ..fhmm._kernels cimport mix, prefetch
from ._keys cimport KeyIndex, home, key_of
from .attributes cimport *

import numpy as np

from ._keys import text_key
from .patterns import HINT
from .typography import line_breaks, plain

cdef enum:
    SLOT_BITS = 17
    LOOK_AHEAD = 12
    LONGEST = 64  # More characters than this tell nothing more.
    # Kinds of numeral, past any that a lexicon's sixteen bits can hold.
    SMALL_NUMBER = 65536, YEAR, NUMBER, ORDINAL, CLOCK, NUMERIC_DATE, OTHER_DIGITS

COLUMNS = {
    "word": WORD, "lower": LOWER, "norm": NORM, "lemma": LEMMA, "stem": STEM, "form": FORM,
    "shape": SHAPE, "prefix": PREFIX, "suffix": SUFFIX, "suffix2": SUFFIX2, "suffix4": SUFFIX4,
    "cluster": CLUSTER, "branch": BRANCH, "name_cluster": NAME_CLUSTER, "capitals": CAPITALS,
    "topic": TOPIC, "theme": THEME, "gazetteer": GAZETTEER, "kind": KIND, "speech": SPEECH,
    "role": ROLE, "category": CATEGORY, "look": LOOK, "name": NAME, "head": HEAD,
    "head_class": HEAD_CLASS, "opener": OPENER, "closer": CLOSER, "verb": VERB, "pos": POS,
    "tag": TAG, "sense": SENSE, "domain": DOMAIN, "name_type": NAME_TYPE, "run_first": RUN_FIRST,
    "run_last": RUN_LAST, "run_before": RUN_BEFORE, "run_after": RUN_AFTER, "pattern": PATTERN,
}

cdef dict WORD_FLAGS = {
    **dict.fromkeys(["of", "for", "de", "del", "la", "van", "von", "al", "&"], LINKS_NAME),
    **dict.fromkeys(["lat", "lat.", "latitude", "degrees", "deg"], HINTS_AT_PATTERN),
    **dict.fromkeys(["N", "S", "N.", "S."], IS_HEMISPHERE),
    "-": LINKS_NAME | IS_DASH,
}
cdef dict FLAGS_BY_KEY = {text_key(word): flags for word, flags in WORD_FLAGS.items()}


@cython.final
cdef class WordCache:
    """Each word has one slot, which a newer word may take. The GIL guards the slots."""

    def __init__(self, lexicon):
        self.entries, self.columns = lexicon.entries, lexicon.columns
        self.inflected, self.lemmas = lexicon.inflected, lexicon.lemmas
        self.memory = np.zeros((sizeof(Slot) << SLOT_BITS) + 64, np.uint8)
        self.slots = <Slot*>((<size_t>self.memory.ctypes.data + 63) & ~<size_t>63)

    def describe(self, const uint64_t[::1] words, const int32_t[::1] bounds, list string_stores):
        """Attributes [token, column] for word ids, which each document's strings can spell."""
        cdef uint32_t[:, ::1] out = np.empty((words.shape[0], ATTRIBUTES), np.uint32)
        cdef ptrdiff_t document, first
        for document, strings in enumerate(string_stores):
            first = bounds[document]
            self.describe_words(&words[first], bounds[document + 1] - first, strings, &out[first, 0])
        return np.asarray(out)

    cdef int describe_words(self, const uint64_t* words, Py_ssize_t count, strings,
                            uint32_t* out) except -1:
        """Write the attributes of one document's words."""
        cdef ptrdiff_t token
        cdef Slot* slot
        for token in range(-LOOK_AHEAD, count):
            if token + LOOK_AHEAD < count:
                slot = self.slot(words[token + LOOK_AHEAD])
                prefetch(slot)
                prefetch(<char*>slot + 64)
            if token < 0:
                continue
            slot = self.slot(words[token])
            if slot.orth == words[token] != 0:
                memcpy(out, slot.attributes, sizeof(slot.attributes))
            else:
                # Python code may let another thread in, so the slot is filled afterwards.
                self.describe_word(strings[words[token]], out)
                memcpy(slot.attributes, out, sizeof(slot.attributes))
                slot.orth = words[token]
            out += ATTRIBUTES
        return 0

    cdef inline Slot* slot(self, uint64_t orth) noexcept:
        return self.slots + (orth * <uint64_t>0x9E3779B97F4A7C15ULL >> (64 - SLOT_BITS))

    cdef int describe_word(self, str text, uint32_t* out) except -1:
        cdef Py_UCS4 word[LONGEST]
        cdef Py_UCS4 lower[LONGEST]
        cdef Py_UCS4 norm[LONGEST]
        cdef bint is_simple = is_ascii_word(text)  # Most new words are, and need no Python.
        cdef str spelling = text if is_simple else "" if text.isspace() else plain(text[:LONGEST])
        cdef int column, row, length = copy(spelling, word), norm_length
        memset(out, 0, WORD_ATTRIBUTES * sizeof(uint32_t))
        if length == 0:
            out[FLAGS] = IS_SPACE | min(<int>line_breaks(text), 2)
            return 0
        out[WORD], out[FLAGS] = key_of(word, length), flags_of(word, length)
        out[FORM], out[SHAPE] = shape_of(word, length, 1), shape_of(word, length, 4)
        if is_simple:
            for column in range(length):
                lower[column] = <uint32_t>word[column] | 32
        else:
            length = copy(spelling.lower(), lower)
        norm_length = with_number_templates(lower, length, norm)
        out[LOWER], out[NORM] = key_of(lower, length), key_of(norm, norm_length)
        prefetch(home(self.entries.table, out[NORM]))
        prefetch(home(self.inflected.table, out[NORM]))
        out[CASELESS] = shape_of(lower, length, 1)
        out[PREFIX] = key_of(norm, min(norm_length, 3))
        out[SUFFIX] = ending(norm, norm_length, 3)
        out[SUFFIX2] = ending(norm, norm_length, 2)
        out[SUFFIX4] = ending(norm, norm_length, 4)
        row = self.inflected.row(out[NORM])
        out[LEMMA] = self.lemmas[row - 1] if row else out[LOWER]
        out[STEM] = self.lemmas[row - 1] if row else out[NORM]
        row = self.entries.row(out[NORM])
        for column in range(LEXICON_COLUMNS if row else 0):
            out[CLUSTER + column] = self.columns[row - 1, column]
        if not out[KIND]:
            out[KIND] = kind_of_numeral(lower, length)
        if out[KIND] >= SMALL_NUMBER:
            out[ROLE] = IS_MODIFIER
        elif not (is_alpha(word[0]) or is_alpha(word[length - 1]) or word[0] == "-"):
            out[ROLE] = IS_FUNCTION
        out[CATEGORY] = category_of(out)
        out[FLAGS] |= <uint32_t>(FLAGS_BY_KEY.get(out[WORD]) or FLAGS_BY_KEY.get(out[LOWER], 0))
        if not out[FLAGS] & IS_ALPHA:
            out[FLAGS] |= numeric_flags(text, spelling, out[KIND])
        return 0


cdef uint32_t numeric_flags(str text, str spelling, uint32_t kind):
    """What tells that a coordinate or a timestamp may be near."""
    return (
        HINTS_AT_PATTERN * (HINT.search(text, 0, 4 * LONGEST) is not None)
        | ENDS_IN_YEAR * (len(spelling) >= 4 and spelling[len(spelling) - 4 :].isdigit())
        | IS_NUMBER * (kind == SMALL_NUMBER or kind == NUMBER)
    )


cdef bint is_ascii_word(str text) noexcept:
    cdef Py_UCS4 character
    for character in text:
        if not ("a" <= character <= "z" or "A" <= character <= "Z"):
            return False
    return True


cdef inline bint is_alpha(Py_UCS4 character) noexcept:
    return is_lower(character) or is_upper(character) if character < 128 else character.isalpha()


cdef inline bint is_lower(Py_UCS4 character) noexcept:
    return "a" <= character <= "z" if character < 128 else character.islower()


cdef inline bint is_upper(Py_UCS4 character) noexcept:
    return "A" <= character <= "Z" if character < 128 else character.isupper()


cdef int copy(str text, Py_UCS4* out) noexcept:
    cdef int index, length = min(len(text), LONGEST)
    for index in range(length):
        out[index] = text[index]
    return length


cdef inline uint32_t ending(const Py_UCS4* word, int length, int wanted) noexcept:
    return key_of(word + max(length - wanted, 0), min(length, wanted))


cdef inline bint is_digit(Py_UCS4 character) noexcept:
    return "0" <= character <= "9"


cdef uint32_t flags_of(const Py_UCS4* word, int length) noexcept:
    cdef uint32_t flags = IS_ALPHA | IS_LONG * (length > 4) | STARTS_LOWER * is_lower(word[0])
    cdef int index
    flags |= IS_CAPITALISED * is_upper(word[0])
    for index in range(length):
        flags |= HAS_LOWER * is_lower(word[index]) | HAS_UPPER * is_upper(word[index])
        if not is_alpha(word[index]):
            flags &= ~<uint32_t>IS_ALPHA
    return flags | IS_TERMINAL * (length == 1 and word[0] in ".!?")


cdef uint32_t shape_of(const Py_UCS4* word, int length, int longest_run) noexcept:
    """With runs of one, this is the paper's word form: Boston is Aa, and 2014 is 0."""
    cdef Py_UCS4 shape[LONGEST]
    cdef Py_UCS4 character, symbol, last = 0
    cdef int index, run = 0, size = 0
    for index in range(length):
        character = symbol = word[index]
        if is_alpha(character):
            symbol = 65 if is_upper(character) else 97
        elif is_digit(character):
            symbol = 48
        run, last = run + 1 if symbol == last else 1, symbol
        if run <= longest_run:
            shape[size] = symbol
            size += 1
    return key_of(shape, size)


cdef int with_number_templates(const Py_UCS4* lower, int length, Py_UCS4* out) noexcept:
    """Section 7.4's templates: 3 and 28 are both 0, 1999 is 0000, and 1st and 22nd are 0th."""
    cdef int index = 0, size = 0, run
    while index < length:
        run = 0
        while index + run < length and is_digit(lower[index + run]):
            run += 1
        if run == 0:
            out[size] = lower[index]
            size, index = size + 1, index + 1
            continue
        index += run
        for _ in range(1 if run <= 2 else min(run, 6)):
            out[size] = "0"
            size += 1
        if is_ordinal_ending(lower + index, length - index):
            out[size], out[size + 1] = "t", "h"
            return size + 2
    return size


cdef inline bint is_ordinal_ending(const Py_UCS4* rest, int length) noexcept:
    return length == 2 and (
        rest[0] == "s" and rest[1] == "t"
        or rest[0] in "nr" and rest[1] == "d"
        or rest[0] == "t" and rest[1] == "h"
    )


cdef uint32_t kind_of_numeral(const Py_UCS4* lower, int length) noexcept:
    cdef int index, digits = 0, colons = 0, separators = 0, points = 0
    for index in range(length):
        digits += is_digit(lower[index])
        colons += lower[index] == ":"
        separators += lower[index] in "/-."
        points += lower[index] in ".,"
    if digits == 0:
        return 0
    if digits == length <= 2:
        return SMALL_NUMBER
    if digits == length == 4 and (lower[0] == "1" or lower[0] == "2" and lower[1] in "01"):
        return YEAR
    if separators == 2 and digits + 2 == length and 4 <= digits <= 8:
        return NUMERIC_DATE
    if digits + points == length:
        return NUMBER
    if digits + 2 == length and is_ordinal_ending(lower + digits, 2):
        return ORDINAL
    if colons and is_digit(lower[0]):
        return CLOCK
    if length > 2 and lower[length - 2] in "ap" and lower[length - 1] == "m":
        return CLOCK
    return OTHER_DIGITS


cdef uint32_t category_of(const uint32_t* word) noexcept:
    """A few hundred classes that cover every word, for the templates that join several words."""
    if word[KIND]:
        return mix(1, word[KIND])
    if word[ROLE] == IS_FUNCTION or word[ROLE] == IS_DETERMINER:
        return word[NORM]
    if word[THEME]:
        return mix(2, word[THEME])
    return mix(mix(3, word[CASELESS]), word[GAZETTEER] != 0)
