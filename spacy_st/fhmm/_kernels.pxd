from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t


cdef extern from "kernels.h" nogil:
    ctypedef void (*Combine "st_combine")(
        float*, const float*, ptrdiff_t, const float*, ptrdiff_t, int, int
    ) noexcept nogil

    ctypedef struct Chains "st_chains":
        int members, size, width, before, after
        const float* factors
        const float* reversed_factors
        float* emissions
        float* forward
        float* scales
        float* backward
        int32_t* lists
        float beam

    ctypedef struct Kernels "st_kernels":
        const char* name
        Combine sum_product
        Combine max_sum
        float (*add)(float*, const float*, const float*, float, int) noexcept nogil
        float (*multiply)(float*, const float*, const float*, float, int) noexcept nogil
        float (*exponentiate)(float*, const float*, int) noexcept nogil
        void (*scale)(float*, const float*, float, int) noexcept nogil
        void (*add_scaled)(float*, const float*, float, int) noexcept nogil
        void (*sum_floats)(
            float*, const float*, const int32_t*, const float*, const int32_t*, int, int
        ) noexcept nogil
        void (*sum_bytes)(
            float*, const int8_t*, const int32_t*, const int32_t*, int, int
        ) noexcept nogil
        int (*mean_marginals)(float*, const Chains*, const float*, int) noexcept nogil
        void (*multiply_add)(float*, const float*, const float*, const float*, int) noexcept nogil
        void (*hash_columns)(
            uint32_t*, ptrdiff_t, const uint32_t*, const uint32_t*, const int32_t*, int, int
        ) noexcept nogil
        float (*extend_pairs)(
            float*, const float*, const float*, const float*, float, int, int
        ) noexcept nogil
        void (*sum_columns)(
            int16_t*, const int8_t*, const uint32_t*, ptrdiff_t, int, int, int
        ) noexcept nogil
        void (*scale_shorts)(
            float*, const int16_t*, const float*, const float*, int, int
        ) noexcept nogil

    const float SMALLEST_SCALE "ST_SMALLEST_SCALE"
    const float LARGEST_BACKWARD "ST_LARGEST_BACKWARD"
    uint32_t mix "st_mix"(uint32_t key, uint32_t value)
    int place_among_8 "st_place_among_8"(const uint32_t* keys, uint32_t key)
    void add_shorts "st_add_shorts"(int16_t* out, const int16_t* more, ptrdiff_t width)
    void prefetch "st_prefetch"(const void* address)
    unsigned flush_subnormals "st_flush_subnormals"()
    void restore_mode "st_restore_mode"(unsigned mode)


cdef const Kernels* kernels() noexcept nogil


cdef class Scratch:
    cdef void* blocks[16]
    cdef int count
    cdef void* take(self, size_t size) except NULL
