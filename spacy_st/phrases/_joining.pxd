cimport cython
from libc.stdint cimport int32_t, uint32_t

from ..features._keys cimport KeyIndex
from ..features.attributes cimport Token
from ..fhmm._decoder cimport SpanRow


cdef struct PhraseRow:
    int32_t start, end
    int32_t label         # 0 for PLACE, 1 for TIME
    int32_t parts         # How many spans it has
    int32_t relation_end  # The same as `start` if there is no relation


@cython.final
cdef class Joiner:
    cdef KeyIndex words
    cdef const int32_t[::1] word_bits, label_bits
    cdef const float[:, ::1] calibration  # None, or a slope and an intercept for PLACE and TIME
    cdef const Token* tokens
    cdef const SpanRow* spans
    cdef int first_span, end_span, first_token, end_token  # Of the sentence in view

    cdef int join(self, const Token* tokens, const int32_t* bounds, SpanRow* spans,
                  const float* scores, int count, PhraseRow* phrases,
                  float* phrase_scores) noexcept nogil


cdef void place_rows(const int32_t* positions, SpanRow* spans, int span_count, PhraseRow* phrases,
                     int phrase_count) noexcept nogil
