"""The rules that join spans into phrases. docs/labels.md has them in words."""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from ..features._keys cimport KeyIndex
from ..features.attributes cimport *

import numpy as np

cdef enum:
    ARTICLE = 1, COMMA = 2, DASH = 4, POSSESSIVE = 8, COORDINATOR = 16, DANGLING = 32, RELATION = 64

cdef enum:
    PLACE = 1, TIME = 2, TERM = 4, EVENT = 8, PARTY = 16, LOCATION = 32, SITE = 64

cdef enum:
    LONGEST_ADDRESS = 4  # In locations. Any more between commas are a list.

WORD_BITS = {
    "article": ARTICLE, "comma": COMMA, "dash": DASH, "possessive": POSSESSIVE,
    "coordinator": COORDINATOR, "dangling": DANGLING, "relation": RELATION,
}
LABEL_BITS = {
    "place": PLACE, "time": TIME, "term": TERM, "event": EVENT, "party": PARTY,
    "location": LOCATION, "site": SITE,
}


def join(attributes, const int32_t[::1] bounds, const int32_t[::1] positions,
         const int32_t[:, ::1] spans, const float[::1] scores, words, word_bits, label_bits):
    """The spans and the phrases, counted in `positions`, and the phrases' scores."""
    cdef Sentence sentence = Sentence(attributes, spans, words, word_bits, label_bits)
    cdef int32_t[:, ::1] placed = np.empty((scores.shape[0], 3), np.int32)
    cdef int32_t[:, ::1] phrases = np.empty((scores.shape[0], 5), np.int32)
    cdef float[::1] weakest = np.empty(scores.shape[0], np.float32)
    cdef int number, first, anchor, end, reached, span, found = 0
    with nogil:
        for span in range(spans.shape[0]):
            placed[span, 0] = positions[spans[span, 0]]
            placed[span, 1], placed[span, 2] = positions[spans[span, 1] - 1] + 1, spans[span, 2]
        for number in range(bounds.shape[0] - 1):
            sentence.advance(bounds[number + 1])
            first = sentence.first_span
            while first < sentence.end_span:
                end = reached = sentence.run_end(first)
                while end > first and sentence.dangles(end - 1):
                    end -= 1
                if end > first:
                    anchor = sentence.anchor(first, end)
                    phrases[found, 0], phrases[found, 1] = placed[first, 0], placed[end - 1, 1]
                    phrases[found, 2] = sentence.has(first, TIME)
                    phrases[found, 3] = end - first
                    phrases[found, 4] = anchor - first
                    weakest[found] = 1
                    for span in range(first, end):
                        weakest[found] = min(weakest[found], scores[span])
                    found += 1
                first = max(reached, first + 1)
    return np.asarray(placed), np.asarray(phrases)[:found], np.asarray(weakest)[:found]


@cython.final
cdef class Sentence:
    """Moves over the sentences, with the spans of one in view."""

    cdef const uint32_t[:, ::1] tokens
    cdef const int32_t[:, ::1] spans
    cdef const int32_t[::1] word_bits, label_bits
    cdef KeyIndex words
    cdef int first_span, end_span, first_token, end_token

    def __init__(self, tokens, spans, KeyIndex words not None, word_bits, label_bits):
        self.tokens, self.spans = tokens, spans
        self.words, self.word_bits, self.label_bits = words, word_bits, label_bits

    cdef void advance(self, int end_token) noexcept nogil:
        self.first_span, self.first_token, self.end_token = self.end_span, self.end_token, end_token
        while self.end_span < self.spans.shape[0] and self.spans[self.end_span, 0] < end_token:
            self.end_span += 1

    cdef int run_end(self, int first) noexcept nogil:
        """The end of the spans that join this one, or `first` if no phrase can start with it."""
        cdef int end = first + 1
        cdef int family = self.label_bits[self.spans[first, 2]] & (PLACE | TIME)
        if not family:
            return first
        while end < self.end_span and (self.extends(end, family) or self.is_anchor(end)):
            end += 1
        return end

    cdef int anchor(self, int first, int end) noexcept nogil:
        while first < end and self.has(first, TERM):
            first += 1
        return first

    cdef bint extends(self, int span, int family) noexcept nogil:
        """Whether a span of the phrase's own family joins the one before."""
        cdef int gap = self.gap_before(span)
        if not self.has(span, family):
            return False
        if gap == 0:
            return True
        if gap & ARTICLE:
            return self.has(span - 1, TERM) or self.is_date(span - 1) and self.is_date(span)
        if gap & DASH:
            return family == TIME or self.has(span - 1, TERM)
        if gap & POSSESSIVE:
            return self.has(span - 1, LOCATION) and not self.has(span, TERM)
        return gap & COMMA != 0 and (self.continues_date(span) or self.continues_address(span))

    cdef bint is_anchor(self, int span) noexcept nogil:
        """Whether an event, organisation or person completes the term before it."""
        cdef int gap = self.gap_before(span)
        if not (self.has(span, EVENT | PARTY) and self.has(span - 1, TERM)):
            return False
        if not self.word(self.spans[span - 1, 1] - 1) & RELATION or gap not in (0, ARTICLE, DASH):
            return False
        return not (self.has(span - 1, TIME) and self.has(span, PARTY) and self.is_subject(span))

    cdef bint continues_date(self, int span) noexcept nogil:
        """A date may have commas between its parts, but in a list like follows like."""
        return self.is_date(span - 1) and self.is_date(span) and not (
            self.kind(self.spans[span - 1, 0]) == self.kind(self.spans[span, 0])
            and self.kind(self.spans[span - 1, 1] - 1) == self.kind(self.spans[span, 1] - 1)
        )

    cdef bint continues_address(self, int span) noexcept nogil:
        """An address goes from smaller places to larger, and no conjunction ends it."""
        if self.has(span - 1, SITE) and self.has(span, SITE | LOCATION):
            return self.spans[span - 1, 2] != self.spans[span, 2] or not self.in_list(span)
        if not (self.has(span - 1, LOCATION) and self.has(span, LOCATION)):
            return False
        if self.size(span - 1) or self.size(span):
            return self.size(span - 1) < self.size(span) or self.is_repeated(span)
        if self.spans[span - 1, 0] > self.first_token and self.is_subject(span):
            return not (self.tokens[self.spans[span - 1, 0], NAME] & AS_CITY or self.in_list(span))
        return not self.in_list(span)

    cdef inline bint is_subject(self, int span) noexcept nogil:
        """Like Ann in "two days after Ann left", which belongs to the next clause."""
        cdef int after = self.spans[span, 1]
        return after < self.end_token and self.tokens[after, ROLE] in (IS_VERB, IS_ADVERB)

    cdef bint in_list(self, int span) noexcept nogil:
        cdef int label = self.spans[span, 2], first = span, last = span
        while first > max(self.first_span, span - LONGEST_ADDRESS) and self.is_item(first, label):
            first -= 1
        while last + 1 < min(self.end_span, span + LONGEST_ADDRESS + 1) and self.is_item(last + 1, label):
            last += 1
        if last - first >= LONGEST_ADDRESS:
            return True
        if self.size(last) or last + 1 == self.end_span or self.spans[last + 1, 2] != label:
            return False
        first = self.spans[last, 1]
        first += self.word(first) & COMMA != 0
        return self.word(first) & COORDINATOR != 0 and self.spans[last + 1, 0] - first <= 2

    cdef inline bint is_item(self, int span, int label) noexcept nogil:
        return self.gap_before(span) == COMMA and self.spans[span - 1, 2] == self.spans[span, 2] == label

    cdef inline int size(self, int span) noexcept nogil:
        """3 for a country, 2 for a state's code, 1 for a state, and otherwise 0."""
        cdef uint32_t listed = self.tokens[self.spans[span, 0], NAME]
        return 3 if listed & AS_COUNTRY else 2 if listed & AS_REGION_CODE else listed & AS_REGION != 0

    cdef inline bint is_repeated(self, int span) noexcept nogil:
        return self.tokens[self.spans[span - 1, 0], NORM] == self.tokens[self.spans[span, 0], NORM]

    cdef inline bint dangles(self, int span) noexcept nogil:
        """A lone preposition or conjunction, which says nothing without what follows."""
        return (self.has(span, TERM) and self.spans[span, 1] - self.spans[span, 0] == 1
                and self.word(self.spans[span, 0]) & DANGLING != 0)

    cdef inline int gap_before(self, int span) noexcept nogil:
        """0 for no gap, the class of a single known word, and otherwise a class that joins nothing."""
        cdef int start = self.spans[span - 1, 1], size = self.spans[span, 0] - start
        if size == 0:
            return 0
        return self.word(start) if size == 1 and self.word(start) else DANGLING

    cdef inline bint is_date(self, int span) noexcept nogil:
        return self.has(span, TIME) and not self.has(span, TERM)

    cdef inline bint has(self, int span, int bits) noexcept nogil:
        return self.label_bits[self.spans[span, 2]] & bits != 0

    cdef inline uint32_t kind(self, int token) noexcept nogil:
        return self.tokens[token, CATEGORY]

    cdef inline int word(self, int token) noexcept nogil:
        return self.word_bits[self.words.row(self.tokens[token, LOWER])]
