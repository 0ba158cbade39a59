"""Hashed keys, and the table that gives each known key a row."""

cimport cython
from libc.stddef cimport ptrdiff_t
from libc.string cimport memset

from ..fhmm._kernels cimport mix, prefetch

import numpy as np

cdef enum:
    KEYS_IN_A_BUCKET = 3
    KEYS_IN_A_FILTER_WORD = 6
    LOOK_AHEAD = 48
    HUGE_PAGE = 1 << 21


def text_key(str text not None):
    cdef uint32_t key = key_of(NULL, 0)
    cdef Py_UCS4 character
    for character in text:
        key = mix(key, <uint32_t>character)
    return key


def words_key(words):
    """The key of one word, or of several in a row."""
    cdef uint32_t key = text_key(words[0])
    for word in words[1:]:
        key = mix(mix(key, 1), text_key(word))
    return key


cdef inline void add_to_filter(Table table, uint32_t key) noexcept nogil:
    cdef uint64_t one = 1
    table.filter[key * table.filter_words >> 32] |= one << (key & 63) | one << (key >> 6 & 63)


@cython.final
cdef class KeyIndex:
    """Key number i has row i + 1, and an unknown key has row 0."""

    def __init__(self, keys):
        cdef const uint32_t[::1] known = keys
        cdef ptrdiff_t index
        cdef Bucket* bucket
        cdef int place
        self.keys, self.table.count = keys, known.shape[0] // KEYS_IN_A_BUCKET + 1
        cdef size_t size = (self.table.count + 1) * sizeof(Bucket)
        # Look-ups land anywhere, so a large table is laid where numpy can ask for huge pages.
        cdef size_t edge = HUGE_PAGE if size > HUGE_PAGE else sizeof(Bucket)
        self.memory = np.empty((size // edge + 2) * edge, np.uint8)
        self.table.buckets = <Bucket*>((<size_t>self.memory.ctypes.data + edge - 1) & ~(edge - 1))
        memset(self.table.buckets, 0, size)
        self.table.filter_words = known.shape[0] // KEYS_IN_A_FILTER_WORD + 1
        self.filter_memory = np.zeros(self.table.filter_words, np.uint64)
        self.table.filter = <uint64_t*><size_t>self.filter_memory.ctypes.data
        with nogil:
            for index in range(known.shape[0]):
                prefetch(home(self.table, known[min(index + LOOK_AHEAD, known.shape[0] - 1)]))
                bucket, place = home(self.table, known[index]), 0
                for place in range(1000):
                    if bucket.rows[PLACES - 1] == 0:
                        break
                    bucket = after(self.table, bucket)
                else:
                    with gil:
                        raise ValueError("the keys are not hashes")
                if self.row(known[index]):
                    with gil:
                        raise ValueError("a key occurs twice")
                place = 0
                while bucket.rows[place]:
                    place += 1
                bucket.keys[place], bucket.rows[place] = known[index], index + 1
                add_to_filter(self.table, known[index])

    def __len__(self):
        """The rows that a table needs, with row 0."""
        return len(self.keys) + 1

    def __reduce__(self):
        return KeyIndex, (self.keys,)

    def rows(self, keys, bint overwrite=False):
        """The row of each key. With `overwrite`, in the keys' own memory."""
        result = keys if overwrite else keys.copy()
        if not result.flags.c_contiguous:
            raise ValueError("the keys must be contiguous")
        cdef uint32_t[::1] cells = result.reshape(-1)
        cdef uint32_t* cell = &cells[0]
        cdef ptrdiff_t index, early = max(cells.shape[0] - LOOK_AHEAD, 0)
        with nogil:
            for index in range(early):
                prefetch(home(self.table, cell[index + LOOK_AHEAD]))
                cell[index] = self.row(cell[index])
            for index in range(early, cells.shape[0]):
                cell[index] = self.row(cell[index])
        return result.view(np.int32)
