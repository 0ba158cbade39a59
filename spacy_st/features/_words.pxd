cimport cython
from libc.stdint cimport uint16_t, uint32_t, uint64_t

from ._keys cimport KeyIndex
from .attributes cimport WORD_ATTRIBUTES


cdef struct Slot:
    uint64_t orth
    uint32_t attributes[WORD_ATTRIBUTES]
    uint32_t padding[30 - WORD_ATTRIBUTES]  # To fill two cache lines


@cython.final
cdef class WordCache:
    cdef object memory
    cdef Slot* slots
    cdef KeyIndex entries, inflected
    cdef const uint16_t[:, ::1] columns
    cdef const uint32_t[::1] lemmas

    cdef int describe_words(self, const uint64_t* words, Py_ssize_t count, strings,
                            uint32_t* out) except -1
    cdef Slot* slot(self, uint64_t orth) noexcept
    cdef int describe_word(self, str text, uint32_t* out) except -1
