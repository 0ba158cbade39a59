"""Finding the entities that another component has set, without making a `Span` for each."""

from libc.stdint cimport uint64_t

from spacy.attrs import ENT_IOB, ENT_TYPE, IDX, LENGTH

cdef enum:
    INSIDE = 1, BEGINS = 3

cdef list ATTRIBUTES = [ENT_IOB, ENT_TYPE, IDX, LENGTH]


def other_entities(doc, list spans, dict label_map, dict names):
    """The (start, end, label) of each entity that is not one of the tagger's `spans`.

    `names` remembers the labels' strings by their hashes.
    """
    cdef const uint64_t[:, :] tokens = doc.to_array(ATTRIBUTES)
    cdef Py_ssize_t token, last, start, end, index = 0, count = tokens.shape[0]
    cdef list found = []
    for token in range(count):
        if tokens[token, 0] != BEGINS or not tokens[token, 1]:
            continue
        last = token
        while last + 1 < count and tokens[last + 1, 0] == INSIDE:
            last += 1
        start, end = tokens[token, 2], tokens[last, 2] + tokens[last, 3]
        label = names.get(tokens[token, 1])
        if label is None:
            if len(names) > 1000:
                names.clear()
            label = names[tokens[token, 1]] = doc.vocab.strings[tokens[token, 1]]
        while index < len(spans) and spans[index][0] < start:
            index += 1
        if index < len(spans):
            span = spans[index]
            if span[0] == start and span[1] == end and label_map.get(span[2], span[2]) == label:
                continue
        found.append((start, end, label))
    return found
