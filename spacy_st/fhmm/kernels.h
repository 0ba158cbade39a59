/* The inner loops, compiled once for each instruction set and picked at run time.
 *
 * Widths are multiples of 16. Every set does the same operations in the same order, with no
 * fused multiply-add, so all give the same bits.
 */
#ifndef SPACY_ST_KERNELS_H
#define SPACY_ST_KERNELS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__GNUC__) && defined(__x86_64__)
#define ST_X86 1
#include <immintrin.h>
#endif

#ifdef __GNUC__
#define ST_INLINE static inline __attribute__((always_inline))
#define ST_FLATTEN __attribute__((flatten))
#define st_prefetch(address) __builtin_prefetch(address)
#else
#define ST_INLINE static inline
#define ST_FLATTEN
#define st_prefetch(address) ((void)(address))
#endif

/* out[j] = the sum or the maximum over i of vector[i * step] with matrix[i * stride + j]. */
typedef void (*st_combine)(float *out, const float *vector, ptrdiff_t step, const float *matrix,
                           ptrdiff_t stride, int count, int width);

/* First-order members side by side. The shapes are those of _lattice.pxd. */
typedef struct {
    int members, size, width;
    int before, after;                       /* The states on either side of the tokens */
    const float *factors, *reversed_factors; /* [member, size, width] */
    float *emissions, *forward;              /* Working memory: [position, member, width] */
    float *scales;                           /* [position, member] */
    float *backward;                         /* [2, member, width] */
    int32_t *lists;                          /* [position, width]: the states within the beam */
    float beam; /* Paths go on only from states with more than this, beside the best one's 1. */
} st_chains;

/* Inside these bounds, what single precision flushes to zero is under 1e-6 of the probability. */
#define ST_SMALLEST_SCALE 1e-14f
#define ST_LARGEST_BACKWARD 1e18f

typedef struct {
    const char *name;
    st_combine sum_product, max_sum;
    /* These three return the largest value that they wrote or, for exponentiate, read. */
    float (*add)(float *out, const float *a, const float *b, float shift, int width);
    float (*multiply)(float *out, const float *a, const float *b, float factor, int width);
    float (*exponentiate)(float *out, const float *a, int width);
    void (*scale)(float *out, const float *a, float factor, int width);
    void (*add_scaled)(float *out, const float *a, float factor, int width);
    /* out = the sum of `count` rows of a table, while the `upcoming` rows are fetched. */
    void (*sum_floats)(float *out, const float *table, const int32_t *rows, const float *values,
                       const int32_t *upcoming, int count, int width);
    void (*sum_bytes)(float *out, const int8_t *table, const int32_t *rows,
                      const int32_t *upcoming, int count, int width);
    /* votes = the members' mean marginals. It returns 0 if single precision is not enough, or if
     * a token is so unexpected that paths outside the beam could matter. */
    int (*mean_marginals)(float *votes, const st_chains *all, const float *scores, int length);
    /* out = a * factors + shifts */
    void (*multiply_add)(float *out, const float *a, const float *factors, const float *shifts,
                         int width);
    /* keys[i * stride + j] = seeds[i] mixed with values[places[4 * i + part] + j] for each part up
     * to one whose place is -1. It may go on to the next multiple of eight after `size`. */
    void (*hash_columns)(uint32_t *keys, ptrdiff_t stride, const uint32_t *values,
                         const uint32_t *seeds, const int32_t *places, int count, int size);
    /* A second-order Viterbi step: max_sum for each last state, and then add. */
    float (*extend_pairs)(float *out, const float *cells, const float *table, const float *scores,
                          float shift, int size, int width);
    /* For each of `length` tokens t: sums = the sum of the table's rows[i * stride + t], i < count. */
    void (*sum_columns)(int16_t *sums, const int8_t *table, const uint32_t *rows, ptrdiff_t stride,
                        int count, int length, int width);
    /* out = sums * factors + shifts, for each of `length` tokens */
    void (*scale_shorts)(float *out, const int16_t *sums, const float *factors, const float *shifts,
                         int length, int width);
} st_kernels;

/* Saved models hold these hashes, so this must never change. */
#define ST_MIX(key, value) (key = (key ^ (value)) * 0x9E3779B1u, key ^= key >> 15)

ST_INLINE uint32_t st_mix(uint32_t key, uint32_t value) { return ST_MIX(key, value); }

/* The first of eight places that holds the key, or the last place. */
ST_INLINE int st_place_among_8(const uint32_t *keys, uint32_t key) {
#ifdef ST_X86
    __m128i wanted = _mm_set1_epi32((int)key);
    __m128i low = _mm_cmpeq_epi32(_mm_loadu_si128((const __m128i *)keys), wanted);
    __m128i high = _mm_cmpeq_epi32(_mm_loadu_si128((const __m128i *)keys + 1), wanted);
    return __builtin_ctz(_mm_movemask_epi8(_mm_packs_epi32(low, high)) | 1 << 14) >> 1;
#else
    int found = 7;
    for (int place = 6; place >= 0; place--) found = keys[place] == key ? place : found;
    return found;
#endif
}

ST_INLINE void st_add_shorts(int16_t *out, const int16_t *more, ptrdiff_t width) {
#ifdef ST_X86
    for (ptrdiff_t j = 0; j < width; j += 8) {
        __m128i *sum = (__m128i *)(out + j), part = _mm_loadu_si128((const __m128i *)(more + j));
        _mm_storeu_si128(sum, _mm_add_epi16(_mm_loadu_si128(sum), part));
    }
#else
    for (ptrdiff_t j = 0; j < width; j++) out[j] += more[j];
#endif
}

/* Tiny probabilities are otherwise many times slower on x86. */
static inline unsigned st_flush_subnormals(void) {
#ifdef ST_X86
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040);
    return mode;
#else
    return 0;
#endif
}

static inline void st_restore_mode(unsigned mode) {
#ifdef ST_X86
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

#endif
