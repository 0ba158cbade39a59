from libc.stdint cimport int32_t, uint16_t

from ._keys cimport KeyIndex
from .attributes cimport Token


cdef int cut_sentences(Token* tokens, const int32_t* document_bounds, int documents,
                       KeyIndex entries, const uint16_t* columns, int32_t* positions,
                       int32_t* bounds) noexcept nogil

cdef int next_pattern_hint(const Token* tokens, int token, int count) noexcept nogil
