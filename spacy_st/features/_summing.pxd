cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t

from ..fhmm._kernels cimport Kernels
from ._keys cimport KeyIndex
from ._templates cimport REACH, Hasher
from .attributes cimport Token


@cython.final
cdef class RowSummer:
    cdef KeyIndex index
    cdef const int8_t[:, ::1] weights
    cdef const Kernels* use
    cdef int width
    cdef Hasher context                 # The templates that are not word templates
    cdef int last_offset, offset_count  # The word templates' offsets, from the highest down
    cdef int starts[2 * REACH + 2]      # [offset]: its first word template
    cdef const uint32_t[::1] seeds      # [word template]
    cdef const int32_t[:, ::1] columns  # [word template, part], or -1
    cdef uint32_t[::1] rows             # [word template]: those of a new word
    cdef object memory
    cdef size_t entry_size              # In numbers
    cdef int16_t* entries               # [slot, offset, width]
    cdef uint64_t[::1] keys             # [slot]
    cdef uint8_t[::1] older             # [pair of slots]: which was used less recently
    cdef uint32_t with_name, with_pattern

    cdef void sum_rows(self, const Token* tokens, const int32_t* bounds, int first, int end,
                       int16_t* sums) noexcept nogil
