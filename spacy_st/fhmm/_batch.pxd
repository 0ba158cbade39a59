cimport cython
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int16_t, int32_t, uint8_t

from ._kernels cimport Kernels


@cython.final
cdef class Batch:
    cdef object arrays
    cdef const int32_t* rows
    cdef const int32_t* bounds
    cdef const float* values
    cdef const uint8_t* mask
    cdef int tokens, features, count, longest, states
    # A caller may spare itself the rows that are never read. It then gives the sums of the draft's
    # weights [token, width] if there is a draft, and a function that writes some tokens' rows.
    cdef const int16_t* draft_sums
    cdef void (*write_rows)(void* source, int first, int length) noexcept nogil
    cdef void* source

    cdef inline void need_rows(self, int first, int length) noexcept nogil:
        if self.write_rows != NULL:
            self.write_rows(self.source, first, length)

    cdef const int32_t* upcoming(self, int token) noexcept nogil
    cdef void score(self, const Kernels* use, float* out, const float* weights, int width,
                    int token) noexcept nogil
