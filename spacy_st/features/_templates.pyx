"""Filling feature templates."""

from libc.string cimport memset

from ..fhmm._kernels cimport kernels, prefetch
from ._keys cimport KeyIndex, home, may_hold, row_of
from .attributes cimport ATTRIBUTES

import numpy as np

cdef enum:
    LOOK_AHEAD = 64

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
        self.candidates = <Candidate*>self.memory.take(
            (len(seeds) * BLOCK + LOOK_AHEAD) * sizeof(Candidate)
        )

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
                                   <int32_t*>&out[start, 0], templates)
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
        cdef int place, token, number, count = self.used.shape[0]
        cdef const int32_t* used = &self.used[0]
        cdef uint32_t* columns = self.columns
        for place in range(size + 2 * REACH):
            token = first + place - REACH
            if 0 <= token < length:
                for number in range(count):
                    columns[used[number] * COLUMN + place] = sentence[token][used[number]]
            else:
                for number in range(count):
                    columns[used[number] * COLUMN + place] = EDGE
        kernels().hash_columns(self.keys, COLUMN, columns, &self.seeds[0], &self.places[0, 0],
                               self.seeds.shape[0], size)

    cdef void find_rows(self, const Token* sentence, int length, int first, int end, Table table,
                        int32_t* rows, ptrdiff_t stride) noexcept nogil:
        """Write the rows of tokens `first` to `end`, each token's `stride` after the last one's."""
        cdef ptrdiff_t template, templates = self.seeds.shape[0]
        cdef int token, size, number, count
        cdef Candidate* candidates = self.candidates
        cdef const uint32_t* keys
        while first < end:
            size, count = min(BLOCK, end - first), 0
            self.hash_block(sentence, length, first, size)
            for token in range(size):
                keys = self.keys + token
                memset(rows + token * stride, 0, templates * sizeof(int32_t))
                for template in range(templates):
                    candidates[count].key = keys[template * COLUMN]
                    candidates[count].place = token * stride + template
                    count += may_hold(table, keys[template * COLUMN])
            for number in range(LOOK_AHEAD):
                candidates[count + number].key = 0
                prefetch(home(table, candidates[number].key))
            for number in range(count):
                prefetch(home(table, candidates[number + LOOK_AHEAD].key))
                rows[candidates[number].place] = row_of(table, candidates[number].key)
            first, rows = first + size, rows + size * stride
