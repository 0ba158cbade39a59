"""One pass of the averaged structured perceptron."""

cimport cython
from libc.math cimport INFINITY
from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int32_t, uint8_t

from ._batch cimport Batch
from ._kernels cimport Scratch
from ._lattice cimport Chain, Lattice, Transitions, forbid, path_score, step_at


@cython.final
cdef class PerceptronEpoch:
    """Runs Algorithm 1 over sequences, and changes a member's weights in place.

    A change made after `seen` sequences also goes into the offsets, times `seen`. The average of
    the weights after each sequence is then weights - offsets / seen, with no sum over time.
    """

    cdef object arrays
    cdef Batch batch
    cdef Lattice lattice
    cdef Scratch memory
    cdef Chain chain
    cdef float* weights
    cdef float* weight_offsets
    cdef float* table_offsets
    cdef float* scores
    cdef int32_t* predicted
    cdef int32_t* gold
    cdef float rate, margin
    cdef readonly long long seen

    def __init__(self, sequences, float[:, ::1] weights, float[:, ::1] weight_offsets,
                 float[:, :, ::1] table, float[:, :, ::1] table_offsets, long long seen,
                 float rate, float margin):
        cdef Transitions transitions = Transitions(table)
        if not (
            weights.shape[1] == weight_offsets.shape[1] == table.shape[2]
            and weights.size == weight_offsets.size and table.size == table_offsets.size
        ):
            raise ValueError("the weights, the transitions and their offsets do not fit together")
        if sequences.mask is None:
            raise ValueError("training needs a mask of the labels")
        self.arrays = weights, weight_offsets, table, table_offsets
        self.weights, self.weight_offsets = &weights[0, 0], &weight_offsets[0, 0]
        self.chain = Chain(table.shape[1], table.shape[2], table.shape[0], &table[0, 0, 0],
                           NULL, NULL, 0)
        self.table_offsets = &table_offsets[0, 0, 0]
        self.seen, self.rate, self.margin = seen, rate, margin
        self.batch = Batch(sequences, weights.shape[0], self.chain.size - 1)
        cdef size_t longest = self.batch.longest
        self.lattice, self.memory = Lattice(transitions, longest), Scratch()
        self.scores = <float*>self.memory.take(longest * self.chain.width * sizeof(float))
        self.predicted = <int32_t*>self.memory.take(longest * sizeof(int32_t))
        self.gold = <int32_t*>self.memory.take(longest * sizeof(int32_t))

    def run(self, const int32_t[::1] order):
        """Learn from the sequences with these numbers in turn, and count the wrong tokens."""
        cdef long long errors = 0
        cdef ptrdiff_t index
        for index in range(order.shape[0]):
            if not 0 <= order[index] < self.batch.count:
                raise IndexError(f"there is no sequence {order[index]}")
        with nogil:
            for index in range(order.shape[0]):
                errors += self.learn(order[index])
                self.seen += 1
        return errors

    cdef int learn(self, int sequence) noexcept nogil:
        """The body of Algorithm 1: decode, and if that is wrong, move towards the labels."""
        cdef int first = self.batch.bounds[sequence]
        cdef int length = self.batch.bounds[sequence + 1] - first
        cdef int token, errors = 0, states = self.batch.states, width = self.chain.width
        cdef const uint8_t* mask = self.batch.mask + <ptrdiff_t>first * states
        for token in range(length):
            self.score(self.scores + token * width, first + token, mask + token * states)
        self.lattice.viterbi(&self.chain, self.scores, width, length, self.predicted)
        for token in range(length):
            errors += not mask[token * states + self.predicted[token]]
        if errors == 0 or not self.find_gold_path(mask, length):
            return 0
        for token in range(length):
            if self.gold[token] != self.predicted[token]:
                self.update_features(first + token, self.gold[token], self.predicted[token])
        for token in range(length + 1):
            self.update_transition(step_at(&self.chain, self.gold, length, token),
                                   step_at(&self.chain, self.predicted, length, token))
        return errors

    cdef inline void score(self, float* scores, int token, const uint8_t* allowed) noexcept nogil:
        cdef int state
        cdef float margin = self.margin
        self.batch.score(self.lattice.kernels, scores, self.weights, self.chain.width, token)
        scores[self.batch.states] = -INFINITY
        if margin:
            for state in range(self.batch.states):
                scores[state] += margin * (1 - allowed[state])

    cdef bint find_gold_path(self, const uint8_t* mask, int length) noexcept nogil:
        """The best path that agrees with the labels, which may leave tokens open."""
        cdef int token, states = self.batch.states, width = self.chain.width
        if self.read_full_labels(mask, length):
            return path_score(&self.chain, self.scores, width, length, self.gold) > -INFINITY
        for token in range(length):
            forbid(self.scores + token * width, mask + token * states, states)
        return self.lattice.viterbi(&self.chain, self.scores, width, length, self.gold) > -INFINITY

    cdef bint read_full_labels(self, const uint8_t* mask, int length) noexcept nogil:
        """Where every token has just one state, there is nothing to search for."""
        cdef int token, state, count, total, states = self.batch.states
        for token in range(length):
            count = total = 0
            for state in range(states):
                count += mask[token * states + state] != 0
                total += state * (mask[token * states + state] != 0)
            if count != 1:
                return False
            self.gold[token] = total
        return True

    cdef inline void update_features(self, int token, int right, int wrong) noexcept nogil:
        cdef ptrdiff_t row, feature, first = <ptrdiff_t>token * self.batch.features
        cdef float amount = self.rate
        for feature in range(first, first + self.batch.features):
            row = <ptrdiff_t>self.batch.rows[feature] * self.chain.width
            if self.batch.values != NULL:
                amount = self.rate * self.batch.values[feature]
            if row:
                self.move(self.weights + row, self.weight_offsets + row, right, wrong, amount)

    cdef inline void update_transition(self, ptrdiff_t right, ptrdiff_t wrong) noexcept nogil:
        cdef ptrdiff_t before, plane = self.chain.size * self.chain.width
        if right != wrong:
            self.move(self.chain.table, self.table_offsets, right, wrong, self.rate)
        # A second-order table holds each trigram's weight plus that of its last two states.
        right, wrong = right % plane, wrong % plane
        if self.chain.history > 1 and right != wrong:
            for before in range(self.chain.history):
                self.move(self.chain.table, self.table_offsets, before * plane + right,
                          before * plane + wrong, self.rate)

    cdef inline void move(self, float* weights, float* offsets, ptrdiff_t up, ptrdiff_t down,
                          float amount) noexcept nogil:
        weights[up] += amount
        weights[down] -= amount
        offsets[up] += amount * self.seen
        offsets[down] -= amount * self.seen
