from libc.math cimport expf, logf


cdef inline float calibrated(float score, const float* line) noexcept nogil:
    """A confidence, from a `line` of a slope and an intercept on the score's log odds."""
    cdef float sure = 1e-6  # Beyond this distance from 0 or 1, votes are rounding error.
    cdef float log_odds = logf((score + sure) / (<float>(1 + 1e-6) - score))
    return <float>1 / (<float>1 + expf(-(line[0] * log_odds + line[1])))
