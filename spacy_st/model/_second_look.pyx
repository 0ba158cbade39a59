"""A second look at names, in the light of their other mentions in the document.

A name's evidence for a label is the best vote that any of its mentions has for it. A person's
first and last words count as mentions too. The model file holds four settings:

- A name takes another label if that one's evidence beats its own vote by `lead`, or by
  `surname_lead` if the label is a person's and the evidence is a full name.
- Capitalised words that no span covers take a label whose evidence is at least `trust`.
- A name's vote moves this share, `support`, of the way up to the evidence for its label.
"""

from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport calloc, free

from ..features.attributes cimport *
from ..fhmm._kernels cimport mix

import numpy as np

cdef enum:
    LEAD, SURNAME_LEAD, TRUST, SUPPORT

cdef enum:
    PERSON = 0
    FULL_NAME = NAME_LABELS  # A further kind of evidence for PERSON.
    LONGEST_NAME = 4  # In words, for a name that was missed.


def look_again(const uint32_t[:, ::1] attributes, const int32_t[::1] document_bounds,
               const uint8_t[::1] free_tokens, const int32_t[:, ::1] extents,
               const float[::1] votes, labels, const float[::1] settings):
    """The corrected extents and votes. `document_bounds` counts rows of `attributes`."""
    cdef int32_t[:, ::1] new_extents = np.empty((attributes.shape[0], 3), np.int32)
    cdef float[::1] new_votes = np.empty(attributes.shape[0], np.float32)
    cdef int32_t[NAME_LABELS] numbers = labels
    cdef Document batch = Document(
        <const Token*>&attributes[0, 0], NULL, 0, 0,
        <const SpanRow*>&extents[0, 0], &votes[0], votes.shape[0], &numbers[0], &settings[0], NULL,
        0,
    )
    cdef int written
    if free_tokens is not None:
        batch.free = &free_tokens[0]
    with nogil:
        written = review_documents(batch, &document_bounds[0], document_bounds.shape[0] - 1,
                                   <SpanRow*>&new_extents[0, 0], &new_votes[0])
    if written < 0:
        raise MemoryError
    return np.asarray(new_extents)[:written], np.asarray(new_votes)[:written]


cdef int review_documents(Document batch, const int32_t* bounds, int documents, SpanRow* spans,
                          float* votes) noexcept nogil:
    """`review` each document in `bounds`. The spans of `batch` are those of them all."""
    cdef Document document = batch
    cdef int number, added, span = 0, written = 0
    for number in range(documents):
        document.first, document.end = bounds[number], bounds[number + 1]
        document.spans, document.votes, document.count = batch.spans + span, batch.votes + span, 0
        while span < batch.count and batch.spans[span].start < document.end:
            span, document.count = span + 1, document.count + 1
        added = review(&document, spans + written, votes + written)
        if added < 0:
            return -1
        written += added
    return written


cdef int review(Document* document, SpanRow* spans, float* votes) noexcept nogil:
    """Write one document's spans again. Returns how many there are, or -1 for lack of memory."""
    cdef int span, written = 0, token = document.first
    cdef uint32_t slots = 8
    if document.count == 0:
        return 0
    while slots < 4 * <uint32_t>document.count:
        slots *= 2
    document.names, document.last_slot = <Name*>calloc(slots, sizeof(Name)), slots - 1
    if document.names == NULL:
        return -1
    for span in range(document.count):
        note(document, document.spans[span], document.votes[span])
    for span in range(document.count):
        written += add_missed(document, token, document.spans[span].start, spans + written, votes + written)
        spans[written], votes[written] = document.spans[span], document.votes[span]
        correct(document, spans + written, votes + written)
        written, token = written + 1, document.spans[span].end
    written += add_missed(document, token, document.end, spans + written, votes + written)
    free(document.names)
    return written


cdef void note(Document* document, SpanRow span, float vote) noexcept nogil:
    cdef int kind = kind_of(document, span.label)
    if kind < 0:
        return
    record(document, span.start, span.end, kind, vote)
    if kind == PERSON and span.end - span.start > 1:
        record(document, span.end - 1, span.end, FULL_NAME, vote)
        record(document, span.start, span.start + 1, PERSON, vote)


cdef void correct(Document* document, SpanRow* span, float* vote) noexcept nogil:
    cdef int other, kind = kind_of(document, span.label)
    cdef float own, best
    if kind < 0 or document.free and not document.free[span.start]:
        return
    cdef const Name* name = find(document, key_of(document, span.start, span.end))
    own = best = evidence(name, kind)
    for other in range(NAME_LABELS):
        if other == kind:
            continue
        if other == PERSON and name.evidence[FULL_NAME] > vote[0] + document.settings[SURNAME_LEAD] or (
            evidence(name, other) > best and evidence(name, other) > vote[0] + document.settings[LEAD]
        ):
            best, span.label = evidence(name, other), document.labels[other]
            if other == PERSON:
                break
    if span.label == document.labels[kind]:
        vote[0] += document.settings[SUPPORT] * (own - vote[0])
    else:
        vote[0] = best * (1 - vote[0] / 4)
    vote[0] = min(max(vote[0], 0), 1)


cdef int add_missed(Document* document, int token, int end, SpanRow* spans,
                    float* votes) noexcept nogil:
    """Find known names among tokens that no span covers. Each must be a whole run of capitals."""
    cdef int stop, kind, best, written = 0
    cdef const Name* name
    while token < end:
        stop = token
        while stop < end and may_be_name(document, stop):
            stop += 1
        if 0 < stop - token <= LONGEST_NAME:
            name, best = find(document, key_of(document, token, stop)), 0
            for kind in range(1, NAME_LABELS):
                if evidence(name, kind) > evidence(name, best):
                    best = kind
            if evidence(name, best) >= document.settings[TRUST] and evidence(name, best) > 0:
                spans[written] = SpanRow(token, stop, document.labels[best])
                votes[written] = evidence(name, best) * <float>0.75
                written += 1
        token = stop + 1
    return written


cdef inline bint may_be_name(const Document* document, int token) noexcept nogil:
    """A capitalised word that is not usually written small. Only its sentence can vouch for those."""
    cdef const uint32_t* word = document.tokens[token]
    return (
        word[RUN_LAST] != 0 and word[FLAGS] & IS_CAPITALISED != 0
        and (word[CAPITALS] == 0 or word[CAPITALS] >= MOSTLY_CAPITALISED - 1)
        and (document.free == NULL or document.free[token])
    )


cdef inline float evidence(const Name* name, int kind) noexcept nogil:
    return max(name.evidence[kind], name.evidence[FULL_NAME] if kind == PERSON else 0)


cdef inline void record(Document* document, int start, int end, int kind, float vote) noexcept nogil:
    cdef uint32_t key = key_of(document, start, end)
    cdef Name* name = find(document, key)
    name.key, name.evidence[kind] = key, max(name.evidence[kind], vote)


cdef inline Name* find(const Document* document, uint32_t key) noexcept nogil:
    """The name's slot, or else a free one, which has no evidence."""
    cdef uint32_t slot = (key >> 8) & document.last_slot
    while document.names[slot].key != key and document.names[slot].key != 0:
        slot = (slot + 1) & document.last_slot
    return document.names + slot


cdef inline uint32_t key_of(const Document* document, int start, int end) noexcept nogil:
    cdef uint32_t key = 1
    cdef int token
    for token in range(start, end):
        key = mix(key, document.tokens[token][LOWER])
    return key | 1


cdef inline int kind_of(const Document* document, int label) noexcept nogil:
    cdef int kind
    for kind in range(NAME_LABELS):
        if document.labels[kind] == label:
            return kind
    return -1
