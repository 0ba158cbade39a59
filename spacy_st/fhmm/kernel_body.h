/* The kernels of kernels.h. kernel_sets.h includes this file once for each instruction set. */
#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define NAME(name) JOIN(name, SET)
#define QUOTE_(name) #name
#define QUOTE(name) QUOTE_(name)
#define EACH(k, block) for (int k = 0; k < (block) / LANES; k++)
/* A block's size is a constant, so that its running totals stay in registers. */
#define IN_BLOCKS(call)                                \
    int j = 0;                                         \
    for (; j + 32 <= width; j += 32) call(32);         \
    if (j < width) call(16)

ST_INLINE TARGET void NAME(sum_product_block)(float *out, const float *vector, ptrdiff_t step,
                                              const float *matrix, ptrdiff_t stride, int count,
                                              int block) {
    /* Two totals halve the wait for each addition. */
    FLOATS even[32 / LANES], odd[32 / LANES];
    EACH(k, block) even[k] = odd[k] = SPLAT(0.0f);
    int i = 0;
    for (; i + 1 < count; i += 2) {
        FLOATS first = SPLAT(vector[i * step]), second = SPLAT(vector[(i + 1) * step]);
        EACH(k, block) even[k] += first * LOAD(matrix + i * stride + k * LANES);
        EACH(k, block) odd[k] += second * LOAD(matrix + (i + 1) * stride + k * LANES);
    }
    if (i < count)
        EACH(k, block) even[k] += SPLAT(vector[i * step]) * LOAD(matrix + i * stride + k * LANES);
    EACH(k, block) STORE(out + k * LANES, even[k] + odd[k]);
}

static TARGET void NAME(sum_product)(float *out, const float *vector, ptrdiff_t step,
                                     const float *matrix, ptrdiff_t stride, int count, int width) {
#define CALL(block) NAME(sum_product_block)(out + j, vector, step, matrix + j, stride, count, block)
    IN_BLOCKS(CALL);
#undef CALL
}

ST_INLINE TARGET void NAME(max_sum_block)(float *out, const float *vector, ptrdiff_t step,
                                          const float *matrix, ptrdiff_t stride, int count,
                                          int block) {
    FLOATS best[32 / LANES];
    EACH(k, block) best[k] = SPLAT(-INFINITY);
    for (int i = 0; i < count; i++) {
        /* Masked, or an illegal pair of states. A short row is quicker done than tested. */
        if (block > 16 && vector[i * step] < -3e38f) continue;
        FLOATS score = SPLAT(vector[i * step]);
        EACH(k, block) {
            FLOATS next = score + LOAD(matrix + i * stride + k * LANES);
            best[k] = MAX(next, best[k]);
        }
    }
    EACH(k, block) STORE(out + k * LANES, best[k]);
}

static TARGET void NAME(max_sum)(float *out, const float *vector, ptrdiff_t step,
                                 const float *matrix, ptrdiff_t stride, int count, int width) {
#define CALL(block) NAME(max_sum_block)(out + j, vector, step, matrix + j, stride, count, block)
    IN_BLOCKS(CALL);
#undef CALL
}

ST_INLINE TARGET float NAME(extend_pairs_at)(float *out, const float *cells, const float *table,
                                             const float *scores, float shift, int size, int width) {
    FLOATS top = SPLAT(-INFINITY);
    for (int last = 0; last < size; last++, out += width, table += width) {
#define CALL(block) \
    NAME(max_sum_block)(out + j, cells + last, width, table + j, size * width, size, block)
        IN_BLOCKS(CALL);
#undef CALL
        for (j = 0; j < width; j += LANES) {
            FLOATS sum = LOAD(out + j) + LOAD(scores + j) + SPLAT(shift);
            STORE(out + j, sum);
            top = MAX(sum, top);
        }
    }
    return LARGEST(top);
}

static TARGET float NAME(extend_pairs)(float *out, const float *cells, const float *table,
                                       const float *scores, float shift, int size, int width) {
    if (size == 15 && width == 16) /* The paper's labels, for which the loops unroll. */
        return NAME(extend_pairs_at)(out, cells, table, scores, shift, 15, 16);
    return NAME(extend_pairs_at)(out, cells, table, scores, shift, size, width);
}

static TARGET float NAME(add)(float *out, const float *a, const float *b, float shift, int width) {
    FLOATS top = SPLAT(-INFINITY);
    for (int j = 0; j < width; j += LANES) {
        FLOATS sum = LOAD(a + j) + LOAD(b + j) + SPLAT(shift);
        STORE(out + j, sum);
        top = MAX(sum, top);
    }
    return LARGEST(top);
}

static TARGET float NAME(multiply)(float *out, const float *a, const float *b, float factor,
                                   int width) {
    FLOATS top = SPLAT(-INFINITY);
    for (int j = 0; j < width; j += LANES) {
        FLOATS product = LOAD(a + j) * (LOAD(b + j) * SPLAT(factor));
        STORE(out + j, product);
        top = MAX(product, top);
    }
    return LARGEST(top);
}

/* out = exp(a - max(a)), as 2^n times a Taylor series. Below exp(-88) it gives exactly 0. */
static TARGET float NAME(exponentiate)(float *out, const float *a, int width) {
    const float rounder = 12582912.0f; /* Adding 1.5 * 2^23 leaves a whole number. */
    FLOATS top = SPLAT(-INFINITY);
    for (int j = 0; j < width; j += LANES) top = MAX(LOAD(a + j), top);
    float largest = LARGEST(top);
    for (int j = 0; j < width; j += LANES) {
        FLOATS x = LOAD(a + j) - SPLAT(largest);
        x = MAX(x, SPLAT(-88.0f));
        FLOATS rounded = x * SPLAT(1.44269504f) + SPLAT(rounder);
        FLOATS r = x - (rounded - SPLAT(rounder)) * SPLAT(0.69314718f), square = r * r;
        FLOATS high = SPLAT(1.0f / 24) + r * SPLAT(1.0f / 120);
        FLOATS middle = SPLAT(0.5f) + r * SPLAT(1.0f / 6);
        FLOATS series = SPLAT(1.0f) + r + square * (middle + square * high);
        STORE(out + j, series * POWER_OF_TWO(rounded));
    }
    return largest;
}

static TARGET void NAME(scale)(float *out, const float *a, float factor, int width) {
    for (int j = 0; j < width; j += LANES) STORE(out + j, LOAD(a + j) * SPLAT(factor));
}

static TARGET void NAME(add_scaled)(float *out, const float *a, float factor, int width) {
    for (int j = 0; j < width; j += LANES)
        STORE(out + j, LOAD(out + j) + LOAD(a + j) * SPLAT(factor));
}

ST_INLINE TARGET void NAME(sum_floats_block)(float *out, const float *table, const int32_t *rows,
                                             const float *values, const int32_t *upcoming,
                                             int count, ptrdiff_t width, int block) {
    FLOATS total[32 / LANES];
    EACH(k, block) total[k] = SPLAT(0.0f);
    for (int i = 0; i < count; i++) {
        FLOATS value = SPLAT(values ? values[i] : 1.0f);
        for (int k = 0; k < block; k += 16) st_prefetch(table + upcoming[i] * width + k);
        EACH(k, block) total[k] += value * LOAD(table + rows[i] * width + k * LANES);
    }
    EACH(k, block) STORE(out + k * LANES, total[k]);
}

static TARGET void NAME(sum_floats)(float *out, const float *table, const int32_t *rows,
                                    const float *values, const int32_t *upcoming, int count,
                                    int width) {
#define CALL(block) \
    NAME(sum_floats_block)(out + j, table + j, rows, values, upcoming, count, width, block)
    IN_BLOCKS(CALL);
#undef CALL
}

/* Sixteen bits hold the sum of 256 rows. */
ST_INLINE TARGET void NAME(sum_bytes_block)(float *out, const int8_t *table, const int32_t *rows,
                                            const int32_t *upcoming, int count, ptrdiff_t width,
                                            int block) {
#if LANES > 1
    if (block % 32 == 0) {
        /* Summing the even and the odd bytes apart needs no shuffle until the end. */
        typedef int16_t shorts __attribute__((vector_size(32))); /* GCC would spill __m256i. */
        shorts even[5] = {0}, odd[5] = {0};
        for (int i = 0; i < count; i++) {
            const __m256i *row = (const __m256i *)(table + rows[i] * width);
            for (int k = 0; k < block; k += 64) st_prefetch(table + upcoming[i] * width + k);
            for (int k = 0; k < block / 32; k++) {
                __m256i bytes = _mm256_loadu_si256(row + k);
                __asm__("" : "+x"(bytes)); /* Or it is loaded twice. */
                even[k] += (shorts)_mm256_maddubs_epi16(_mm256_set1_epi16(1), bytes);
                odd[k] += (shorts)bytes >> 8;
            }
        }
        for (int k = 0; k < block / 32; k++) {
            __m256i low = _mm256_unpacklo_epi16((__m256i)even[k], (__m256i)odd[k]);
            __m256i high = _mm256_unpackhi_epi16((__m256i)even[k], (__m256i)odd[k]);
            __m128i sums[4] = {_mm256_castsi256_si128(low), _mm256_castsi256_si128(high),
                               _mm256_extracti128_si256(low, 1), _mm256_extracti128_si256(high, 1)};
            for (int n = 0; n < 4; n++)
                _mm256_storeu_ps(out + 32 * k + 8 * n,
                                 _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(sums[n])));
        }
        return;
    }
#endif
    int16_t sums[160] = {0};
    for (int i = 0; i < count; i++) {
        const int8_t *row = table + rows[i] * width;
        for (int k = 0; k < block; k += 64) st_prefetch(table + upcoming[i] * width + k);
        for (int k = 0; k < block; k++) sums[k] += row[k];
    }
    for (int k = 0; k < block; k++) out[k] = sums[k];
}

static TARGET void NAME(sum_bytes)(float *out, const int8_t *table, const int32_t *rows,
                                   const int32_t *upcoming, int count, int width) {
#define CALL(block) NAME(sum_bytes_block)(out + j, table + j, rows, upcoming, count, width, block)
    int j = 0;
    if (width == 32) { /* A draft. With a constant width, finding a row is a shift. */
        NAME(sum_bytes_block)(out, table, rows, upcoming, count, 32, 32);
        return;
    }
    for (; j + 160 <= width; j += 160) CALL(160); /* Five members of 32 states. */
    for (; j + 96 <= width; j += 96) CALL(96);    /* Three. */
    for (; j + 64 <= width; j += 64) CALL(64);
    for (; j + 32 <= width; j += 32) CALL(32);
    for (; j < width; j += 16) CALL(16);
#undef CALL
}

ST_INLINE TARGET void NAME(sum_column_block)(int16_t *sums, const int8_t *table, const uint32_t *rows,
                                             ptrdiff_t stride, int count, ptrdiff_t width, int block) {
#if LANES > 1
    typedef int16_t shorts __attribute__((vector_size(32)));
    shorts total[2] = {0};
    for (int i = 0; i < count; i++) {
        const __m128i *row = (const __m128i *)(table + rows[i * stride] * width);
        for (int k = 0; k < block / 16; k++)
            total[k] += (shorts)_mm256_cvtepi8_epi16(_mm_loadu_si128(row + k));
    }
    for (int k = 0; k < block / 16; k++) _mm256_storeu_si256((__m256i *)sums + k, (__m256i)total[k]);
#else
    int16_t total[32] = {0};
    for (int i = 0; i < count; i++)
        for (int k = 0; k < block; k++) total[k] += table[rows[i * stride] * width + k];
    memcpy(sums, total, block * sizeof(int16_t));
#endif
}

static TARGET void NAME(sum_columns)(int16_t *sums, const int8_t *table, const uint32_t *rows,
                                     ptrdiff_t stride, int count, int length, int width) {
    for (int t = 0; t < length; t++, sums += width) {
        if (width == 32) { /* With a constant width, finding a row is a shift. */
            NAME(sum_column_block)(sums, table, rows + t, stride, count, 32, 32);
            continue;
        }
#define CALL(block) NAME(sum_column_block)(sums + j, table + j, rows + t, stride, count, width, block)
        IN_BLOCKS(CALL);
#undef CALL
    }
}

static TARGET void NAME(scale_shorts)(float *out, const int16_t *sums, const float *factors,
                                      const float *shifts, int length, int width) {
    for (int t = 0; t < length; t++, out += width, sums += width) {
        for (int j = 0; j < width; j += 16) {
            float values[16];
            for (int k = 0; k < 16; k++) values[k] = sums[j + k];
            EACH(k, 16) {
                int at = j + k * LANES;
                STORE(out + at, LOAD(values + k * LANES) * LOAD(factors + at) + LOAD(shifts + at));
            }
        }
    }
}

/* sum_product over the listed rows alone. */
ST_INLINE TARGET void NAME(sum_listed_block)(float *out, const float *vector, const float *matrix,
                                             const int32_t *list, int width, int block) {
    FLOATS total[32 / LANES];
    EACH(k, block) total[k] = SPLAT(0.0f);
    for (; *list >= 0; list++) {
        FLOATS value = SPLAT(vector[*list]);
        EACH(k, block) total[k] += value * LOAD(matrix + (ptrdiff_t)*list * width + k * LANES);
    }
    EACH(k, block) STORE(out + k * LANES, total[k]);
}

ST_INLINE TARGET void NAME(sum_listed)(float *out, const float *vector, const float *matrix,
                                       const int32_t *list, int width) {
#define CALL(block) NAME(sum_listed_block)(out + j, vector, matrix + j, list, width, block)
    IN_BLOCKS(CALL);
#undef CALL
}

/* The states that are above the floor for any member, and then -1. */
ST_INLINE TARGET void NAME(list_states)(int32_t *list, const float *cells, float floor, int members,
                                        int width) {
    for (int j = 0; j < width; j += 16) {
        unsigned bits = 0;
        EACH(k, 16) {
            FLOATS top = LOAD(cells + j + k * LANES);
            for (int m = 1; m < members; m++) top = MAX(LOAD(cells + m * width + j + k * LANES), top);
            bits |= (unsigned)ABOVE(top, SPLAT(floor)) << k * LANES;
        }
        for (; bits; bits &= bits - 1) *list++ = j + st_lowest_bit(bits);
    }
    *list = -1;
}

/* The scaled forward-backward of _lattice.pyx, over the states within the beam. The members take
 * each step in turn, so that one's arithmetic fills the time in which another waits for its own. */
ST_INLINE TARGET int NAME(mean_marginals_at)(float *votes, const st_chains *all,
                                             const float *scores, int length, int members, int width) {
    const int size = all->size, boundary = size - 1;
    const ptrdiff_t stride = (ptrdiff_t)members * width, table = (ptrdiff_t)size * width;
    float *behind = all->backward, *ahead = behind + stride;
    int is_precise = 1;
    for (ptrdiff_t at = 0; at < length * stride; at += width)
        NAME(exponentiate)(all->emissions + at, scores + at, width);
    for (ptrdiff_t t = 0; t < length; t++) {
        for (int m = 0; m < members; m++) {
            const float *factors = all->factors + m * table, *before = factors + all->before * width;
            float *cells = all->forward + t * stride + m * width;
            if (t > 0) {
                NAME(sum_listed)(cells, cells - stride, factors, all->lists + (t - 1) * width, width);
                before = cells;
            }
            float top = NAME(multiply)(cells, before, all->emissions + t * stride + m * width, 1, width);
            is_precise &= top > ST_SMALLEST_SCALE + all->beam;
            NAME(scale)(cells, cells, all->scales[t * members + m] = 1 / top, width);
        }
        NAME(list_states)(all->lists + t * width, all->forward + t * stride,
                          t + 1 < length ? all->beam : 0, members, width);
        if (!is_precise) return 0;
    }
    for (int m = 0; m < members && length > 0; m++) {
        const float *last = all->forward + (length - 1) * stride + m * width;
        const float *exits = all->reversed_factors + m * table + all->after * width;
        float total = 0;
        for (int state = 0; state < boundary; state++) total += last[state] * exits[state];
        is_precise &= total > ST_SMALLEST_SCALE + all->beam;
        NAME(scale)(behind + m * width, exits, 1 / (total * members), width);
    }
    FLOATS largest = SPLAT(0.0f);
    for (ptrdiff_t t = length - 1; t >= 0 && is_precise; t--) {
        const float *cells = all->forward + t * stride, *emissions = all->emissions + t * stride;
        for (int j = 0; j < width; j += LANES) {
            FLOATS total = SPLAT(0.0f);
            for (int m = 0; m < members; m++) {
                FLOATS back = LOAD(behind + m * width + j), scale = SPLAT(all->scales[t * members + m]);
                largest = MAX(back, largest);
                total += LOAD(cells + m * width + j) * back;
                STORE(ahead + m * width + j, back * (LOAD(emissions + m * width + j) * scale));
            }
            STORE(votes + t * width + j, total);
        }
        for (int m = 0; m < members && t > 0; m++)
            NAME(sum_listed)(behind + m * width, ahead + m * width, all->reversed_factors + m * table,
                             all->lists + t * width, width);
    }
    return is_precise && LARGEST(largest) < ST_LARGEST_BACKWARD;
}

static TARGET ST_FLATTEN int NAME(mean_marginals)(float *votes, const st_chains *chains,
                                                  const float *scores, int length) {
    const st_chains copy = *chains, *all = &copy; /* Or its pointers are read again after each store. */
    if (all->members == 5 && all->width == 32)
        return NAME(mean_marginals_at)(votes, all, scores, length, 5, 32);
    if (all->members == 3 && all->width == 32)
        return NAME(mean_marginals_at)(votes, all, scores, length, 3, 32);
    if (all->members == 1 && all->width == 32)
        return NAME(mean_marginals_at)(votes, all, scores, length, 1, 32);
    return NAME(mean_marginals_at)(votes, all, scores, length, all->members, all->width);
}

static TARGET void NAME(multiply_add)(float *out, const float *a, const float *factors,
                                      const float *shifts, int width) {
    for (int j = 0; j < width; j += LANES)
        STORE(out + j, LOAD(a + j) * LOAD(factors + j) + LOAD(shifts + j));
}

static TARGET void NAME(hash_columns)(uint32_t *keys, ptrdiff_t stride, const uint32_t *values,
                                      const uint32_t *seeds, const int32_t *places, int count,
                                      int size) {
#if LANES > 1
    typedef uint32_t words __attribute__((vector_size(32)));
#else
    typedef uint32_t words;
#endif
    for (int j = 0; j < size; j += sizeof(words) / sizeof(uint32_t)) {
        for (int i = 0; i < count; i++) {
            words key = {0}, value;
            key += seeds[i];
            for (int part = 0; part < 4 && places[4 * i + part] >= 0; part++) {
                memcpy(&value, values + places[4 * i + part] + j, sizeof value);
                ST_MIX(key, value);
            }
            memcpy(keys + i * stride + j, &key, sizeof key);
        }
    }
}

static const st_kernels NAME(kernels) = {
    QUOTE(SET),       NAME(sum_product),  NAME(max_sum),        NAME(add),
    NAME(multiply),   NAME(exponentiate), NAME(scale),          NAME(add_scaled),
    NAME(sum_floats), NAME(sum_bytes),    NAME(mean_marginals), NAME(multiply_add),
    NAME(hash_columns), NAME(extend_pairs), NAME(sum_columns), NAME(scale_shorts),
};

#undef SET
#undef TARGET
#undef LANES
#undef FLOATS
#undef LOAD
#undef STORE
#undef SPLAT
#undef MAX
#undef LARGEST
#undef ABOVE
#undef POWER_OF_TWO
