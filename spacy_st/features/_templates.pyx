"""Filling feature templates.

In the inner loops, the address of a store never depends on a load. Virtual machines often forbid
a load to pass such a store, which would make each turn wait for the one before.
"""

from libc.stddef cimport ptrdiff_t
from libc.string cimport memset

from ..fhmm._kernels cimport kernels, prefetch
from ._keys cimport KeyIndex, first_bucket, row_from
from .attributes cimport ATTRIBUTES

import numpy as np

MAX_OFFSET, MAX_PARTS = REACH, PARTS


cdef class Hasher:
    """Hashes some templates, for one thread at a time.

    Each has a seed, and `parts` [template, part] has a column and an offset, or the column -1.
    """

    def __init__(self, seeds, parts):
        cdef size_t keys = len(seeds) * COLUMN * sizeof(uint32_t)
        cdef size_t attributes = ATTRIBUTES * COLUMN * sizeof(uint32_t)
        columns, offsets = parts[..., 0], parts[..., 1]
        self.seeds = seeds
        self.places = np.where(columns < 0, -1, columns * COLUMN + REACH + offsets).astype(np.int32)
        # `np.unique` would import numpy.ma, which slows the first call.
        self.used = np.array(sorted({*columns.ravel().tolist()} - {-1}), np.int32)
        self.memory = Scratch()
        self.keys = <uint32_t*>memset(self.memory.take(keys), 0, keys)
        self.columns = <uint32_t*>memset(self.memory.take(attributes), 0, attributes)
        self.buckets = <uint32_t*>self.memory.take(keys)

    def fill(self, const uint32_t[:, ::1] attributes, const int32_t[::1] bounds, KeyIndex index):
        """Return the keys [token, template] or, with an index, their rows."""
        cdef ptrdiff_t template, templates = self.seeds.shape[0]
        cdef uint32_t[:, ::1] out = np.empty((attributes.shape[0], templates), np.uint32)
        cdef int number, start, length, token
        cdef const Token* sentence
        cdef bint with_index = index is not None
        with nogil:
            for number in range(bounds.shape[0] - 1):
                start, length = bounds[number], bounds[number + 1] - bounds[number]
                sentence = <const Token*>&attributes[start, 0]
                if with_index:
                    self.find_rows(sentence, length, 0, length, index.table,
                                   <int32_t*>&out[start, 0], NULL, 0)
                    continue
                for token in range(length):
                    if token % BLOCK == 0:
                        self.hash_block(sentence, length, token, min(BLOCK, length - token))
                    for template in range(templates):
                        out[start + token, template] = self.keys[template * COLUMN + token % BLOCK]
        return np.asarray(out)

    cdef void hash_block(self, const Token* sentence, int length, int first,
                         int size) noexcept nogil:
        """Fill `keys` for `size` tokens of a sentence of `length`."""
        cdef ptrdiff_t place, number
        cdef ptrdiff_t low = max(REACH - first, 0), high = min(size + REACH, length - first) + REACH
        cdef const uint32_t* values
        cdef uint32_t* columns = self.columns
        cdef uint32_t* column
        for number in range(self.used.shape[0]):
            column = columns + self.used[number] * COLUMN
            values = sentence[first + low - REACH] + self.used[number]
            for place in range(REACH):
                column[place] = column[size + REACH + place] = EDGE
            for place in range(low, high):
                column[place], values = values[0], values + ATTRIBUTES
        kernels().hash_columns(self.keys, COLUMN, columns, &self.seeds[0], &self.places[0, 0],
                               self.seeds.shape[0], size)

    cdef void look_up_block(self, Table table, int size, const int8_t* weights,
                            ptrdiff_t width) noexcept nogil:
        """Replace `keys` by their rows, and start fetching those rows of `weights` from memory."""
        cdef ptrdiff_t template, cell, templates = self.seeds.shape[0]
        cdef uint32_t* keys = self.keys
        cdef uint32_t* buckets = self.buckets
        cdef uint32_t found
        for template in range(templates):
            for cell in range(template * COLUMN, template * COLUMN + size):
                buckets[cell] = found = first_bucket(table, keys[cell])
                prefetch(table.buckets + found)
        for template in range(templates):
            for cell in range(template * COLUMN, template * COLUMN + size):
                keys[cell] = found = row_from(table, table.buckets + buckets[cell], keys[cell])
                prefetch(weights + found * width)

    cdef void find_rows(self, const Token* sentence, int length, int first, int end, Table table,
                        int32_t* rows, const int8_t* weights, ptrdiff_t width) noexcept nogil:
        """Write the rows [token, template] of tokens `first` to `end`, as `look_up_block` finds."""
        cdef ptrdiff_t token, template, size, templates = self.seeds.shape[0]
        cdef const uint32_t* found = self.keys
        while first < end:
            size = min(BLOCK, end - first)
            self.hash_block(sentence, length, first, size)
            self.look_up_block(table, size, weights, width)
            for token in range(size):
                for template in range(templates):
                    rows[token * templates + template] = found[template * COLUMN + token]
            first, rows = first + size, rows + size * templates
