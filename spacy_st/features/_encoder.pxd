cimport cython
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t, uint32_t, uint64_t

from ..fhmm._kernels cimport Kernels, Scratch
from ._keys cimport KeyIndex
from ._templates cimport PARTS, REACH, Hasher
from .attributes cimport Token


cdef struct Group:  # The word templates of one offset
    int offset
    int first, end  # Their places among an entry's rows, with the padding


@cython.final
cdef class Encoder:
    cdef Hasher context
    cdef KeyIndex index
    cdef object memory
    cdef const Kernels* use
    cdef readonly int context_rows  # A token's first rows, which are not in its sums
    cdef readonly int features      # All its rows
    cdef const int8_t[:, ::1] weights
    cdef int width                  # Of the sums, or 0 if there are none
    cdef Group groups[2 * REACH + 1]
    cdef int group_count, word_rows
    cdef const uint32_t[::1] seeds      # [word row]
    cdef const int32_t[:, ::1] columns  # [word row, part], or -1
    cdef size_t entry_size
    cdef char* entries              # [slot]: the sums [group, width], and then the rows
    cdef uint64_t[::1] keys         # [slot]
    cdef uint8_t[::1] older         # [pair of slots]: which was used less recently
    cdef uint32_t with_name, with_pattern

    cdef void encode(self, const Token* tokens, const int32_t* bounds, int first, int end,
                     int32_t* rows, int16_t* sums) noexcept nogil
    cdef void add_words(self, const Token* sentence, int length, int known_tokens, int first,
                        int end, int32_t* rows, int16_t* sums) noexcept nogil
    cdef uint64_t key_of(self, const uint32_t* token) noexcept nogil
    cdef const char* entry_of(self, const uint32_t* token) noexcept nogil
    cdef void fill_entry(self, char* entry, const uint32_t* token) noexcept nogil
