# Saved models hold these hashes, so they must never change.
cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..fhmm._kernels cimport mix, place_among_8

cdef enum:
    PLACES = 7  # In a bucket. The eighth stays free, and is where a search that fails ends.


cdef inline uint32_t key_of(const Py_UCS4* text, int length) noexcept nogil:
    cdef uint32_t key = 0x811C9DC5U
    cdef int index
    for index in range(length):
        key = mix(key, <uint32_t>text[index])
    return key


cdef struct Bucket:  # One cache line. A row of 0 marks a free place.
    uint32_t keys[PLACES + 1]
    int32_t rows[PLACES + 1]


cdef struct Table:
    Bucket* buckets
    uint64_t count
    # A Bloom filter with two bits of one word for each key. It is small enough to stay in the
    # processor's cache, and spares most unknown keys a trip to memory.
    uint64_t* filter
    uint64_t filter_words


cdef inline bint may_hold(Table table, uint32_t key) noexcept nogil:
    cdef uint64_t word = table.filter[key * table.filter_words >> 32]
    return word >> (key & 63) & word >> (key >> 6 & 63) & 1


cdef inline Bucket* home(Table table, uint32_t key) noexcept nogil:
    return table.buckets + (key * table.count >> 32)


cdef inline Bucket* after(Table table, Bucket* bucket) noexcept nogil:
    return bucket + 1 if bucket + 1 < table.buckets + table.count else table.buckets


cdef inline uint32_t first_bucket(Table table, uint32_t key) noexcept nogil:
    """Where to search: the key's home or, if the filter rules it out, the spare empty bucket."""
    cdef uint32_t passes = -<uint32_t>may_hold(table, key)
    return <uint32_t>(key * table.count >> 32) & passes | <uint32_t>table.count & ~passes


cdef inline int32_t row_of(Table table, uint32_t key) noexcept nogil:
    return row_from(table, home(table, key), key)


cdef inline int32_t row_from(Table table, Bucket* bucket, uint32_t key) noexcept nogil:
    cdef int32_t row
    while True:
        row = bucket.rows[place_among_8(bucket.keys, key)]
        # One test, which nearly always holds, so that there is nothing to mispredict.
        if row | (bucket.rows[PLACES - 1] == 0):
            return row
        bucket = after(table, bucket)


@cython.final
cdef class KeyIndex:
    cdef readonly object keys
    cdef object memory, filter_memory
    cdef Table table

    cdef inline int32_t row(self, uint32_t key) noexcept nogil:
        return row_of(self.table, key) if may_hold(self.table, key) else 0
