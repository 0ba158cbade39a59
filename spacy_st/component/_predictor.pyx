"""From documents to spans and phrases in one call, for a model that reads only its templates.

`prediction.py` takes the same steps one by one, for the models and settings that need more.
"""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int16_t, int32_t, uint16_t, uint32_t, uint64_t

from ..features._keys cimport KeyIndex
from ..features._sentences cimport cut_sentences, next_pattern_hint
from ..features._summing cimport RowSummer
from ..features._templates cimport Hasher
from ..features._words cimport WordCache
from ..features.attributes cimport ATTRIBUTES, Token
from ..fhmm._decoder cimport WINDOW, Decoder, SpanRow
from ..model._second_look cimport NAME_LABELS, Document, review_documents
from ..model.calibration cimport calibrated
from ..phrases._joining cimport Joiner, PhraseRow, place_rows
from .buffers cimport data_of

import numpy as np
from spacy.attrs import ORTH

from ..features.sentences import Sentences
from ..fhmm.sequences import Sequences
from ..phrases.grammar import make_joiner

cdef enum:
    USUAL_TOKENS = 1 << 14  # So many are summed at a time, and larger buffers are not kept.

cdef list WORD_IDS = [int(ORTH)]


@cython.final
cdef class Buffers:
    """Room for the steps' results, with at most a span and a phrase for each token."""

    cdef Py_ssize_t tokens, documents
    cdef object attributes, positions, bounds, arrays
    cdef Token* token_rows
    cdef int32_t* position_of      # [token]: where it stands among all, with the whitespace
    cdef int32_t* sentence_bounds
    cdef int32_t* document_bounds  # Counting the whitespace
    cdef int32_t* kept_bounds      # The same, without it
    cdef SpanRow* spans
    cdef float* scores
    cdef SpanRow* reviewed_spans
    cdef float* reviewed_scores
    cdef PhraseRow* phrases
    cdef float* phrase_scores

    def __init__(self, Py_ssize_t tokens, Py_ssize_t documents):
        self.tokens, self.documents, self.arrays = tokens, documents, []
        self.attributes = np.empty((tokens, ATTRIBUTES), np.uint32)
        self.positions, self.bounds = np.empty(tokens, np.int32), np.empty(documents + 1, np.int32)
        self.token_rows = <Token*>data_of(self.attributes)
        self.position_of = <int32_t*>data_of(self.positions)
        self.document_bounds = <int32_t*>data_of(self.bounds)
        self.kept_bounds = <int32_t*>self.take(documents + 1, sizeof(int32_t))
        self.sentence_bounds = <int32_t*>self.take(tokens + 1, sizeof(int32_t))
        self.spans = <SpanRow*>self.take(tokens, sizeof(SpanRow))
        self.scores = <float*>self.take(tokens, sizeof(float))
        self.reviewed_spans = <SpanRow*>self.take(tokens, sizeof(SpanRow))
        self.reviewed_scores = <float*>self.take(tokens, sizeof(float))
        self.phrases = <PhraseRow*>self.take(tokens, sizeof(PhraseRow))
        self.phrase_scores = <float*>self.take(tokens, sizeof(float))

    cdef void* take(self, Py_ssize_t count, Py_ssize_t size) except? NULL:
        self.arrays.append(array := np.empty(count * size, np.uint8))
        return data_of(array)


@cython.final
cdef class Predictor:
    """All that depends only on the model and the decoder, and one thread's working memory."""

    cdef WordCache words
    cdef Hasher hasher
    cdef KeyIndex index
    cdef RowSummer summer  # For the draft, if there is one
    cdef Decoder decoder
    cdef Joiner joiner
    cdef Buffers buffers
    cdef tuple labels
    cdef int32_t[:, ::1] rows  # The decoder's batch: one window
    cdef int16_t[:, ::1] sums
    cdef const float[:, ::1] calibration
    cdef const float[::1] second_look
    cdef int32_t name_labels[NAME_LABELS]
    cdef bint reads_patterns
    cdef const Token* sentence  # The one that is being decoded
    cdef Py_ssize_t row_bytes   # Of the members' weights, or 0 if they are floats
    cdef int sentence_length, window_start

    def __init__(self, model, str decoder):
        stage, ensemble = model.stage, model.stage.ensemble
        self.words, self.labels = model.lexicon.words, model.labels
        self.hasher, self.index = stage.templates.hasher(), stage.index
        self.rows = rows = np.zeros((WINDOW, len(stage.templates)), np.int32)
        self.decoder = ensemble.decoder(Sequences(rows, np.array([0, WINDOW], np.int32)), decoder)
        if self.decoder.ensemble.bytes != NULL:
            self.row_bytes = len(ensemble) * ensemble.graph.width
        self.decoder.batch.write_rows, self.decoder.batch.source = write_rows, <void*>self
        if self.decoder.shortcuts is not None and self.decoder.shortcuts.draft is not None:
            weights = self.decoder.shortcuts.draft.weights[:, 0]
            self.summer = RowSummer(stage.templates, stage.index, weights)
            self.sums = np.empty((USUAL_TOKENS, weights.shape[1]), np.int16)
        self.joiner = make_joiner(model.labels, model.phrase_calibration)
        self.calibration, self.second_look = model.calibration, model.second_look
        self.name_labels = model.name_labels
        self.reads_patterns = stage.templates.uses("pattern")
        self.buffers = Buffers(USUAL_TOKENS, USUAL_TOKENS)

    def predict(self, list docs):
        """Return the fields of a `Prediction`, with bytes for the arrays."""
        cdef Buffers buffers = self.describe(docs)
        cdef const uint16_t* columns = &self.words.columns[0, 0]
        cdef int sentences, spans, phrases, documents = len(docs)
        with nogil:
            sentences = cut_sentences(buffers.token_rows, buffers.document_bounds, documents,
                                      self.words.entries, columns, buffers.position_of,
                                      buffers.sentence_bounds)
            if self.reads_patterns and has_pattern_hint(buffers, sentences):
                with gil:
                    mark_patterns(buffers, sentences, docs)
            spans = self.decode(buffers.token_rows, buffers.sentence_bounds, sentences,
                                buffers.spans, buffers.scores)
            if self.second_look is not None:
                spans = self.look_again(buffers, sentences, documents, spans)
            phrases = self.join(buffers, spans) if spans > 0 else 0
        if spans < 0:
            raise MemoryError
        return (
            copy(buffers.spans, spans * sizeof(SpanRow)),
            copy(buffers.scores, spans * sizeof(float)),
            copy(buffers.phrases, phrases * sizeof(PhraseRow)),
            copy(buffers.phrase_scores, phrases * sizeof(float)),
            copy(buffers.document_bounds, (documents + 1) * sizeof(int32_t)),
            self.labels,
        )

    def votes(self, const uint32_t[:, ::1] attributes, const int32_t[::1] bounds):
        """Return the spans of some sentences and their votes, as `SpanModel.votes` does."""
        cdef int32_t[:, ::1] spans = np.empty((attributes.shape[0], 3), np.int32)
        cdef float[::1] votes = np.empty(attributes.shape[0], np.float32)
        cdef int count
        with nogil:
            count = self.decode(<const Token*>&attributes[0, 0], &bounds[0], bounds.shape[0] - 1,
                                <SpanRow*>&spans[0, 0], &votes[0])
        return np.asarray(spans)[:count], np.asarray(votes)[:count]

    cdef Buffers describe(self, list docs):
        """Look up the words of the documents, in buffers that are large enough."""
        cdef Buffers buffers = self.buffers
        cdef Py_ssize_t number, length, tokens = 0
        for doc in docs:
            tokens += len(doc)
        if tokens > buffers.tokens or len(docs) > buffers.documents:
            buffers = Buffers(tokens, len(docs))
        buffers.document_bounds[0] = tokens = 0
        for number, doc in enumerate(docs):
            words = doc.to_array(WORD_IDS)
            length = len(words)
            if tokens + length > buffers.tokens:
                raise ValueError("a document changed while it was being tagged")
            self.words.describe_words(<const uint64_t*>data_of(words), length, doc.vocab.strings,
                                      buffers.token_rows[tokens])
            buffers.document_bounds[number + 1] = tokens = tokens + length
        return buffers

    cdef int decode(self, const Token* tokens, const int32_t* bounds, int sentences, SpanRow* spans,
                    float* votes) noexcept nogil:
        """Write the sentences' spans and votes, and count them."""
        cdef int sentence, first, end, length, kept, found = 0
        cdef int summed_first = 0, summed_end = 0  # The tokens that `sums` holds
        for sentence in range(sentences):
            first, end = bounds[sentence], bounds[sentence + 1]
            self.sentence, self.sentence_length = tokens + first, end - first
            while first < end:
                length, self.window_start = min(end - first, WINDOW), first - bounds[sentence]
                if self.summer is not None:
                    if first + length > summed_end:
                        summed_first, summed_end = first, min(first + USUAL_TOKENS, bounds[sentences])
                        self.summer.sum_rows(tokens, bounds + sentence, summed_first, summed_end,
                                             &self.sums[0, 0])
                    self.decoder.batch.draft_sums = &self.sums[first - summed_first, 0]
                kept = self.decoder.decode_window(0, length, first + length == end)
                found += self.decoder.read_spans(first, kept, spans + found, votes + found)
                first += kept
        return found

    cdef int look_again(self, Buffers buffers, int sentences, int documents,
                        int spans) noexcept nogil:
        """Replace the spans by those of the second look, and count them, or return -1."""
        cdef int number, sentence = 0
        cdef const int32_t* bounds = buffers.sentence_bounds
        for number in range(documents + 1):
            while (sentence < sentences
                   and buffers.position_of[bounds[sentence]] < buffers.document_bounds[number]):
                sentence += 1
            buffers.kept_bounds[number] = bounds[sentence]
        cdef Document batch = Document(buffers.token_rows, NULL, 0, 0, buffers.spans, buffers.scores,
                                       spans, &self.name_labels[0], &self.second_look[0], NULL, 0)
        buffers.spans, buffers.reviewed_spans = buffers.reviewed_spans, buffers.spans
        buffers.scores, buffers.reviewed_scores = buffers.reviewed_scores, buffers.scores
        return review_documents(batch, buffers.kept_bounds, documents, buffers.spans, buffers.scores)

    cdef int join(self, Buffers buffers, int spans) noexcept nogil:
        """Calibrate the spans, find the phrases, count the whitespace in both, and count phrases."""
        cdef int span, phrases
        for span in range(spans if self.calibration is not None else 0):
            buffers.scores[span] = calibrated(buffers.scores[span],
                                              &self.calibration[buffers.spans[span].label, 0])
        phrases = self.joiner.join(buffers.token_rows, buffers.sentence_bounds, buffers.spans,
                                   buffers.scores, spans, buffers.phrases, buffers.phrase_scores)
        place_rows(buffers.position_of, buffers.spans, spans, buffers.phrases, phrases)
        return phrases


cdef void write_rows(void* predictor, int first, int length) noexcept nogil:
    """Look up the features of some tokens of the window, when the decoder asks for them."""
    cdef int start = (<Predictor>predictor).window_start + first
    (<Predictor>predictor).hasher.find_rows(
        (<Predictor>predictor).sentence, (<Predictor>predictor).sentence_length, start,
        start + length, (<Predictor>predictor).index.table, &(<Predictor>predictor).rows[first, 0],
        (<Predictor>predictor).decoder.ensemble.bytes, (<Predictor>predictor).row_bytes,
    )


cdef inline bint has_pattern_hint(Buffers buffers, int sentences) noexcept nogil:
    cdef int tokens = buffers.sentence_bounds[sentences]
    return next_pattern_hint(buffers.token_rows, 0, tokens) < tokens


cdef mark_patterns(Buffers buffers, int sentences, list docs):
    cdef int tokens = buffers.sentence_bounds[sentences]
    arrays = buffers.attributes[:tokens], None, buffers.positions[:tokens]
    Sentences(*arrays, buffers.bounds[: len(docs) + 1]).mark_patterns(docs)


cdef inline bytes copy(const void* data, Py_ssize_t size):
    return PyBytes_FromStringAndSize(<const char*>data, size)
