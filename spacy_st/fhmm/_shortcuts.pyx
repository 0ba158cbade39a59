"""Quicker ways to a first-order ensemble's mean marginals. None of this is in the paper.

All members go through forward-backward side by side in one kernel, within a beam. Before that a
draft, the members' mean as one model, settles the tokens that it is sure of.
"""

cimport cython

from ._kernels cimport flush_subnormals, restore_mode

cdef enum:
    UNSURE = -1

cdef float SURE = 0.999


@cython.final
cdef class Shortcuts:
    """Stands in for `Inference.forward_backward`. A mask turns the beam and the draft off."""

    def __init__(self, Inference inference not None, float beam, PackedEnsemble draft):
        cdef size_t tokens = inference.capacity, row = inference.stride * sizeof(float)
        cdef Chains* members = &self.members
        self.inference, self.members = inference, inference.ensemble.side_by_side
        if not members.members:
            raise ValueError("the short cuts need first-order transitions")
        members.emissions = <float*>inference.memory.take(tokens * row)
        members.forward = <float*>inference.memory.take(tokens * row)
        members.scales = <float*>inference.memory.take(tokens * members.members * sizeof(float))
        members.backward = <float*>inference.memory.take(2 * row)
        members.lists = <int32_t*>inference.memory.take(tokens * members.width * sizeof(int32_t))
        self.settled = <int32_t*>inference.memory.take(tokens * sizeof(int32_t))
        if inference.batch.mask == NULL:
            members.beam = beam
            self.draft = draft if inference.sums_bytes else None

    cdef bint mean_marginals(self) noexcept nogil:
        """Fill in the votes. If that takes exact inference, leave it the scores and say False."""
        if self.draft is not None and self.revise_draft():
            return True
        self.inference.score()
        self.inference.apply_mask()
        return self.forward_backward(self.members, 0, self.inference.length)

    cdef bint revise_draft(self) noexcept nogil:
        """Take the draft's marginals, and the members' for each stretch between its sure tokens."""
        cdef Chains chains = self.members
        cdef int token, start, end, first = self.inference.first, length = self.inference.length
        chains.members, chains.factors = 1, self.draft.side_by_side.factors
        chains.reversed_factors = self.draft.side_by_side.reversed_factors
        self.inference.score_draft(self.draft)
        if not self.forward_backward(chains, 0, length):
            return False
        for token in range(length):
            self.settled[token] = self.sure_state(token)
        chains = self.members
        start = self.next_unsure(0)
        while start < length:
            end = self.next_sure(start)
            self.inference.batch.need_rows(first + start, end - start)
            start = self.next_unsure(end)
        start = self.next_unsure(0)
        while start < length:
            end = self.next_sure(start)
            token = self.next_unsure(end)
            chains.before = self.settled[start - 1] if start > 0 else self.members.before
            chains.after = self.settled[end] if end < length else self.members.after
            self.inference.score_bytes(self.inference.ensemble, first + start, end - start,
                                       first + (token if token < length else end - 1))
            if not self.forward_backward(chains, start, end - start):
                return False
            start = token
        return True

    cdef inline int next_unsure(self, int token) noexcept nogil:
        while token < self.inference.length and self.settled[token] != UNSURE:
            token += 1
        return token

    cdef inline int next_sure(self, int token) noexcept nogil:
        while token < self.inference.length and self.settled[token] == UNSURE:
            token += 1
        return token

    cdef inline int sure_state(self, int token) noexcept nogil:
        cdef const float* votes = self.inference.votes + token * self.members.width
        cdef int state
        for state in range(self.members.size - 1):
            if votes[state] > SURE:
                return state
        return UNSURE

    cdef bint forward_backward(self, Chains chains, int start, int length) noexcept nogil:
        """Fill in the votes from `start` on, for the tokens whose scores come first in `scores`."""
        cdef unsigned mode = flush_subnormals()
        cdef float* votes = self.inference.votes + start * chains.width
        cdef const float* scores = self.inference.scores
        cdef bint is_precise = self.inference.use.mean_marginals(votes, &chains, scores, length)
        if not is_precise and chains.beam:
            chains.beam = 0
            is_precise = self.inference.use.mean_marginals(votes, &chains, scores, length)
        restore_mode(mode)
        return is_precise
