cimport cython
from libc.stdint cimport int32_t

from ._inference cimport Inference
from ._kernels cimport Chains
from ._packed cimport PackedEnsemble


@cython.final
cdef class Shortcuts:
    cdef Inference inference
    cdef PackedEnsemble draft
    cdef Chains members
    cdef int32_t* settled  # [token]: the state that the draft is sure of, or UNSURE

    cdef bint mean_marginals(self) noexcept nogil
    cdef bint revise_draft(self) noexcept nogil
    cdef int next_unsure(self, int token) noexcept nogil
    cdef int next_sure(self, int token) noexcept nogil
    cdef int sure_state(self, int token) noexcept nogil
    cdef bint forward_backward(self, Chains chains, int start, int length) noexcept nogil
