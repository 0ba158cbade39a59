"""Feature rows for tagging, with the work for each word done once.

A word template reads one token only, and nothing of it but its word, `look`, `name` and `pattern`.
More than half of the templates are such. For a word that it has met lately, the encoder knows
their rows at each offset, and the sum of those rows in one table of weights.
"""

cimport cython
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcpy, memset

from ..fhmm._kernels cimport add_shorts, kernels, mix, prefetch
from ._keys cimport home, may_hold
from ._templates cimport EDGE
from .attributes cimport *

import numpy as np

cdef enum:
    PAIR_BITS = 13  # A word may be in either slot of its pair.
    EDGE_SLOT = 2 << PAIR_BITS
    # Rows are copied so many at a time. The next group overwrites what spills over from one, and
    # the last is padded with row 0.
    ROWS_AT_ONCE = 4
    LOOK_AHEAD = 6


@cython.final
cdef class Encoder:
    """Finds the rows of `templates` in `index`, for one thread at a time.

    `weights` [row, state] are the bytes to sum, or None.
    """

    def __init__(self, templates, KeyIndex index not None, weights):
        cdef Token edge
        cdef int number, first = 0
        by_offset, others = templates.by_word([*range(WORD_ATTRIBUTES), LOOK, NAME, PATTERN])
        seeds, columns = [], []
        for number, (offset, group) in enumerate(by_offset.items()):
            padding = 0 if offset < max(by_offset) else -len(group) & (ROWS_AT_ONCE - 1)
            seeds += [*templates.seeds[group], *[0] * padding]
            columns += [*templates.parts[group, :, 0], *[[-1] * PARTS] * padding]
            self.groups[number], first = Group(offset, first, len(seeds)), len(seeds)
        self.group_count, self.word_rows = len(by_offset), len(seeds)
        self.seeds = np.array(seeds, np.uint32)
        self.columns = columns = np.array(columns, np.int32).reshape(-1, PARTS)
        self.with_name, self.with_pattern = NAME in columns, PATTERN in columns
        self.context, self.index, self.use = templates.hasher(others), index, kernels()
        self.context_rows, self.features = len(others), len(others) + self.word_rows
        self.weights, self.width = weights, 0 if weights is None else weights.shape[1]
        self.entry_size = (2 * self.group_count * self.width + 4 * self.word_rows + 63) // 64 * 64
        self.memory = np.empty((EDGE_SLOT + 1) * self.entry_size + 64, np.uint8)
        self.entries = <char*>((<size_t>self.memory.ctypes.data + 63) & ~<size_t>63)
        self.keys, self.older = np.zeros(EDGE_SLOT, np.uint64), np.zeros(EDGE_SLOT // 2, np.uint8)
        for number in range(ATTRIBUTES):
            edge[number] = EDGE
        self.fill_entry(self.entries + EDGE_SLOT * self.entry_size, edge)

    cdef void encode(self, const Token* tokens, const int32_t* bounds, int first, int end,
                     int32_t* rows, int16_t* sums) noexcept nogil:
        """Write the rows [token, feature] of `first` to `end`, and their word templates' sums.

        `bounds` starts with the sentence that `first` is in. Each step goes over all the tokens,
        so that its tables stay in the processor's cache.
        """
        cdef int step, sentence, start, length, low, high
        cdef ptrdiff_t done
        for step in range(2):
            sentence = 0
            while bounds[sentence] < end:
                start, length = bounds[sentence], bounds[sentence + 1] - bounds[sentence]
                low, high = max(first - start, 0), min(end - start, length)
                done, sentence = start + low - first, sentence + 1
                if step == 0:
                    self.context.find_rows(tokens + start, length, low, high, self.index.table,
                                           rows + done * self.features, self.features)
                else:
                    self.add_words(tokens + start, length, end - start, low, high,
                                   rows + done * self.features, sums + done * self.width)

    cdef void add_words(self, const Token* sentence, int length, int known_tokens, int first,
                        int end, int32_t* rows, int16_t* sums) noexcept nogil:
        """Hand each word's rows and sums to its neighbours. It may look ahead to `known_tokens`."""
        cdef int source, target, number, row, count = self.group_count
        cdef ptrdiff_t width = self.width, features = self.features
        cdef const char* entry
        cdef const int32_t* known
        cdef int32_t* out
        cdef Group group
        memset(sums, 0, (end - first) * width * sizeof(int16_t))
        if count == 0:
            return
        for source in range(first + self.groups[0].offset, end + self.groups[count - 1].offset):
            if 0 <= source < length:
                if source + 2 * LOOK_AHEAD < known_tokens:
                    prefetch(&self.keys[2 * pair_of(self.key_of(sentence[source + 2 * LOOK_AHEAD]))])
                if source + LOOK_AHEAD < known_tokens:
                    prefetch_entry(self, sentence[source + LOOK_AHEAD])
                entry = self.entry_of(sentence[source])
            else:
                entry = self.entries + EDGE_SLOT * self.entry_size
            known = <const int32_t*>(entry + 2 * count * width)
            for number in range(count):
                group = self.groups[number]
                target = source - group.offset - first
                if not 0 <= target < end - first:
                    continue
                add_shorts(sums + target * width, <const int16_t*>entry + number * width, width)
                out = rows + target * features + self.context_rows
                row = group.first
                while row < group.end:
                    memcpy(out + row, known + row, ROWS_AT_ONCE * sizeof(int32_t))
                    row += ROWS_AT_ONCE

    cdef inline uint64_t key_of(self, const uint32_t* token) noexcept nogil:
        """Two hashes of the word, with all else that word templates read. It is never 0."""
        cdef uint32_t rest = mix(mix(token[LOWER], token[LOOK]), token[NAME] * self.with_name)
        return <uint64_t>token[WORD] << 32 | mix(rest, token[PATTERN] * self.with_pattern) | 1

    cdef inline const char* entry_of(self, const uint32_t* token) noexcept nogil:
        cdef uint64_t key = self.key_of(token)
        cdef size_t pair = pair_of(key), slot = 2 * pair + (self.keys[2 * pair + 1] == key)
        if self.keys[slot] != key:
            slot = 2 * pair + self.older[pair]
            self.keys[slot] = key
            self.fill_entry(self.entries + slot * self.entry_size, token)
        self.older[pair] = ~slot & 1
        return self.entries + slot * self.entry_size

    cdef void fill_entry(self, char* entry, const uint32_t* token) noexcept nogil:
        cdef int16_t* sums = <int16_t*>entry
        cdef int32_t* rows = <int32_t*>(sums + self.group_count * self.width)
        cdef int row, part, number
        cdef uint32_t key
        cdef Group group
        for row in range(self.word_rows):
            key, part = self.seeds[row], 0
            while part < PARTS and self.columns[row, part] >= 0:
                key, part = mix(key, token[self.columns[row, part]]), part + 1
            prefetch(home(self.index.table, key * may_hold(self.index.table, key)))
            rows[row] = key
        for row in range(self.word_rows):
            rows[row] = self.index.row(rows[row]) * (self.columns[row, 0] >= 0)
            if self.width:
                prefetch(&self.weights[rows[row], 0])
        for number in range(self.group_count if self.width else 0):
            group = self.groups[number]
            self.use.sum_shorts(sums + number * self.width, &self.weights[0, 0], rows + group.first,
                                group.end - group.first, self.width)


cdef inline size_t pair_of(uint64_t key) noexcept nogil:
    return key * <uint64_t>0x9E3779B97F4A7C15ULL >> (64 - PAIR_BITS)


cdef inline void prefetch_entry(Encoder encoder, const uint32_t* token) noexcept nogil:
    cdef uint64_t key = encoder.key_of(token)
    cdef size_t line, slot = 2 * pair_of(key)
    slot += encoder.keys[slot + 1] == key
    for line in range(0, encoder.entry_size, 64):
        prefetch(encoder.entries + slot * encoder.entry_size + line)
