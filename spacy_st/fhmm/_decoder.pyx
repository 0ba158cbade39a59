"""Decoding a batch with an ensemble: the loop over sequences and windows, and reading off spans."""

cimport cython
from libc.stdint cimport int32_t
from libc.string cimport memcpy

import numpy as np

from ._lattice import MAX_N_BEST


@cython.final
cdef class Decoder:
    """Decodes some sequences in one thread: by BPS if `n_best` is 0, and otherwise by BVS.

    `beam` and `draft` are for the short cuts, which only BPS of first order can take.
    """

    def __init__(self, PackedEnsemble ensemble not None, sequences, int n_best=0,
                 bint in_windows=False, float beam=0, PackedEnsemble draft=None):
        if not 0 <= n_best <= MAX_N_BEST:
            raise ValueError(f"n_best must be from 1 to {MAX_N_BEST}, not {n_best}")
        self.ensemble, self.batch = ensemble, Batch(sequences, ensemble.rows, ensemble.states)
        cdef size_t capacity = min(self.batch.longest, WINDOW) if in_windows else self.batch.longest
        self.inference = Inference(ensemble, self.batch, capacity)
        self.voting = Voting(self.inference, n_best)
        self.path = <int32_t*>self.inference.memory.take(capacity * sizeof(int32_t))
        if ensemble.side_by_side.members and n_best == 0:
            self.shortcuts = Shortcuts(self.inference, beam, draft)

    def spans(self):
        """Return rows of (start, end, label), and the confidence of each."""
        cdef int32_t[:, ::1] spans = np.empty((self.batch.tokens, 3), np.int32)
        cdef float[::1] confidences = np.empty(self.batch.tokens, np.float32)
        cdef int sequence, first, end, length, kept, found = 0
        with nogil:
            for sequence in range(self.batch.count):
                first, end = self.batch.bounds[sequence], self.batch.bounds[sequence + 1]
                while first < end:
                    length = min(end - first, self.inference.capacity)
                    kept = self.decode_window(first, length, first + length == end)
                    found += self.read_spans(first, kept, <SpanRow*>&spans[found, 0],
                                             &confidences[found])
                    first += kept
        return np.asarray(spans)[:found], np.asarray(confidences)[:found]

    def states(self):
        """Return the decoded state of each token, and the mean marginals [token, state]."""
        cdef int32_t[::1] states = np.empty(self.batch.tokens, np.int32)
        cdef float[:, ::1] votes = np.empty((self.batch.tokens, self.ensemble.width), np.float32)
        cdef size_t first, length
        cdef int sequence
        self.check_whole()
        with nogil:
            for sequence in range(self.batch.count):
                self.select(sequence)
                self.decode()
                first, length = self.inference.first, self.inference.length
                memcpy(&states[first], self.path, length * sizeof(int32_t))
                memcpy(&votes[first, 0], self.inference.votes,
                       length * self.ensemble.width * sizeof(float))
        return np.asarray(states), np.asarray(votes)[:, : self.ensemble.states]

    def pooled_log_probabilities(self):
        """Return [sequence, path]: each pooled path's log mean probability, then minus infinity."""
        cdef double[:, ::1] result = np.full(
            (self.batch.count, self.ensemble.members * self.voting.n_best), -np.inf
        )
        cdef int sequence
        self.check_whole()
        with nogil:
            for sequence in range(self.batch.count):
                self.select(sequence)
                self.inference.score()
                self.inference.apply_mask()
                self.inference.forward_backward(False)
                self.voting.pool_paths()
                memcpy(&result[sequence, 0], self.voting.log_probabilities,
                       self.voting.pooled * sizeof(double))
        return np.asarray(result)

    def log_likelihoods(self):
        """Return [sequence, member]: the log probability of all paths that the mask allows."""
        cdef double[:, ::1] result = np.empty((self.batch.count, self.ensemble.members))
        cdef int sequence, member
        self.check_whole()
        with nogil:
            for sequence in range(self.batch.count):
                self.select(sequence)
                self.inference.score()
                self.inference.forward_backward(False)
                for member in range(self.ensemble.members):
                    result[sequence, member] = -self.inference.partitions[member]
                self.inference.apply_mask()
                self.inference.forward_backward(False)
                for member in range(self.ensemble.members):
                    result[sequence, member] += self.inference.partitions[member]
        return np.asarray(result)

    cdef check_whole(self):
        if self.inference.capacity < self.batch.longest:
            raise ValueError("only spans can be read in windows")

    cdef inline void select(self, int sequence) noexcept nogil:
        self.inference.first = self.batch.bounds[sequence]
        self.inference.length = self.batch.bounds[sequence + 1] - self.batch.bounds[sequence]

    cdef int decode_window(self, int first, int length, bint is_last) noexcept nogil:
        """Decode some of the batch's tokens, and count those that the next window leaves be."""
        self.inference.first, self.inference.length = first, length
        self.decode()
        return length if is_last else self.next_window()

    cdef void decode(self) noexcept nogil:
        """Fill in the path and the votes of the stretch at hand."""
        if self.shortcuts is None:
            self.inference.score()
            self.inference.apply_mask()
            self.inference.forward_backward(True)
        elif not self.shortcuts.mean_marginals():
            self.inference.forward_backward(True)
        if self.voting.n_best:
            self.voting.best_viterbi_sequence(self.path)
        else:
            self.voting.best_bp_sequence(self.path)

    cdef int next_window(self) noexcept nogil:
        """Choose where the next window starts: late in this one, and not inside a span."""
        cdef int token
        for token in range(WINDOW - CONTEXT, WINDOW // 2, -1):
            if self.is_outside(token - 1) and self.is_outside(token):
                return token
        for token in range(WINDOW - CONTEXT, WINDOW // 2, -1):
            if not self.continues(token):
                return token
        return WINDOW - CONTEXT

    cdef inline bint is_outside(self, int token) noexcept nogil:
        return self.ensemble.label_of[self.path[token]] < 0

    cdef inline bint continues(self, int token) noexcept nogil:
        cdef int state = self.path[token], last = self.path[token - 1]
        return (self.ensemble.can_continue[state]
                and self.ensemble.label_of[state] == self.ensemble.label_of[last])

    cdef int read_spans(self, int first, int length, SpanRow* spans,
                        float* confidences) noexcept nogil:
        """Write the spans of the path's first `length` tokens, numbered from `first`, and count them."""
        cdef int start, label, token = 0, found = 0
        while token < length:
            start, label = token, self.ensemble.label_of[self.path[token]]
            token += 1
            if label < 0:
                continue
            while token < length and self.continues(token):
                token += 1
            spans[found] = SpanRow(first + start, first + token, label)
            confidences[found] = self.confidence(start, token, label)
            found += 1
        return found

    cdef inline float confidence(self, int start, int end, int label) noexcept nogil:
        """The weakest vote for any of a span's tags or for either of its edges."""
        cdef int token
        cdef float weakest = 1
        for token in range(start, end):
            weakest = min(weakest, self.inference.tag_votes(token, self.path[token]))
        if end < self.inference.length:
            weakest = min(weakest, 1 - self.votes_to_continue(end, label))
        if start > 0 and self.ensemble.can_continue[self.path[start]]:
            weakest = min(weakest, 1 - self.votes_to_continue(start - 1, label))
        return weakest if weakest > 0 else 0

    cdef inline float votes_to_continue(self, int token, int label) noexcept nogil:
        cdef int state
        cdef float total = 0
        for state in range(self.ensemble.states):
            if self.ensemble.label_of[state] == label and self.ensemble.can_continue[state]:
                total += self.inference.votes[token * self.ensemble.width + state]
        return total
