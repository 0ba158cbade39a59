"""The sum of each token's feature rows in one table, with the work for each word done once.

A word template reads one token only, and nothing of it but its word, `look`, `name` and `pattern`.
More than half of the templates are such. For a word that was met lately, a cache has the sum of
their rows at each offset.
"""

cimport cython
from libc.stddef cimport ptrdiff_t

from ..fhmm._kernels cimport add_shorts, kernels, mix, prefetch
from ._keys cimport Table, home, row_of
from ._templates cimport BLOCK, COLUMN, EDGE, PARTS
from .attributes cimport *

import numpy as np

cdef enum:
    PAIR_BITS = 14  # A word may be in either slot of its pair.
    EDGE_SLOT = 2 << PAIR_BITS
    LOOK_AHEAD = 6


@cython.final
cdef class RowSummer:
    """Sums the `weights` [row, state] of `templates`, for one thread at a time."""

    def __init__(self, templates, KeyIndex index not None, weights):
        cdef Token edge
        cdef int number
        by_offset, others = templates.by_word([*range(WORD_ATTRIBUTES), LOOK, NAME, PATTERN])
        offsets = range(max(by_offset), min(by_offset) - 1, -1) if by_offset else ()
        numbers = []
        for number, offset in enumerate(offsets):
            numbers += by_offset.get(offset, [])
            self.starts[number + 1] = len(numbers)
        self.last_offset, self.offset_count = max(by_offset, default=0), len(offsets)
        self.index, self.weights, self.width, self.use = index, weights, weights.shape[1], kernels()
        self.context, self.rows = templates.hasher(others), np.empty(len(numbers), np.uint32)
        self.seeds = templates.seeds[numbers]
        self.columns = columns = np.ascontiguousarray(templates.parts[numbers, :, 0])
        self.with_name, self.with_pattern = NAME in columns, PATTERN in columns
        self.entry_size = self.offset_count * self.width
        self.memory = np.empty((EDGE_SLOT + 1) * self.entry_size + 32, np.int16)
        self.entries = <int16_t*>((<size_t>self.memory.ctypes.data + 63) & ~<size_t>63)
        self.keys, self.older = np.zeros(EDGE_SLOT, np.uint64), np.zeros(EDGE_SLOT // 2, np.uint8)
        for number in range(ATTRIBUTES):
            edge[number] = EDGE
        fill_entry(self, EDGE_SLOT, edge)

    cdef void sum_rows(self, const Token* tokens, const int32_t* bounds, int first, int end,
                       int16_t* sums) noexcept nogil:
        """Write the sums [token, state] of `first` to `end`. `bounds` starts with their sentences.

        Each step goes over all the tokens, so that its tables stay in the processor's cache.
        """
        cdef int step, sentence, start, length, low, high
        cdef int16_t* out
        for step in range(2):
            sentence = 0
            while bounds[sentence] < end:
                start, length = bounds[sentence], bounds[sentence + 1] - bounds[sentence]
                low, high = max(first - start, 0), min(end - start, length)
                out, sentence = sums + <ptrdiff_t>(start + low - first) * self.width, sentence + 1
                if step == 0:
                    sum_contexts(self, tokens + start, length, low, high, out)
                elif self.offset_count:
                    add_words(self, tokens + start, length, end - start, low, high, out)


cdef void sum_contexts(RowSummer s, const Token* sentence, int length, int first, int end,
                       int16_t* sums) noexcept nogil:
    cdef int size
    while first < end:
        size = min(BLOCK, end - first)
        s.context.hash_block(sentence, length, first, size)
        s.context.look_up_block(s.index.table, size, &s.weights[0, 0], s.width)
        s.use.sum_columns(sums, &s.weights[0, 0], s.context.keys, COLUMN, s.context.seeds.shape[0],
                          size, s.width)
        first, sums = first + size, sums + size * s.width


cdef void add_words(RowSummer s, const Token* sentence, int length, int known_tokens, int first,
                    int end, int16_t* sums) noexcept nogil:
    """Hand each word's sums to its neighbours. It may look ahead as far as `known_tokens`."""
    cdef int source, target, low, high, count = s.offset_count, last = s.last_offset
    cdef ptrdiff_t width = s.width
    cdef const int16_t* entry
    for source in range(first + last - count + 1, end + last):
        entry = s.entries + EDGE_SLOT * s.entry_size
        if 0 <= source < length:
            if source + 2 * LOOK_AHEAD < known_tokens:
                prefetch(&s.keys[2 * pair_of(key_of(s, sentence[source + 2 * LOOK_AHEAD]))])
            if source + LOOK_AHEAD < known_tokens:
                prefetch_entry(s, sentence[source + LOOK_AHEAD])
            entry = s.entries + slot_of(s, sentence[source]) * s.entry_size
        target = source - last  # The token for which this word stands at the last offset
        low, high = max(target, first), min(target + count, end)
        add_shorts(sums + (low - first) * width, entry + (low - target) * width, (high - low) * width)


cdef inline uint64_t key_of(RowSummer s, const uint32_t* token) noexcept nogil:
    """Two hashes of the word, with all else that word templates read. It is never 0."""
    cdef uint32_t rest = mix(mix(token[LOWER], token[LOOK]), token[NAME] * s.with_name)
    return <uint64_t>token[WORD] << 32 | mix(rest, token[PATTERN] * s.with_pattern) | 1


cdef inline size_t pair_of(uint64_t key) noexcept nogil:
    return key * <uint64_t>0x9E3779B97F4A7C15ULL >> (64 - PAIR_BITS)


cdef inline size_t slot_of(RowSummer s, const uint32_t* token) noexcept nogil:
    """The word's slot. A new word takes the one of its pair that was used less recently."""
    cdef uint64_t key = key_of(s, token)
    cdef size_t pair = pair_of(key), slot = 2 * pair + (s.keys[2 * pair + 1] == key)
    if s.keys[slot] != key:
        slot = 2 * pair + s.older[pair]
        s.keys[slot] = key
        fill_entry(s, slot, token)
    s.older[pair] = ~slot & 1
    return slot


cdef inline void prefetch_entry(RowSummer s, const uint32_t* token) noexcept nogil:
    cdef uint64_t key = key_of(s, token)
    cdef size_t cell, slot = 2 * pair_of(key)
    slot += s.keys[slot + 1] == key
    for cell in range(0, s.entry_size, 32):
        prefetch(s.entries + slot * s.entry_size + cell)


cdef void fill_entry(RowSummer s, size_t slot, const uint32_t* token) noexcept nogil:
    cdef int16_t* entry = s.entries + slot * s.entry_size
    cdef const int32_t* columns = &s.columns[0, 0]
    cdef int number, part, count = s.seeds.shape[0]
    cdef uint32_t* rows = &s.rows[0]
    cdef const int8_t* weights = &s.weights[0, 0]
    cdef Table table = s.index.table
    cdef ptrdiff_t width = s.width
    cdef uint32_t key
    for number in range(count):
        key, part = s.seeds[number], 0
        while part < PARTS and columns[part] >= 0:
            key, part = mix(key, token[columns[part]]), part + 1
        prefetch(home(table, key))
        rows[number], columns = key, columns + PARTS
    for number in range(count):
        rows[number] = key = row_of(table, rows[number])
        prefetch(weights + key * width)
    for number in range(s.offset_count):
        s.use.sum_columns(entry + number * width, weights, rows + s.starts[number], 1,
                          s.starts[number + 1] - s.starts[number], 1, width)
