from libc.stdint cimport int32_t, uint8_t, uint32_t

from ..features.attributes cimport Token
from ..fhmm._decoder cimport SpanRow

cdef enum:
    NAME_LABELS = 3

cdef struct Name:
    uint32_t key
    float evidence[NAME_LABELS + 1]

cdef struct Document:
    const Token* tokens
    const uint8_t* free  # Null, or for each token whether it may take any label.
    int first, end
    const SpanRow* spans
    const float* votes
    int count
    const int32_t* labels  # The numbers of P, O and L.
    const float* settings
    Name* names  # An open-addressed table, which `review` fills.
    uint32_t last_slot


cdef int review_documents(Document batch, const int32_t* bounds, int documents, SpanRow* spans,
                          float* votes) noexcept nogil
