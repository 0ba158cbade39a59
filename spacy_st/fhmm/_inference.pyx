"""Exact inference in every member: emission scores, partition functions and mean marginals."""

cimport cython
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int8_t, int32_t
from libc.string cimport memset

from ._lattice cimport forbid


@cython.final
cdef class Inference:
    """One thread's working memory for a stretch of tokens. Set `first` and `length` to pick it."""

    def __init__(self, PackedEnsemble ensemble not None, Batch batch not None, int capacity):
        cdef size_t tokens = capacity
        self.ensemble, self.batch, self.capacity = ensemble, batch, capacity
        self.width, self.stride = ensemble.width, ensemble.members * ensemble.width
        self.sums_bytes = (ensemble.bytes != NULL and batch.values == NULL
                           and batch.features <= MOST_BYTE_ROWS)
        self.lattice = Lattice(ensemble.first, capacity)
        self.use, self.memory = self.lattice.kernels, Scratch()
        self.scores = <float*>self.memory.take(tokens * self.stride * sizeof(float))
        self.marginals = <float*>self.memory.take(tokens * self.width * sizeof(float))
        self.votes = <float*>self.memory.take(tokens * self.width * sizeof(float))
        self.partitions = <double*>self.memory.take(ensemble.members * sizeof(double))

    cdef void score(self) noexcept nogil:
        """Fill in every member's emission scores, from one sum over each token's features."""
        cdef int token
        cdef float* row
        self.batch.need_rows(self.first, self.length)
        if self.sums_bytes:
            self.score_bytes(self.ensemble, self.first, self.length, self.first + self.length)
            return
        for token in range(self.length):
            row = self.scores + <ptrdiff_t>token * self.stride
            if self.ensemble.floats != NULL:
                self.batch.score(self.use, row, self.ensemble.floats, self.stride,
                                 self.first + token)
            else:
                self.sum_weighted_bytes(row, self.first + token)
            self.use.multiply_add(row, row, self.ensemble.factors, self.ensemble.padding,
                                  self.stride)

    cdef void score_bytes(self, PackedEnsemble ensemble, int first, int length,
                          int upcoming) noexcept nogil:
        """Score tokens from quantised weights, and prefetch those of the `upcoming` token."""
        cdef int token, features = self.batch.features, stride = ensemble.members * self.width
        cdef const int32_t* rows = self.batch.rows + <ptrdiff_t>first * features
        cdef const int32_t* later = self.batch.upcoming(upcoming - 1)
        cdef float* out = self.scores
        for token in range(length):
            self.use.sum_bytes(out, ensemble.bytes, rows,
                               rows + features if token + 1 < length else later, features, stride)
            self.use.multiply_add(out, out, ensemble.factors, ensemble.padding, stride)
            rows, out = rows + features, out + stride

    cdef void score_draft(self, PackedEnsemble draft) noexcept nogil:
        """Score the whole stretch with one member, from the batch's sums if it has any."""
        if self.batch.draft_sums == NULL:
            self.batch.need_rows(self.first, self.length)
            self.score_bytes(draft, self.first, self.length, self.first + self.length)
        else:
            self.use.scale_shorts(self.scores,
                                  self.batch.draft_sums + <ptrdiff_t>self.first * self.width,
                                  draft.factors, draft.padding, self.length, self.width)

    cdef void sum_weighted_bytes(self, float* out, Py_ssize_t token) noexcept nogil:
        cdef ptrdiff_t feature, column
        cdef const int8_t* row
        cdef float value
        memset(out, 0, self.stride * sizeof(float))
        for feature in range(token * self.batch.features, (token + 1) * self.batch.features):
            row = self.ensemble.bytes + <ptrdiff_t>self.batch.rows[feature] * self.stride
            value = self.batch.values[feature] if self.batch.values != NULL else 1
            for column in range(self.stride if self.batch.rows[feature] else 0):
                out[column] += value * row[column]

    cdef void apply_mask(self) noexcept nogil:
        """Rule out the states that the batch's mask forbids, if it has one."""
        cdef ptrdiff_t token, member, states = self.ensemble.states
        for token in range(self.length if self.batch.mask != NULL else 0):
            for member in range(self.ensemble.members):
                forbid(self.scores + token * self.stride + member * self.width,
                       self.batch.mask + (self.first + token) * states, states)

    cdef void forward_backward(self, bint with_marginals) noexcept nogil:
        """Belief propagation in each member. It fills in `partitions` and, if wanted, `votes`."""
        cdef int member, members = self.ensemble.members, cells = self.length * self.width
        if with_marginals:
            memset(self.votes, 0, cells * sizeof(float))
        for member in range(members):
            self.partitions[member] = self.lattice.forward_backward(
                &self.ensemble.chains[member], self.scores + member * self.width, self.stride,
                self.length, self.marginals if with_marginals else NULL, NULL,
            )
            if with_marginals:
                self.use.add_scaled(self.votes, self.marginals, 1.0 / members, cells)
