cimport cython
from libc.stdint cimport int32_t

from ._inference cimport Inference
from ._lattice cimport Lattice
from ._packed cimport PackedEnsemble


@cython.final
cdef class Voting:
    cdef Inference inference
    cdef PackedEnsemble ensemble
    cdef Lattice legal_lattice
    cdef int n_best                  # How many paths each member offers
    cdef int pooled                  # How many distinct paths there are
    cdef int32_t* paths              # [pooled path, token]
    cdef double* log_probabilities   # [pooled path]: of the mean over the members

    cdef void best_bp_sequence(self, int32_t* path) noexcept nogil
    cdef void best_viterbi_sequence(self, int32_t* path) noexcept nogil
    cdef void pool_paths(self) noexcept nogil
    cdef double log_mean_probability(self, const int32_t* path) noexcept nogil
