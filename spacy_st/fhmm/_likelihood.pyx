"""One pass of AdaGrad on the conditional log likelihood."""

cimport cython
from libc.math cimport INFINITY, fabsf, sqrtf
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, uint8_t

from ._batch cimport Batch
from ._kernels cimport Scratch, flush_subnormals, restore_mode
from ._lattice cimport Chain, Lattice, Transitions, forbid

import numpy as np

# A state whose gradient is smaller is left alone, which spares most of the writing to memory.
cdef float NEGLIGIBLE = 1e-4


@cython.final
cdef class LikelihoodEpoch:
    """Runs AdaGrad over sequences, and changes a member's weights in place.

    A sequence's loss is log Z(all paths) - log Z(the paths that its mask allows), so the
    gradient is the difference of two runs of forward-backward. `squares` sum each weight's
    squared gradients. `table_squares` has one more plane than the table, for pairs of states.
    """

    cdef object arrays
    cdef Batch batch
    cdef Transitions transitions
    cdef Lattice lattice
    cdef Scratch memory
    cdef Chain* chain
    cdef float* weights
    cdef float* squares
    cdef float* table
    cdef float* table_squares
    cdef float* scores
    cdef float* expected        # [token, width]: the marginals of all paths
    cdef float* observed        # and of those that agree with the labels
    cdef float* expected_steps  # shaped like the table
    cdef float* observed_steps
    cdef float rate, margin

    def __init__(self, sequences, float[:, ::1] weights, float[:, ::1] squares,
                 float[:, :, ::1] table, float[:, :, ::1] table_squares, float rate, float margin):
        self.transitions = Transitions(table)
        self.chain = &self.transitions.chain
        if not (
            weights.shape[1] == squares.shape[1] == table.shape[2] and weights.size == squares.size
            and np.shape(table_squares) == (table.shape[0] + 1, table.shape[1], table.shape[2])
        ):
            raise ValueError("the weights, the transitions and their squares do not fit together")
        if sequences.mask is None:
            raise ValueError("training needs a mask of the labels")
        self.arrays = weights, squares, table, table_squares
        self.weights, self.squares = &weights[0, 0], &squares[0, 0]
        self.table, self.table_squares = &table[0, 0, 0], &table_squares[0, 0, 0]
        self.rate, self.margin = rate, margin
        self.batch = Batch(sequences, weights.shape[0], self.chain.size - 1)
        self.lattice, self.memory = Lattice(self.transitions, self.batch.longest), Scratch()
        cdef size_t rows = <size_t>self.batch.longest * self.chain.width * sizeof(float)
        self.scores = <float*>self.memory.take(rows)
        self.expected = <float*>self.memory.take(rows)
        self.observed = <float*>self.memory.take(rows)
        self.expected_steps = <float*>self.memory.take(table.nbytes)
        self.observed_steps = <float*>self.memory.take(table.nbytes)

    def run(self, const int32_t[::1] order):
        """Learn from the sequences with these numbers in turn, and count the wrong tokens."""
        cdef long long errors = 0
        cdef ptrdiff_t index
        cdef unsigned mode
        for index in range(order.shape[0]):
            if not 0 <= order[index] < self.batch.count:
                raise IndexError(f"there is no sequence {order[index]}")
        with nogil:
            mode = flush_subnormals()
            for index in range(order.shape[0]):
                errors += self.learn(order[index])
            restore_mode(mode)
            for index in range(self.chain.history * self.chain.size * self.chain.width):
                self.table[index] = self.chain.table[index]
        return errors

    cdef int learn(self, int sequence) noexcept nogil:
        cdef int first = self.batch.bounds[sequence]
        cdef int length = self.batch.bounds[sequence + 1] - first
        cdef int token, errors = 0, states = self.batch.states, width = self.chain.width
        cdef const uint8_t* mask = self.batch.mask + <ptrdiff_t>first * states
        for token in range(length):
            self.score(self.scores + token * width, first + token, mask + token * states)
        self.lattice.forward_backward(self.chain, self.scores, width, length, self.expected,
                                      self.expected_steps)
        for token in range(length):
            forbid(self.scores + token * width, mask + token * states, states)
        if not self.lattice.forward_backward(self.chain, self.scores, width, length, self.observed,
                                             self.observed_steps) > -INFINITY:
            return 0
        for token in range(length):
            errors += self.is_mistaken(self.expected + token * width, mask + token * states)
            self.update_features(first + token, self.expected + token * width,
                                 self.observed + token * width)
        self.update_transitions()
        return errors

    cdef inline void score(self, float* scores, int token, const uint8_t* allowed) noexcept nogil:
        cdef int state
        self.batch.score(self.lattice.kernels, scores, self.weights, self.chain.width, token)
        for state in range(self.batch.states):
            scores[state] += self.margin * (1 - allowed[state])
        for state in range(self.batch.states, self.chain.width):
            scores[state] = -INFINITY

    cdef inline bint is_mistaken(self, const float* marginals,
                                const uint8_t* allowed) noexcept nogil:
        """Whether the token's label has less than half of the probability."""
        cdef int state
        cdef float total = 0
        for state in range(self.batch.states):
            total += marginals[state] * allowed[state]
        return total < 0.5

    cdef void update_features(self, int token, const float* expected,
                              const float* observed) noexcept nogil:
        cdef ptrdiff_t cell, feature, first = <ptrdiff_t>token * self.batch.features
        cdef float gradient, value = 1
        cdef int state
        for state in range(self.batch.states):
            gradient = expected[state] - observed[state]
            if fabsf(gradient) <= NEGLIGIBLE:
                continue
            for feature in range(first, first + self.batch.features):
                if self.batch.values != NULL:
                    value = self.batch.values[feature]
                if self.batch.rows[feature]:
                    cell = <ptrdiff_t>self.batch.rows[feature] * self.chain.width + state
                    self.weights[cell] -= self.step(self.squares + cell, gradient * value)

    cdef void update_transitions(self) noexcept nogil:
        """A second-order table holds each trigram's weight plus that of its last two states."""
        cdef ptrdiff_t pair, cell, plane = self.chain.size * self.chain.width
        cdef int before, history = self.chain.history
        cdef float gradient, total
        for pair in range(plane):
            total = 0
            for before in range(history):
                cell = before * plane + pair
                gradient = self.expected_steps[cell] - self.observed_steps[cell]
                total += gradient
                if history > 1 and fabsf(gradient) > NEGLIGIBLE:
                    self.chain.table[cell] -= self.step(self.table_squares + cell, gradient)
            if fabsf(total) > NEGLIGIBLE:
                total = self.step(self.table_squares + history * plane + pair, total)
                for before in range(history):
                    self.chain.table[before * plane + pair] -= total
        self.transitions.refresh()

    cdef inline float step(self, float* square, float gradient) noexcept nogil:
        """AdaGrad: a weight that has moved much takes smaller steps."""
        square[0] += gradient * gradient
        return self.rate * gradient / sqrtf(square[0])
