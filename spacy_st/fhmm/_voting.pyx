"""How the members vote: Best BP Sequence and Best Viterbi Sequence (section 5 of the paper)."""

cimport cython
from libc.math cimport INFINITY, exp, log
from libc.stddef cimport ptrdiff_t
from libc.string cimport memcmp, memcpy

from ._lattice cimport Chain, forbid, path_score


@cython.final
cdef class Voting:
    """Picks one path for the stretch that `inference` holds, once forward-backward has run."""

    def __init__(self, Inference inference not None, int n_best):
        cdef size_t paths = inference.ensemble.members * n_best
        self.inference, self.ensemble, self.n_best = inference, inference.ensemble, n_best
        self.legal_lattice = Lattice(self.ensemble.legal, inference.capacity)
        self.paths = <int32_t*>inference.memory.take(paths * inference.capacity * sizeof(int32_t))
        self.log_probabilities = <double*>inference.memory.take(paths * sizeof(double))

    cdef void best_bp_sequence(self, int32_t* path) noexcept nogil:
        """BPS: the best tag of each token by the mean marginals, along a legal path."""
        cdef int token, state, states = self.ensemble.states
        cdef int length = self.inference.length, width = self.inference.width
        cdef const Chain* legal = &self.ensemble.legal.chain
        cdef float* totals = self.inference.marginals
        cdef float* row
        cdef float top
        for token in range(length):
            row = totals + token * width
            top = self.inference.use.add(row, self.inference.votes + token * width,
                                         self.ensemble.padding, 0, width)
            if self.ensemble.substates > 1 or self.inference.batch.mask != NULL:
                for state in range(states):
                    row[state] = self.inference.tag_votes(token, state)
                if self.inference.batch.mask != NULL:
                    forbid(row, self.inference.batch.mask
                           + <ptrdiff_t>(self.inference.first + token) * states, states)
                top = self.inference.use.add(row, row, self.ensemble.padding, 0, width)
            state = 0
            while state < states - 1 and row[state] != top:
                state += 1
            path[token] = state
        if not path_score(legal, totals, width, length, path) > -INFINITY:
            self.legal_lattice.viterbi(legal, totals, width, length, path)

    cdef void best_viterbi_sequence(self, int32_t* path) noexcept nogil:
        """BVS: the pooled path with the highest probability summed over the members."""
        cdef ptrdiff_t candidate, best = 0, length = self.inference.length
        self.pool_paths()
        for candidate in range(self.pooled):
            if self.log_probabilities[candidate] > self.log_probabilities[best]:
                best = candidate
        # Without any legal path, this is what the last member's Viterbi search left.
        memcpy(path, self.paths + best * length, length * sizeof(int32_t))

    cdef void pool_paths(self) noexcept nogil:
        """Collect the distinct paths of the members' n-best lists, with their probabilities."""
        cdef ptrdiff_t member, count, rank, other, length = self.inference.length
        cdef size_t size = length * sizeof(int32_t)
        cdef int32_t* n_best
        cdef int32_t* path
        self.pooled = 0
        for member in range(self.ensemble.members):
            n_best = self.paths + self.pooled * length
            count = self.inference.lattice.n_best(
                &self.ensemble.chains[member], self.inference.scores + member * self.ensemble.width,
                self.inference.stride, length, self.n_best, n_best,
            )
            for rank in range(count):
                path = n_best + rank * length
                for other in range(self.pooled):
                    if memcmp(self.paths + other * length, path, size) == 0:
                        break
                else:
                    self.log_probabilities[self.pooled] = self.log_mean_probability(path)
                    if self.paths + self.pooled * length != path:
                        memcpy(self.paths + self.pooled * length, path, size)
                    self.pooled += 1

    cdef double log_mean_probability(self, const int32_t* path) noexcept nogil:
        cdef int member
        cdef double log_probability, top = -INFINITY, total = 0
        for member in range(self.ensemble.members):
            log_probability = path_score(
                &self.ensemble.chains[member], self.inference.scores + member * self.ensemble.width,
                self.inference.stride, self.inference.length, path,
            ) - self.inference.partitions[member]
            if log_probability > top:
                total, top = total * exp(top - log_probability), log_probability
            total += exp(log_probability - top)
        return top + log(total / self.ensemble.members)
