"""An ensemble's weights, in the form that the decoder reads."""

cimport cython
from libc.math cimport INFINITY
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcpy

import numpy as np

cdef enum:
    BLOCK = 16  # Rows of states are padded to a multiple of this.


@cython.final
cdef class PackedEnsemble:
    """An ensemble as pointers. Nothing changes it, so threads can share it."""

    def __init__(self, graph, weights, factors, tables, legal_steps):
        cdef const int8_t[:, :, ::1] as_bytes
        cdef const float[:, :, ::1] as_floats
        cdef int member, state
        self.rows, self.members, self.width = weights.shape
        self.states, self.substates = len(graph), graph.substates
        self.label_of, self.can_continue = graph.label_of, graph.can_continue.view(np.uint8)
        shape = (self.states + 1, self.width)
        if not (
            tables.shape[2:] == legal_steps.shape[1:] == shape
            and 0 < len(tables) == len(factors) == self.members and self.rows > 0
        ):
            raise ValueError("the weights, the transitions and the states do not fit together")
        if weights.dtype == np.int8:
            as_bytes = weights
            self.bytes = &as_bytes[0, 0, 0]
        else:
            as_floats = weights
            self.floats = &as_floats[0, 0, 0]
        transitions = [Transitions(table) for table in tables]
        self.weights, self.transitions = weights, transitions
        self.first, self.legal = transitions[0], Transitions(legal_steps)
        self.memory = Scratch()
        self.chains = <Chain*>self.memory.take(self.members * sizeof(Chain))
        self.factors = <float*>self.memory.take(self.members * self.width * sizeof(float))
        self.padding = <float*>self.memory.take(self.members * self.width * sizeof(float))
        for member in range(self.members):
            self.chains[member] = (<Transitions>transitions[member]).chain
            for state in range(self.width):
                self.factors[member * self.width + state] = factors[member]
                self.padding[member * self.width + state] = 0 if state < self.states else -INFINITY
        if self.first.chain.history == 1:
            self.pack_side_by_side()

    cdef pack_side_by_side(self):
        cdef int member
        cdef size_t cells = (self.states + 1) * self.width, size = cells * sizeof(float)
        cdef float* forward = <float*>self.memory.take(self.members * size)
        cdef float* backward = <float*>self.memory.take(self.members * size)
        for member in range(self.members):
            memcpy(forward + member * cells, self.chains[member].factors, size)
            memcpy(backward + member * cells, self.chains[member].reversed_factors, size)
        self.side_by_side = Chains(self.members, self.states + 1, self.width, self.states,
                                   self.states, forward, backward, NULL, NULL, NULL, NULL, NULL, 0)


def mean_weights(const int8_t[:, :, ::1] weights, const float[::1] shares,
                 int8_t[:, :, ::1] out):
    """Write the weighted mean of the members' bytes as one member. The shares add up to 1."""
    cdef ptrdiff_t row, block, member, state, members = weights.shape[1], width = weights.shape[2]
    cdef float totals[BLOCK]
    cdef const int8_t* source
    cdef int8_t* target
    cdef float share
    if shares.shape[0] != members or (out.shape[0], out.shape[2]) != (weights.shape[0], width):
        raise ValueError("the weights, the shares and the result do not fit together")
    with nogil:
        for row in range(weights.shape[0]):
            for block in range(width // BLOCK):
                for state in range(BLOCK):
                    totals[state] = 128.5  # A positive number is rounded by cutting it off.
                for member in range(members):
                    source, share = &weights[row, member, block * BLOCK], shares[member]
                    for state in range(BLOCK):
                        totals[state] += share * source[state]
                target = &out[row, 0, block * BLOCK]
                for state in range(BLOCK):
                    target[state] = <int32_t>totals[state] - 128
