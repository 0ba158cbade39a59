from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int8_t, int32_t, uint32_t

from ..fhmm._kernels cimport Scratch
from ._keys cimport Table
from .attributes cimport Token

cdef enum:
    REACH = 4
    PARTS = 4
    BLOCK = 32  # Tokens at a time, turned into columns so that hashing is a vector loop.
    COLUMN = BLOCK + 2 * REACH
    EDGE = 0x7FFFFFFF  # Every attribute of a token beyond the sentence.


cdef class Hasher:
    cdef Scratch memory
    cdef const uint32_t[::1] seeds
    cdef const int32_t[:, ::1] places
    cdef const int32_t[::1] used
    cdef uint32_t* columns  # [attribute, COLUMN]
    cdef uint32_t* keys     # [template, COLUMN]
    cdef uint32_t* buckets  # The same shape: where the search for each key starts

    cdef void hash_block(self, const Token* sentence, int length, int first,
                         int size) noexcept nogil
    cdef void look_up_block(self, Table table, int size, const int8_t* weights,
                            ptrdiff_t width) noexcept nogil
    cdef void find_rows(self, const Token* sentence, int length, int first, int end, Table table,
                        int32_t* rows, const int8_t* weights, ptrdiff_t width) noexcept nogil
