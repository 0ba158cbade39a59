/* What each instruction set calls the operations of kernel_body.h. */
#include "kernels.h"

ST_INLINE float st_power_of_two(float rounded) {
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    bits = (bits + 127) << 23;
    memcpy(&rounded, &bits, sizeof bits);
    return rounded;
}

ST_INLINE int st_lowest_bit(unsigned bits) {
#ifdef __GNUC__
    return __builtin_ctz(bits);
#else
    int place = 0;
    while (!(bits >> place & 1)) place++;
    return place;
#endif
}

#define SET portable
#define TARGET
#define LANES 1
#define FLOATS float
#define LOAD(p) (*(p))
#define STORE(p, v) (*(p) = (v))
#define SPLAT(x) (x)
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LARGEST(v) (v)
#define ABOVE(a, b) ((a) > (b)) /* A bit for each lane. */
#define POWER_OF_TWO(v) st_power_of_two(v)
#include "kernel_body.h"

#ifdef ST_X86
ST_INLINE __attribute__((target("avx2"))) float st_largest_of_8(__m256 v) {
    __m128 half = _mm_max_ps(_mm256_castps256_ps128(v), _mm256_extractf128_ps(v, 1));
    half = _mm_max_ps(half, _mm_movehl_ps(half, half));
    return _mm_cvtss_f32(_mm_max_ss(half, _mm_movehdup_ps(half)));
}

#define SET avx2
#define TARGET __attribute__((target("avx2")))
#define LANES 8
#define FLOATS __m256
#define LOAD(p) _mm256_loadu_ps(p)
#define STORE(p, v) _mm256_storeu_ps(p, v)
#define SPLAT(x) _mm256_set1_ps(x)
#define MAX(a, b) _mm256_max_ps(a, b)
#define LARGEST(v) st_largest_of_8(v)
#define ABOVE(a, b) _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_GT_OQ))
#define POWER_OF_TWO(v) \
    (__m256) _mm256_slli_epi32(_mm256_add_epi32((__m256i)(v), _mm256_set1_epi32(127)), 23)
#include "kernel_body.h"

#define SET avx512
#define TARGET __attribute__((target("avx512f")))
#define LANES 16
#define FLOATS __m512
#define LOAD(p) _mm512_loadu_ps(p)
#define STORE(p, v) _mm512_storeu_ps(p, v)
#define SPLAT(x) _mm512_set1_ps(x)
#define MAX(a, b) _mm512_max_ps(a, b)
#define LARGEST(v) _mm512_reduce_max_ps(v)
#define ABOVE(a, b) _mm512_cmp_ps_mask(a, b, _CMP_GT_OQ)
#define POWER_OF_TWO(v) \
    (__m512) _mm512_slli_epi32(_mm512_add_epi32((__m512i)(v), _mm512_set1_epi32(127)), 23)
#include "kernel_body.h"
#endif

/* Fills `sets` with those that this processor can run, slowest first, and counts them. */
static int st_runnable_sets(const st_kernels *sets[3]) {
    int count = 0;
    sets[count++] = &kernels_portable;
#ifdef ST_X86
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2")) sets[count++] = &kernels_avx2;
    if (__builtin_cpu_supports("avx512f")) sets[count++] = &kernels_avx512;
#endif
    return count;
}
