"""Writing predictions on documents, with as few Python objects as spaCy allows."""

cimport cython
from libc.stdint cimport int32_t, uint64_t

import numpy as np
from spacy.attrs import ENT_IOB, ENT_TYPE
from spacy.tokens import Span, SpanGroup

from ..labels import NOT_SPATIOTEMPORAL
from ..phrases.phrase import PHRASE_LABELS
from ..phrases.storage import put_table

cdef enum:
    INSIDE = 1, OUTSIDE = 2, BEGINS = 3

cdef tuple ENTITY_ATTRIBUTES = (ENT_IOB, ENT_TYPE)


@cython.final
cdef class Annotator:
    """Writes one prediction on its documents, which must come in order."""

    cdef const int32_t[:, ::1] spans, phrases
    cdef const float[::1] span_scores, phrase_scores
    cdef const int32_t[::1] bounds
    cdef list starts, ends  # Character offsets, looked up only for the tokens that need them.
    cdef uint64_t[::1, :] entities
    cdef object entity_array, vocab, doc, reused_span
    cdef list names, grouped, ids, phrase_ids
    cdef tuple labels
    cdef dict label_map
    cdef str spans_key, phrases_key
    cdef double threshold
    cdef bint overwrite_ents
    cdef int document, span, phrase, first, end

    def __init__(self, prediction, str spans_key, dict label_map, double threshold,
                 bint overwrite_ents):
        self.spans, self.span_scores, self.phrases, self.phrase_scores = prediction.found
        self.bounds = prediction.document_bounds
        tokens = self.bounds[self.bounds.shape[0] - 1]
        self.starts, self.ends = [None] * tokens, [None] * tokens
        self.labels, self.label_map = prediction.labels, label_map
        self.names = [label_map.get(label, label) for label in prediction.labels]
        self.grouped = [label not in NOT_SPATIOTEMPORAL for label in prediction.labels]
        self.spans_key, self.phrases_key = spans_key, f"{spans_key}_phrases"
        self.threshold, self.overwrite_ents = threshold, overwrite_ents
        self.entity_array = np.zeros((tokens, 2), np.uint64, "F")
        self.entities = self.entity_array

    def annotate(self, doc):
        if self.document + 1 >= self.bounds.shape[0]:
            raise ValueError("there are more documents than predictions")
        self.first, self.end = self.bounds[self.document], self.bounds[self.document + 1]
        self.document += 1
        if len(doc) != self.end - self.first:
            raise ValueError("the prediction was made for another document")
        if doc.vocab is not self.vocab:
            self.use_vocab(doc.vocab)
        if self.span < self.spans.shape[0] and self.spans[self.span, 0] < self.end:
            self.doc, self.reused_span = doc, Span(doc, 0, 0)
        groups = doc.spans
        cdef list spans = [], phrases = []
        cdef int first_span = self.span
        groups[self.spans_key] = self.span_group(doc, spans)
        groups[self.phrases_key] = self.phrase_group(doc, first_span, phrases)
        table = {"spans": spans, "phrases": phrases, "label_map": self.label_map,
                 "threshold": self.threshold, "taggers": []}
        put_table(doc, self.spans_key, table)
        self.write_entities(doc)

    cdef use_vocab(self, vocab):
        # A transient label would be freed at the end of a memory zone.
        add = vocab.strings.add
        self.vocab = vocab
        self.ids = [name and add(name, allow_transient=False) for name in self.names]
        self.phrase_ids = [add(name, allow_transient=False) for name in PHRASE_LABELS]

    cdef span_group(self, doc, list rows):
        group = SpanGroup(doc, name=self.spans_key)
        cdef list scores = []
        cdef int token, start, end, label
        cdef uint64_t kind
        for token in range(self.first, self.end):
            self.entities[token, 0] = OUTSIDE
        while self.span < self.spans.shape[0] and self.spans[self.span, 0] < self.end:
            start, end = self.spans[self.span, 0], self.spans[self.span, 1]
            label, score = self.spans[self.span, 2], self.span_scores[self.span]
            self.span += 1
            start_char, end_char = self.start_of(start), self.end_of(end)
            rows.append((start_char, end_char, self.labels[label], score))
            if not self.names[label] or score < self.threshold:
                continue
            kind = self.ids[label]
            for token in range(start, end):
                self.entities[token, 0] = INSIDE if token > start else BEGINS
                self.entities[token, 1] = kind
            if self.grouped[label]:
                group.append(self.moved(start, end, self.ids[label], start_char, end_char))
                scores.append(score)
        group.attrs["scores"] = scores
        return group

    cdef phrase_group(self, doc, int first_span, list rows):
        group = SpanGroup(doc, name=self.phrases_key)
        cdef list scores = []
        cdef const int32_t* row
        cdef int part = first_span
        while self.phrase < self.phrases.shape[0] and self.phrases[self.phrase, 0] < self.end:
            row, score = &self.phrases[self.phrase, 0], self.phrase_scores[self.phrase]
            self.phrase += 1
            if score < self.threshold:
                continue
            while self.spans[part, 0] < row[0]:
                part += 1
            start, end = self.start_of(row[0]), self.end_of(row[1])
            group.append(self.moved(row[0], row[1], self.phrase_ids[row[2]], start, end))
            scores.append(score)
            relation_end = self.end_of(row[4]) if row[4] > row[0] else start
            rows.append((start, end, PHRASE_LABELS[row[2]], score, part - first_span, row[3],
                         relation_end))
        group.attrs["scores"] = scores
        return group

    cdef moved(self, int start, int end, label, start_char, end_char):
        """A group copies what it is given, and moving one `Span` is cheaper than making many."""
        span = self.reused_span
        span.start, span.end, span.label = start - self.first, end - self.first, label
        span.start_char, span.end_char = start_char, end_char
        return span

    cdef start_of(self, int start):
        self.locate(start)
        return self.starts[start]

    cdef end_of(self, int end):
        self.locate(end - 1)
        return self.ends[end - 1]

    cdef locate(self, int index):
        cdef Py_ssize_t start
        if self.starts[index] is None:
            token = self.doc[index - self.first]
            self.starts[index] = start = token.idx
            self.ends[index] = start + len(token)

    cdef write_entities(self, doc):
        if existing := doc.ents:
            self.merge_entities(doc, existing)
        else:
            doc.from_array(ENTITY_ATTRIBUTES, self.entity_array[self.first : self.end])

    cdef merge_entities(self, doc, existing):
        """Of two entities that overlap, one goes: ours, or with overwrite_ents the other."""
        cdef int token, start = self.end - self.first
        cdef list ours = []
        for token in range(self.end - 1, self.first - 1, -1):
            if self.entities[token, 0] == BEGINS:
                ours.append(Span(doc, token - self.first, start, self.entities[token, 1]))
            if self.entities[token, 0] != INSIDE:
                start = token - self.first
        kept, offered = (ours, existing) if self.overwrite_ents else (list(existing), ours)
        taken = {index for span in kept for index in range(span.start, span.end)}
        doc.set_ents(kept + [s for s in offered if taken.isdisjoint(range(s.start, s.end))])
