"""Writing predictions on documents, with as few Python objects as spaCy allows."""

cimport cython
from libc.stdint cimport int32_t, uint64_t

from ..fhmm._decoder cimport SpanRow
from ..phrases._joining cimport PhraseRow
from .buffers cimport data_of, length_of

import numpy as np
from spacy.attrs import ENT_ID, ENT_IOB, ENT_KB_ID, ENT_TYPE
from spacy.tokens import Span, SpanGroup

from ..labels import NOT_SPATIOTEMPORAL
from ..phrases.merging import merge_results
from ..phrases.phrase import PHRASE_LABELS
from ..phrases.storage import forget_tables, user_data_key
from ..phrases.table import TABLE

cdef enum:  # spaCy's values of ENT_IOB
    INSIDE = 1, OUTSIDE = 2, BEGINS = 3


cdef struct EntityRow:
    uint64_t iob, kind, kb_id, id


cdef struct Cursor:  # What is left of a prediction
    const SpanRow* span
    const SpanRow* spans_end
    const float* span_score
    const PhraseRow* phrase
    const PhraseRow* phrases_end
    const float* phrase_score


# As plain numbers, which spaCy converts much faster than its own enum.
cdef list ENTITY_ROW = [int(ENT_IOB), int(ENT_TYPE), int(ENT_KB_ID), int(ENT_ID)]
cdef list IOB_AND_TYPE = ENTITY_ROW[:2]
cdef object empty = np.empty, UINT64 = np.dtype(np.uint64)


@cython.final
cdef class Annotator:
    """Writes the predictions of a model with these labels. Threads can share it.

    The other arguments are the component's name and settings.
    """

    cdef readonly tuple settings
    cdef tuple labels, names, phrase_labels, taggers, key_in_user_data
    cdef list grouped, ids, phrase_ids
    cdef dict label_map
    cdef str name, spans_key, phrases_key
    cdef object strings, threshold
    cdef double lowest_score
    cdef bint overwrite_ents

    def __init__(self, tuple labels, str name, str spans_key, dict label_map, double threshold,
                 bint overwrite_ents):
        self.label_map = dict(label_map)
        self.settings = labels, name, spans_key, self.label_map, threshold, overwrite_ents
        self.labels, self.name, self.phrase_labels = labels, name, PHRASE_LABELS
        self.taggers = (name,)
        self.names = tuple([label_map.get(label, label) for label in labels])
        self.grouped = [label not in NOT_SPATIOTEMPORAL for label in labels]
        self.spans_key, self.phrases_key = spans_key, f"{spans_key}_phrases"
        self.key_in_user_data = user_data_key(spans_key)
        self.threshold = self.lowest_score = threshold
        self.overwrite_ents = overwrite_ents

    def __reduce__(self):
        return Annotator, self.settings

    def annotate(self, docs, prediction):
        """Write a prediction on as many of `docs`, an iterator, as it was made for."""
        spans, span_scores, phrases, phrase_scores, document_bounds, _ = prediction
        cdef const int32_t* bounds = <const int32_t*>data_of(document_bounds)
        cdef Cursor cursor
        cdef Py_ssize_t number
        cursor.span, cursor.phrase = <SpanRow*>data_of(spans), <PhraseRow*>data_of(phrases)
        cursor.spans_end = cursor.span + length_of(spans) // sizeof(SpanRow)
        cursor.phrases_end = cursor.phrase + length_of(phrases) // sizeof(PhraseRow)
        cursor.span_score = <const float*>data_of(span_scores)
        cursor.phrase_score = <const float*>data_of(phrase_scores)
        for number in range(length_of(document_bounds) // sizeof(int32_t) - 1):
            doc = next(docs, None)
            if doc is None:
                return
            if len(doc) != bounds[number + 1] - bounds[number]:
                raise ValueError("the prediction was made for another document")
            self.annotate_one(doc, &cursor, bounds[number], bounds[number + 1])

    cdef annotate_one(self, doc, Cursor* cursor, int first, int end):
        """`first` and `end` are where the document's tokens stand in the prediction."""
        strings = doc.vocab.strings
        if strings is not self.strings:
            self.add_labels(strings)
        cdef Cursor start = cursor[0]
        while cursor.span < cursor.spans_end and cursor.span.start < end:
            cursor.span, cursor.span_score = cursor.span + 1, cursor.span_score + 1
        while cursor.phrase < cursor.phrases_end and cursor.phrase.start < end:
            cursor.phrase, cursor.phrase_score = cursor.phrase + 1, cursor.phrase_score + 1
        start.spans_end, start.phrases_end = cursor.span, cursor.phrase
        self.write_entities(doc, start, first, end - first)
        self.write_groups(doc, start, first)

    cdef add_labels(self, strings):
        # A transient label would be freed at the end of a memory zone.
        self.ids = [name and strings.add(name, allow_transient=False) for name in self.names]
        self.phrase_ids = [strings.add(name, allow_transient=False) for name in PHRASE_LABELS]
        self.strings = strings

    cdef write_groups(self, doc, Cursor found, int first):
        cdef list span_rows = [], phrase_rows = [], span_scores = [], phrase_scores = []
        cdef const SpanRow* span
        cdef const PhraseRow* phrase
        cdef Py_ssize_t number, last, after, part = 0
        cdef dict groups = doc.spans.data
        cdef dict table = {"spans": span_rows, "phrases": phrase_rows, "label_map": self.label_map,
                           "threshold": self.threshold, "taggers": self.taggers}
        spans, phrases = SpanGroup(doc), SpanGroup(doc)
        spans.name, spans.attrs = self.spans_key, {"scores": span_scores, TABLE: table}
        phrases.name, phrases.attrs = self.phrases_key, {"scores": phrase_scores, TABLE: table}
        # A group copies what it is given, and moving one `Span` is cheaper than making many.
        reused_span = Span(doc, 0, 0) if found.span < found.spans_end else None
        for number in range(found.spans_end - found.span):
            span, score = found.span + number, found.span_score[number]
            # A `Token` for each edge costs less than every token's offset from `to_array`.
            token = doc[span.start - first]
            start = token.idx
            if span.end - span.start > 1:
                token = doc[span.end - first - 1]
            row = (start, end_of(doc, token, span.end - first), self.labels[span.label], score)
            span_rows.append(row)
            if self.is_written(&found, number) and self.grouped[span.label]:
                move(reused_span, span.start - first, span.end - first, self.ids[span.label], row)
                spans.append(reused_span)
                span_scores.append(score)
        for number in range(found.phrases_end - found.phrase):
            if found.phrase_score[number] < self.lowest_score:
                continue
            phrase, score = found.phrase + number, found.phrase_score[number]
            while found.span[part].start < phrase.start:
                part += 1
            start = relation_end = (<tuple>span_rows[part])[0]
            last = part
            while last + 1 < part + phrase.parts and found.span[last].end < phrase.relation_end:
                last += 1
            if found.span[last].end == phrase.relation_end:
                relation_end = (<tuple>span_rows[last])[1]
            elif phrase.relation_end > phrase.start:
                after = phrase.relation_end - first
                relation_end = end_of(doc, doc[after - 1], after)
            row = (start, (<tuple>span_rows[part + phrase.parts - 1])[1],
                   self.phrase_labels[phrase.label], score, part, phrase.parts, relation_end)
            phrase_rows.append(row)
            move(reused_span, phrase.start - first, phrase.end - first,
                 self.phrase_ids[phrase.label], row)
            phrases.append(reused_span)
            phrase_scores.append(score)
        earlier = self.another_taggers_table(groups) if groups else None
        groups[self.spans_key], groups[self.phrases_key] = spans, phrases
        user_data = doc.user_data
        if user_data:
            forget_tables(doc, self.spans_key)
        user_data[self.key_in_user_data] = table
        if earlier is not None:
            merge_results(doc, self.spans_key, earlier, table, self.overwrite_ents)

    cdef another_taggers_table(self, dict groups):
        """The results that are to stay. A tagger that runs again replaces its own."""
        for key in (self.spans_key, self.phrases_key):
            table = groups[key].attrs.get(TABLE) if key in groups else None
            if table and table["taggers"] and table["taggers"][0] != self.name:
                return table
        return None

    cdef inline bint is_written(self, const Cursor* found, Py_ssize_t number) except -1:
        return (found.span_score[number] >= self.lowest_score
                and bool(self.names[found.span[number].label]))

    cdef write_entities(self, doc, Cursor found, int first, int length):
        cdef int token
        cdef Py_ssize_t number
        cdef uint64_t kind
        if length and doc.has_annotation(IOB_AND_TYPE[0]):
            return self.merge_entities(doc, found, first, length)
        columns = empty((2, length), UINT64)
        cdef uint64_t* iob = <uint64_t*>data_of(columns)
        cdef uint64_t* kinds = iob + length
        for token in range(length):
            iob[token], kinds[token] = OUTSIDE, 0
        for number in range(found.spans_end - found.span):
            if self.is_written(&found, number):
                kind = self.ids[found.span[number].label]
                for token in range(found.span[number].start - first, found.span[number].end - first):
                    iob[token], kinds[token] = INSIDE, kind
                iob[found.span[number].start - first] = BEGINS
        doc.from_array(IOB_AND_TYPE, columns.T)

    cdef merge_entities(self, doc, Cursor found, int first, int length):
        """Of two entities that overlap, ours goes, or with `overwrite_ents` the other."""
        array = doc.to_array(ENTITY_ROW)
        cdef EntityRow* rows = <EntityRow*>data_of(array)
        cdef int token, start, end
        cdef Py_ssize_t number
        cdef uint64_t kind
        for token in range(length):
            rows[token].iob = rows[token].iob or OUTSIDE
        for number in range(found.spans_end - found.span):
            start, end = found.span[number].start - first, found.span[number].end - first
            if not (self.is_written(&found, number) and self.may_take(rows, start, end)):
                continue
            kind = self.ids[found.span[number].label]
            for token in range(start, end):
                remove_entity(rows, token, length)
            for token in range(start, end):
                rows[token] = EntityRow(INSIDE if token > start else BEGINS, kind, 0, 0)
        doc.from_array(ENTITY_ROW, array)

    cdef bint may_take(self, const EntityRow* rows, int start, int end) noexcept:
        """A token that is in an entity of no type is blocked, and is never taken."""
        cdef int token
        for token in range(start, end):
            if rows[token].iob != OUTSIDE and not (self.overwrite_ents and rows[token].kind):
                return False
        return True


cdef void remove_entity(EntityRow* rows, int token, int length) noexcept:
    """Remove the whole entity that a token is in, if it is in one."""
    if rows[token].iob == OUTSIDE:
        return
    while token > 0 and rows[token].iob == INSIDE:
        token -= 1
    rows[token] = EntityRow(OUTSIDE, 0, 0, 0)
    while token + 1 < length and rows[token + 1].iob == INSIDE:
        token += 1
        rows[token] = EntityRow(OUTSIDE, 0, 0, 0)


cdef inline Py_ssize_t end_of(doc, token, Py_ssize_t after) except -1:
    """Where a token ends. Its length would have to be fetched from the far-off vocabulary."""
    if after == len(doc):
        return <Py_ssize_t>token.idx + len(token)
    return <Py_ssize_t>doc[after].idx - len(token.whitespace_)


cdef inline int move(span, int start, int end, label, tuple row) except -1:
    span.start, span.end, span.label = start, end, label
    span.start_char, span.end_char = row[0], row[1]
    return 0
