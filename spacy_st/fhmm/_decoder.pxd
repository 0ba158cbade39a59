cimport cython
from libc.stdint cimport int32_t

from ._batch cimport Batch
from ._inference cimport Inference
from ._packed cimport PackedEnsemble
from ._shortcuts cimport Shortcuts
from ._voting cimport Voting

cdef enum:
    # A longer sequence is tagged in windows, and the last tokens of each only give context.
    WINDOW = 512
    CONTEXT = 32


cdef struct SpanRow:
    int32_t start, end, label


@cython.final
cdef class Decoder:
    cdef PackedEnsemble ensemble
    cdef Batch batch
    cdef Inference inference
    cdef Shortcuts shortcuts
    cdef Voting voting
    cdef int32_t* path

    cdef check_whole(self)
    cdef void select(self, int sequence) noexcept nogil
    cdef int decode_window(self, int first, int length, bint is_last) noexcept nogil
    cdef void decode(self) noexcept nogil
    cdef int next_window(self) noexcept nogil
    cdef bint is_outside(self, int token) noexcept nogil
    cdef bint continues(self, int token) noexcept nogil
    cdef int read_spans(self, int first, int length, SpanRow* spans,
                        float* confidences) noexcept nogil
    cdef float confidence(self, int start, int end, int label) noexcept nogil
    cdef float votes_to_continue(self, int token, int label) noexcept nogil
