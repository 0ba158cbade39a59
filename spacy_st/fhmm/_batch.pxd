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
    # Unless NULL, [token, width]: the sum of the draft's rows, but for a token's first `unsummed`.
    cdef const int16_t* draft_sums
    cdef int unsummed

    cdef const int32_t* upcoming(self, int token) noexcept nogil
    cdef void score(self, const Kernels* use, float* out, const float* weights, int width,
                    int token) noexcept nogil
