"""The rules that join spans into phrases. docs/labels.md has them in words."""

cimport cython

from ..features.attributes cimport *
from ..model.calibration cimport calibrated

import numpy as np

cdef enum:  # Classes of words
    ARTICLE = 1, COMMA = 2, DASH = 4, POSSESSIVE = 8, COORDINATOR = 16, DANGLING = 32, RELATION = 64
    OF = 128, DIRECTION = 256, STOP = 512, NUMBER_SIGN = 1024, THEN = 2048, FORMER_COUNTRY = 4096
    BETWEEN = 8192, UNIT = 16384, FOUR_DIGITS = 32768, FIVE_DIGITS = 65536, OTHER_GAP = 131072

cdef enum:  # Classes of labels
    PLACE = 1, TIME = 2, TERM = 4, EVENT = 8, PARTY = 16, LOCATION = 32, SITE = 64, UNNAMED = 128

cdef enum:  # How large a location is known to be
    LOCAL, REGION, REGION_CODE, COUNTRY

cdef enum:
    LONGEST_ADDRESS = 4  # In locations. Any more between commas are a list.
    NO_ITEM = -1

WORD_BITS = {
    "article": ARTICLE, "comma": COMMA, "dash": DASH, "possessive": POSSESSIVE,
    "coordinator": COORDINATOR, "dangling": DANGLING, "relation": RELATION, "of": OF,
    "direction": DIRECTION, "stop": STOP, "number_sign": NUMBER_SIGN, "then": THEN,
    "former_country": FORMER_COUNTRY, "between": BETWEEN, "unit": UNIT,
    "four_digits": FOUR_DIGITS, "five_digits": FIVE_DIGITS,
}
LABEL_BITS = {
    "place": PLACE, "time": TIME, "term": TERM, "event": EVENT, "party": PARTY,
    "location": LOCATION, "site": SITE, "unnamed": UNNAMED,
}


@cython.final
cdef class Joiner:
    """Finds the phrases among some sentences' spans. It is for one thread at a time."""

    def __init__(self, KeyIndex words not None, word_bits, label_bits, calibration):
        self.calibration = calibration
        self.words, self.word_bits, self.label_bits = words, word_bits, label_bits

    def phrases(self, const uint32_t[:, ::1] attributes, const int32_t[::1] bounds,
                const int32_t[::1] positions, int32_t[:, ::1] spans, const float[::1] scores):
        """Return the rows of the phrases, and their scores.

        They count tokens by `positions`, and `spans` is changed to do so too.
        """
        cdef int count = scores.shape[0]
        cdef int32_t[:, ::1] phrases = np.empty((count, sizeof(PhraseRow) // 4), np.int32)
        cdef float[::1] phrase_scores = np.empty(count, np.float32)
        with nogil:
            count = self.join(<const Token*>&attributes[0, 0], &bounds[0],
                              <SpanRow*>&spans[0, 0], &scores[0], count,
                              <PhraseRow*>&phrases[0, 0], &phrase_scores[0])
            place_rows(&positions[0], <SpanRow*>&spans[0, 0], scores.shape[0],
                       <PhraseRow*>&phrases[0, 0], count)
        return np.asarray(phrases)[:count], np.asarray(phrase_scores)[:count]

    cdef int join(self, const Token* tokens, const int32_t* bounds, SpanRow* spans,
                  const float* scores, int count, PhraseRow* phrases,
                  float* phrase_scores) noexcept nogil:
        """Write the phrases of `count` spans, in the sentences of `bounds`, and count them."""
        cdef int first = 0, end, reached, found = 0
        self.tokens, self.spans, self.end_span = tokens, spans, 0
        while first < count:
            if first == self.end_span:
                while bounds[1] <= spans[first].start:
                    bounds += 1
                self.first_span, self.first_token, self.end_token = first, bounds[0], bounds[1]
                while self.end_span < count and spans[self.end_span].start < self.end_token:
                    self.end_span += 1
                for end in range(first, self.end_span):
                    spans[end].end = end_with_zip_code(self, end)
            end = reached = run_end(self, first)
            while end > first and dangles(self, end - 1):
                end -= 1
            if end > first:
                phrases[found] = PhraseRow(spans[first].start, spans[end - 1].end,
                                           has(self, first, TIME), end - first,
                                           relation_end(self, first, end))
                phrase_scores[found] = phrase_score(self, phrases + found, scores + first)
                found += 1
            first = max(reached, first + 1)
        return found


cdef void place_rows(const int32_t* positions, SpanRow* spans, int span_count, PhraseRow* phrases,
                     int phrase_count) noexcept nogil:
    """Renumber the rows' tokens, to count the whitespace that the model does not see."""
    cdef PhraseRow* phrase
    cdef int number
    for number in range(span_count):
        spans[number].start = positions[spans[number].start]
        spans[number].end = positions[spans[number].end - 1] + 1
    for number in range(phrase_count):
        phrase = phrases + number
        if phrase.relation_end > phrase.start:
            phrase.relation_end = positions[phrase.relation_end - 1] + 1
        else:
            phrase.relation_end = positions[phrase.start]
        phrase.start, phrase.end = positions[phrase.start], positions[phrase.end - 1] + 1


cdef inline float phrase_score(Joiner j, const PhraseRow* phrase,
                               const float* scores) noexcept nogil:
    """The calibrated product of the parts' scores or, with no calibration, the weakest of them."""
    cdef float weakest = 1, product = 1
    cdef int part
    for part in range(phrase.parts):
        weakest, product = min(weakest, scores[part]), product * scores[part]
    return weakest if j.calibration is None else calibrated(product, &j.calibration[phrase.label, 0])


cdef int end_with_zip_code(Joiner j, int span) noexcept nogil:
    """Where a location ends, with any digits of its ZIP code that no span has."""
    cdef int end = j.spans[span].end
    cdef int limit = j.spans[span + 1].start if span + 1 < j.end_span else j.end_token
    if not has(j, span, LOCATION) or end == limit:
        return end
    if j.tokens[end - 1][NAME] & AS_REGION_CODE and number(j, end) & FIVE_DIGITS:
        end += span > j.first_span and has(j, span - 1, LOCATION) and gap_before(j, span) in (0, COMMA)
    if end + 2 <= limit and word(j, end) & DASH and number(j, end - 1) & FIVE_DIGITS:
        end += 2 * (number(j, end + 1) & FOUR_DIGITS != 0)
    return end


cdef int run_end(Joiner j, int first) noexcept nogil:
    """The end of the spans that join this one, or `first` if no phrase can start with it."""
    cdef int end = first + 1, family = j.label_bits[j.spans[first].label] & (PLACE | TIME)
    if not family:
        return first
    while end < j.end_span and (extends(j, end, family) or is_anchor(j, end)):
        end += 1
    return end


cdef int relation_end(Joiner j, int first, int end) noexcept nogil:
    """The token after the leading terms, and after "the village of" if that comes next."""
    cdef int span = first
    while span < end and has(j, span, TERM):
        span += 1
    if span + 1 < end and is_descriptor(j, span):
        return j.spans[span].end + 1
    return j.spans[span - 1].end if span > first else j.spans[first].start


cdef bint extends(Joiner j, int span, int family) noexcept nogil:
    """Whether a span of the phrase's own family joins the one before."""
    if not has(j, span, family):
        return False
    cdef int gap = gap_before(j, span)
    if gap == 0 or is_descriptor(j, span - 1) or is_second_leg(j, span):
        return True
    if ends_range(j, span) or follows_unit(j, span):
        return True
    if gap & ARTICLE:
        return has(j, span - 1, TERM) or is_date(j, span - 1) and is_date(j, span)
    if gap & DASH:
        return family == TIME or has(j, span - 1, TERM) or is_postcode(j, span)
    if gap & POSSESSIVE:
        return has(j, span - 1, LOCATION) and not has(j, span, TERM)
    if gap & NUMBER_SIGN:
        return has(j, span - 1, SITE) and has(j, span, SITE)
    if gap & STOP:  # The tokenizer has cut it off an abbreviation.
        return is_abbreviated(j, span - 1) and (
            gap & COMMA == 0 or continues_address(j, span)
        )
    return gap & COMMA != 0 and (continues_date(j, span) or continues_address(j, span))


cdef bint is_anchor(Joiner j, int span) noexcept nogil:
    """Whether an event, organisation or person completes the term before it."""
    if not (has(j, span, EVENT | PARTY) and has(j, span - 1, TERM)):
        return False
    if not word(j, j.spans[span - 1].end - 1) & RELATION:
        return False
    if gap_before(j, span) not in (0, ARTICLE, DASH):
        return False
    return not (has(j, span - 1, TIME) and has(j, span, PARTY) and is_subject(j, span))


cdef bint is_descriptor(Joiner j, int span) noexcept nogil:
    """Like "the village" in "the village of Alden", whether or not "of" is a term."""
    cdef int after = j.spans[span].end, name = span + 1
    if not has(j, span, UNNAMED) or name == j.end_span or not word(j, after) & OF:
        return False
    name += j.spans[name].start == after and j.spans[name].end == after + 1
    if name == j.end_span or not has(j, name, LOCATION | SITE):
        return False
    return j.spans[name].start == after + 1 + (word(j, after + 1) & ARTICLE != 0)


cdef bint is_second_leg(Joiner j, int span) noexcept nogil:
    """Like the second term of "5 miles east, 2 miles south of Laramie"."""
    cdef int token, last = j.spans[span - 1].end - 1, end = j.spans[span].end
    if not (is_spatial_term(j, span - 1) and is_spatial_term(j, span)):
        return False
    if j.spans[span].start - last > 4 or not word(j, last - (word(j, last) == STOP)) & DIRECTION:
        return False
    for token in range(last + 1, j.spans[span].start):
        if not word(j, token) & (COMMA | COORDINATOR | THEN | STOP):
            return False
    # Both legs start from one anchor, so the second leads to it.
    if not (word(j, end - 1) & RELATION or span + 1 < j.end_span and gap_before(j, span + 1) == 0):
        return False
    for token in range(j.spans[span].start, end):
        if word(j, token) & DIRECTION:
            return True
    return False


cdef inline bint ends_range(Joiner j, int span) noexcept nogil:
    """Like Wells in "between Bath and Wells", where "and" is no term."""
    cdef int after = j.spans[span - 1].end
    return (
        span - 1 > j.first_span and not has(j, span - 1, TERM) and word(j, after) & COORDINATOR != 0
        and j.spans[span].start == after + 1 + (word(j, after + 1) & ARTICLE != 0)
        and word(j, j.spans[span - 2].end - 1) & BETWEEN != 0 and gap_before(j, span - 1) in (0, ARTICLE)
    )


cdef inline bint follows_unit(Joiner j, int span) noexcept nogil:
    """Like Tacoma in "310 Birch Ave Unit 4 Tacoma", where "Unit 4" is in no span."""
    cdef int token = j.spans[span - 1].end
    if not (has(j, span - 1, SITE) and has(j, span, LOCATION)):
        return False
    token += word(j, token) & (COMMA | STOP) != 0
    if not word(j, token) & (UNIT | NUMBER_SIGN):
        return False
    token += 2 + (word(j, token + 1) & (STOP | NUMBER_SIGN) != 0)
    return j.spans[span].start == token + (word(j, token) & COMMA != 0)


cdef bint continues_date(Joiner j, int span) noexcept nogil:
    """A date may have commas between its parts, but in a list like follows like."""
    return is_date(j, span - 1) and is_date(j, span) and not (
        kind(j, j.spans[span - 1].start) == kind(j, j.spans[span].start)
        and kind(j, j.spans[span - 1].end - 1) == kind(j, j.spans[span].end - 1)
    )


cdef bint continues_address(Joiner j, int span) noexcept nogil:
    """An address goes from smaller places to larger, and no conjunction ends it."""
    if has(j, span - 1, SITE) and has(j, span, SITE | LOCATION):
        return j.spans[span - 1].label != j.spans[span].label or not in_list(j, span)
    if not (has(j, span - 1, LOCATION) and has(j, span, LOCATION)):
        return False
    if is_postcode(j, span):
        return True
    if size(j, span - 1) or size(j, span):
        return lies_within(j, span) or is_repeated(j, span)
    if j.spans[span - 1].start > j.first_token and is_subject(j, span):
        return not (is_city(j, span - 1) or in_list(j, span))
    return not in_list(j, span)


cdef bint lies_within(Joiner j, int span) noexcept nogil:
    """Whether the location before this one is inside it, when the size of either is known."""
    cdef int inner = size(j, span - 1), outer = size(j, span)
    cdef int before = item_before(j, span - 1), after = item_after(j, span)
    if inner < outer:
        if outer == REGION_CODE or inner != LOCAL:
            return True
        # Among bare countries or states, an unknown name is one more of them.
        return (is_bare(j, before, outer) + is_bare(j, after, outer)) <= is_city(j, span - 1)
    # Towns take the names of countries and states: Italy, TX and Lebanon, Ohio.
    if outer not in (REGION, REGION_CODE) or inner == REGION_CODE:
        return False
    if span - 1 > j.first_span and is_descriptor(j, span - 2):
        return True
    if outer == REGION_CODE:
        return not (before != NO_ITEM and is_bare(j, after, outer))
    if inner != COUNTRY or before != NO_ITEM or is_subject(j, span):
        return False
    return after == NO_ITEM or item_after(j, after) != NO_ITEM and size(j, after + 1) == REGION_CODE


cdef inline bint is_bare(Joiner j, int item, int wanted) noexcept nogil:
    """Whether an item of a list has this size, and does not itself end an address."""
    if item == NO_ITEM or size(j, item) != wanted:
        return False
    return not (item > j.first_span and is_item(j, item) and size(j, item - 1) < wanted)


cdef inline int item_before(Joiner j, int span) noexcept nogil:
    return span - 1 if span > j.first_span and is_item(j, span) else NO_ITEM


cdef int item_after(Joiner j, int span) noexcept nogil:
    """The next span, if it has the same label and a comma or a conjunction leads to it."""
    if span + 1 == j.end_span or j.spans[span + 1].label != j.spans[span].label:
        return NO_ITEM
    return span + 1 if is_item(j, span + 1) or is_last_item(j, span + 1) else NO_ITEM


cdef bint in_list(Joiner j, int span) noexcept nogil:
    cdef int first = span, last = span
    while first > max(j.first_span, span - LONGEST_ADDRESS) and is_item(j, first):
        first -= 1
    while last + 1 < min(j.end_span, span + LONGEST_ADDRESS + 1) and is_item(j, last + 1):
        last += 1
    if last - first >= LONGEST_ADDRESS:
        return True
    if item_after(j, last) == NO_ITEM:
        return False
    return not size(j, last) or is_bare(j, last + 1, size(j, last)) and not lies_within(j, last)


cdef inline bint is_item(Joiner j, int span) noexcept nogil:
    return gap_before(j, span) == COMMA and j.spans[span - 1].label == j.spans[span].label


cdef inline bint is_last_item(Joiner j, int span) noexcept nogil:
    cdef int token = j.spans[span - 1].end
    token += word(j, token) & COMMA != 0
    return word(j, token) & COORDINATOR != 0 and j.spans[span].start - token <= 2


cdef int size(Joiner j, int span) noexcept nogil:
    cdef int token = j.spans[span].start, end = j.spans[span].end
    cdef uint32_t listed = j.tokens[token][NAME]
    if not listed & (AS_COUNTRY | AS_REGION) and end - token == 2 and word(j, token) & DIRECTION:
        # East Germany is a country too, where West Virginia is a state.
        listed = j.tokens[token + 1][NAME] & AS_COUNTRY
    if listed & AS_COUNTRY or end - token <= 2 and word(j, token) & FORMER_COUNTRY:
        return COUNTRY
    return REGION_CODE if listed & AS_REGION_CODE else REGION if listed & AS_REGION else LOCAL


cdef inline bint is_city(Joiner j, int span) noexcept nogil:
    return j.tokens[j.spans[span].start][NAME] & AS_CITY != 0


cdef inline bint is_postcode(Joiner j, int span) noexcept nogil:
    """Digits that are tagged as a location, after another location."""
    return has(j, span - 1, LOCATION) and has(j, span, LOCATION) and (
        number(j, j.spans[span].start) & (FOUR_DIGITS | FIVE_DIGITS) != 0
    )


cdef inline bint is_abbreviated(Joiner j, int span) noexcept nogil:
    """Whether a span ends in a short word, after which a full stop may well not end the sentence."""
    cdef int last = j.spans[span].end - 1
    if has(j, span, TERM):
        return word(j, last) & DIRECTION != 0 and j.tokens[last][FLAGS] & IS_LONG == 0 and (
            word(j, j.spans[span + 1].start) & (OF | DIRECTION) != 0
        )
    return has(j, span, LOCATION) and j.tokens[last][FLAGS] & IS_LONG == 0 and (
        is_postcode(j, span + 1) or gap_before(j, span + 1) & COMMA != 0
    )


cdef inline bint is_subject(Joiner j, int span) noexcept nogil:
    """Like Ann in "two days after Ann left", which belongs to the next clause."""
    cdef int after = j.spans[span].end
    return after < j.end_token and j.tokens[after][ROLE] in (IS_VERB, IS_ADVERB)


cdef inline bint is_repeated(Joiner j, int span) noexcept nogil:
    return j.tokens[j.spans[span - 1].start][NORM] == j.tokens[j.spans[span].start][NORM]


cdef inline bint dangles(Joiner j, int span) noexcept nogil:
    """A lone preposition or conjunction, which says nothing without what follows."""
    return (has(j, span, TERM) and j.spans[span].end - j.spans[span].start == 1
            and word(j, j.spans[span].start) & DANGLING != 0)


cdef inline int gap_before(Joiner j, int span) noexcept nogil:
    """0 for no gap, the classes of one known word or of ".,", and otherwise OTHER_GAP."""
    cdef int start = j.spans[span - 1].end, length = j.spans[span].start - start
    if length == 0:
        return 0
    if length == 2 and word(j, start) == STOP and word(j, start + 1) == COMMA:
        return STOP | COMMA
    return word(j, start) if length == 1 and word(j, start) else OTHER_GAP


cdef inline bint is_spatial_term(Joiner j, int span) noexcept nogil:
    return has(j, span, PLACE) and has(j, span, TERM)


cdef inline bint is_date(Joiner j, int span) noexcept nogil:
    return has(j, span, TIME) and not has(j, span, TERM)


cdef inline bint has(Joiner j, int span, int bits) noexcept nogil:
    return j.label_bits[j.spans[span].label] & bits != 0


cdef inline uint32_t kind(Joiner j, int token) noexcept nogil:
    return j.tokens[token][CATEGORY]


cdef inline int number(Joiner j, int token) noexcept nogil:
    """The classes of a token's number template."""
    return j.word_bits[j.words.row(j.tokens[token][NORM])]


cdef inline int word(Joiner j, int token) noexcept nogil:
    """The classes of a token's word, and none beyond the sentence."""
    if not j.first_token <= token < j.end_token:
        return 0
    return j.word_bits[j.words.row(j.tokens[token][LOWER])]
