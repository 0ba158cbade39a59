cimport cython
from libc.stdint cimport int8_t, int32_t, uint8_t

from ._kernels cimport Chains, Scratch
from ._lattice cimport Chain, Transitions


@cython.final
cdef class PackedEnsemble:
    cdef readonly object weights
    cdef object transitions
    cdef Scratch memory
    cdef Transitions first, legal
    cdef Chain* chains
    cdef Chains side_by_side  # No members, unless the transitions are of first order.
    cdef const int8_t* bytes
    cdef const float* floats
    cdef const int32_t[::1] label_of
    cdef const uint8_t[::1] can_continue
    cdef float* factors   # [member, width]: from a sum of weights to a log probability
    cdef float* padding   # [member, width]: minus infinity where there is no state
    cdef int members, states, substates, width
    cdef size_t rows

    cdef pack_side_by_side(self)
