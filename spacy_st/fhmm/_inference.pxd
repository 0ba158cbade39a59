cimport cython

from ._batch cimport Batch
from ._kernels cimport Kernels, Scratch
from ._lattice cimport Lattice
from ._packed cimport PackedEnsemble


cdef enum:
    MOST_BYTE_ROWS = 256  # A sum of more bytes could overflow the kernel's 16 bits.


@cython.final
cdef class Inference:
    cdef PackedEnsemble ensemble
    cdef Batch batch
    cdef Scratch memory
    cdef Lattice lattice
    cdef const Kernels* use
    cdef int capacity        # The most tokens that a stretch may have
    cdef int first, length   # The stretch at hand, in the batch's tokens
    cdef int width, stride   # Of one member's row of scores, and of all members' rows
    cdef bint sums_bytes     # Whether `score_bytes` can be used
    cdef float* scores       # [token, member, width]
    cdef float* marginals    # [token, width]: one member's
    cdef float* votes        # [token, width]: the mean of the members' marginals
    cdef double* partitions  # [member]: the log of the partition function

    cdef void score(self) noexcept nogil
    cdef void score_bytes(self, PackedEnsemble ensemble, int first, int length,
                          int upcoming) noexcept nogil
    cdef void score_draft(self, PackedEnsemble draft) noexcept nogil
    cdef void sum_weighted_bytes(self, float* out, Py_ssize_t token) noexcept nogil
    cdef void apply_mask(self) noexcept nogil
    cdef void forward_backward(self, bint with_marginals) noexcept nogil

    cdef inline float tag_votes(self, int token, int state) noexcept nogil:
        """The votes for a state and the other hidden copies of its tag."""
        cdef int copy, copies = self.ensemble.substates
        cdef const float* votes = self.votes + token * self.width
        cdef float total = 0
        if copies == 1:
            return votes[state]
        for copy in range(copies):
            total += votes[state - state % copies + copy]
        return total
