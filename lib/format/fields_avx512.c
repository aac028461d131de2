/*
 * Plain numbers, up to eight at a time. Masks with a bit for each byte of a window find the parts
 * of all its numbers, and each number is then converted in one lane of a vector. Only this file is
 * compiled for AVX-512.
 */
#include "format/bytes.h"
#include "format/fields.h"

#include <float.h>
#include <immintrin.h>
#include <math.h>

enum {
    LANES = 8,
    WORD = 8,
    EXACT_POWERS = 22,
    /* Numbers are scanned, then converted, a stage at a time: one long chain would run slower. */
    STAGE = 128
};

/* Places in a window, as bits. Up to the first fault, the first three have one for each field. */
typedef struct marks {
    uint64_t fractions; /* After the whole digits, and after the point if there is one. */
    uint64_t tails;     /* After the mantissa. */
    uint64_t ends;      /* Its delimiter. */
    uint64_t digits, letters, minus, terminators, faults;
    __mmask8 negative, real; /* A bit for each lane. */
} marks;

static inline uint64_t matches(__m512i text, char wanted)
{
    return _mm512_cmpeq_epi8_mask(text, _mm512_set1_epi8(wanted));
}

/* Moves each bit of `from` past the run that it stands on, by the carry of an addition. */
static inline uint64_t skip(uint64_t from, uint64_t runs)
{
    return (from + runs) & ~runs;
}

/* Moves those bits of `from` that stand on one of `optional` on by one. */
static inline uint64_t step_over(uint64_t from, uint64_t optional)
{
    return from + (from & optional);
}

static inline marks find_marks(const iges_syntax *syntax, __m512i text, __m512i digit_values)
{
    marks found = {.digits = _mm512_cmple_epu8_mask(digit_values, _mm512_set1_epi8(9)),
                   .terminators = matches(text, syntax->terminator)};
    found.ends = matches(text, syntax->delimiter) | found.terminators;
    found.minus = matches(text, '-');
    found.letters = matches(_mm512_or_si512(text, _mm512_set1_epi8(0x21)), 'e'); /* Or D. */
    uint64_t signs = found.minus | matches(text, '+'), dots = matches(text, '.');

    uint64_t starts = skip(found.ends << 1 | 1, matches(text, ' '));
    uint64_t firsts = step_over(starts, signs), points = skip(firsts, found.digits);
    found.fractions = step_over(points, dots);
    found.tails = skip(found.fractions, found.digits);
    uint64_t exponents = step_over((found.tails & found.letters) << 1, signs);
    uint64_t stops = skip(exponents, found.digits) | (found.tails & ~found.letters);
    uint64_t bare = firsts & ~found.digits & ~(dots & found.digits >> 1);
    found.faults = (stops ^ found.ends) | (exponents & ~found.digits) | bare;
    if (found.letters) { /* Those of 100 and more are left to the general path. */
        uint64_t leading = skip(exponents, matches(text, '0'));
        found.faults |= leading & found.digits & found.digits >> 1 & found.digits >> 2;
    }

    found.negative = (__mmask8)_pext_u64(found.minus, starts);
    found.real = (__mmask8)(_pext_u64(dots, points) | _pext_u64(found.letters, found.tails));
    return found;
}

static inline bool has_more_than_16_in_a_row(uint64_t bits)
{
    for (int length = 1; length < 16; length *= 2)
        bits &= bits >> length;
    return bits & bits >> 1;
}

static inline __m512i each_word(uint64_t word)
{
    return _mm512_set1_epi64((int64_t)word);
}

/* The place of the nth bit, in every byte of lane n. */
static inline __m512i places_of(uint64_t bits)
{
    const __m512i lanes =
        _mm512_mullo_epi64(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), each_word(EACH_BYTE(1)));
    const __m512i places =
        _mm512_add_epi64(_mm512_slli_epi64(lanes, 3), each_word(0x0706050403020100));
    return _mm512_permutexvar_epi8(lanes, _mm512_maskz_compress_epi8(bits, places));
}

/* Of the digits between two places of each lane, word `index`, counted from the last. */
static inline __m512i word_between(__m512i digits, __m512i before, __m512i after, int index)
{
    uint64_t back = 0x0102030405060708 + EACH_BYTE((uint64_t)(index * WORD));
    __m512i places = _mm512_sub_epi8(after, each_word(back));
    return _mm512_maskz_permutexvar_epi8(_mm512_cmpgt_epi8_mask(places, before), places, digits);
}

static inline __m512i join_pairs(__m512i digits)
{
    return _mm512_maddubs_epi16(digits, _mm512_set1_epi16(10 + (1 << 8)));
}

/* The number that the eight digits in each lane make. */
static inline __m512i join_words(__m512i digits)
{
    __m512i fours = _mm512_madd_epi16(join_pairs(digits), _mm512_set1_epi32(100 + (1 << 16)));
    return _mm512_add_epi64(_mm512_mul_epu32(fours, each_word(10000)),
                            _mm512_srli_epi64(fours, 32));
}

static inline __m512i lowest_bytes(__m512i lanes)
{
    return _mm512_and_si512(lanes, each_word(UINT8_MAX));
}

/* Numbers that wait to be converted: digits / 10^places. */
typedef struct stage {
    uint64_t words[2][STAGE + LANES]; /* The last eight digits, a byte each, and those before. */
    uint64_t leading[STAGE + LANES];  /* What the digits before those sixteen are worth. */
    int64_t places[STAGE + LANES];    /* Doubled, and plus 1 if the number is negative. */
} stage;

/* Stages the window's numbers at `index`, and returns a bit for each that has at most 19 digits. */
static inline unsigned stage_numbers(const marks *found, __m512i digit_values, stage *waiting,
                                     size_t index)
{
    /* Without blanks, signs and points, the digits of each mantissa stand together. */
    const uint64_t kept = found->digits | found->letters | found->ends;
    __m512i digits = _mm512_maskz_compress_epi8(kept, digit_values);
    __m512i end = places_of(_pext_u64(found->ends, kept));
    __m512i before = _mm512_alignr_epi64(end, _mm512_set1_epi8(-1), LANES - 1);
    __m512i tail = found->letters ? places_of(_pext_u64(found->tails, kept)) : end;
    for (int i = 0; i < 2; i++)
        _mm512_storeu_si512(waiting->words[i] + index, word_between(digits, before, tail, i));

    __m512i places =
        lowest_bytes(_mm512_sub_epi8(tail, places_of(_pext_u64(found->fractions, kept))));
    if (found->letters) {
        __m512i exponent = _mm512_srli_epi64(join_pairs(word_between(digits, tail, end, 0)), 48);
        __mmask8 negative = (__mmask8)_pext_u64(found->letters & found->minus >> 1, found->tails);
        places =
            _mm512_mask_add_epi64(_mm512_sub_epi64(places, exponent), negative, places, exponent);
    }
    places = _mm512_add_epi64(places, places);
    _mm512_storeu_si512(waiting->places + index,
                        _mm512_mask_or_epi64(places, found->negative, places, each_word(1)));

    if (!has_more_than_16_in_a_row(_pext_u64(found->digits, kept))) {
        _mm512_storeu_si512(waiting->leading + index, _mm512_setzero_si512());
        return UINT8_MAX;
    }
    __m512i leading = join_words(word_between(digits, before, tail, 2));
    _mm512_storeu_si512(waiting->leading + index,
                        _mm512_mullo_epi64(leading, each_word(UINT64_C(10000000000000000))));
    __m512i length = lowest_bytes(_mm512_sub_epi8(tail, before));
    return _mm512_mask_cmplt_epu64_mask(_mm512_cmple_epu64_mask(length, each_word(3 * WORD + 1)),
                                        leading, each_word(1000));
}

/* Scans until the stage is full, and says so, or until the run is over. */
static inline bool fill_stage(const iges_syntax *syntax, stage *waiting, uint8_t *spellings,
                              iges_plain_run *run)
{
    const iges_syntax local = *syntax;
    const char *at = run->stop;
    size_t count = 0;
    while (count < STAGE) {
        __m512i text = _mm512_loadu_si512(at);
        __m512i digit_values = _mm512_sub_epi8(text, _mm512_set1_epi8('0'));
        marks found = find_marks(&local, text, digit_values);
        uint64_t tried = _pdep_u64((1 << LANES) - 1, found.ends);
        size_t lanes = (size_t)_mm_popcnt_u64(tried), length = sizeof text - _lzcnt_u64(tried);
        unsigned fit = stage_numbers(&found, digit_values, waiting, count);
        uint64_t sound =
            tried & ~found.faults & (found.faults - 1) & _blsmsk_u64(found.terminators);
        _mm_mask_storeu_epi8(spellings + count, (__mmask16)_pext_u64(sound, sound),
                             _mm_mask_blend_epi8(found.real, _mm_set1_epi8(IGES_SPELT_INTEGER),
                                                 _mm_set1_epi8(IGES_SPELT_REAL)));
        uint64_t ends = _pdep_u64(fit & ~(fit + 1), sound);
        bool ended = (ends & found.terminators) != 0;
        if (ends == 0 || ends != tried || ended) {
            *run = (iges_plain_run){at + (sizeof text - _lzcnt_u64(ends)) - ended,
                                    run->count + count + (size_t)_mm_popcnt_u64(ends), ended};
            return false;
        }
        /* These depend on the delimiters alone, so the next window need not wait for this one. */
        count += lanes;
        at += length;
    }
    *run = (iges_plain_run){at, run->count + count};
    return true;
}

/*
 * Divides by an exact power of ten, and returns the lanes that are correctly rounded. With more
 * digits than a double holds, the remainder gives the true value to about 100 bits, which must
 * round alike a little above and a little below.
 */
static inline __mmask8 divide(__m512i digits, __m512i places, __m512d *quotient)
{
    __m512d power = _mm512_mul_pd(
        _mm512_permutexvar_pd(places, _mm512_setr_pd(1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7)),
        _mm512_permutexvar_pd(_mm512_srli_epi64(places, 3),
                              _mm512_setr_pd(1, 1e8, 1e16, 1, 1, 1, 1, 1)));
    __mmask8 exact_power = _mm512_cmple_epu64_mask(places, each_word(EXACT_POWERS));
    __m512d high = _mm512_cvtepu64_pd(digits), rough = _mm512_div_pd(high, power);
    *quotient = rough;
    if (_mm512_cmpgt_epu64_mask(digits, each_word(UINT64_C(1) << DBL_MANT_DIG)) == 0)
        return exact_power;
    __m512d low = _mm512_cvtepi64_pd(_mm512_sub_epi64(digits, _mm512_cvtpd_epu64(high)));
    __m512d rest = _mm512_div_pd(_mm512_add_pd(_mm512_fnmadd_pd(rough, power, high), low), power);
    *quotient = _mm512_fmadd_pd(rest, _mm512_set1_pd(1 + 0x1p-40), rough);
    return _mm512_mask_cmpeq_pd_mask(exact_power, *quotient,
                                     _mm512_fmadd_pd(rest, _mm512_set1_pd(1 - 0x1p-40), rough));
}

static void empty_stage(const stage *waiting, size_t count, double *values)
{
    for (size_t first = 0; first < count; first += LANES) {
        __mmask8 lanes = (__mmask8)_bzhi_u32(UINT8_MAX, (unsigned)(count - first));
        __m512i places = _mm512_maskz_loadu_epi64(lanes, waiting->places + first);
        __m512i low = join_words(_mm512_maskz_loadu_epi64(lanes, waiting->words[0] + first));
        __m512i high = join_words(_mm512_maskz_loadu_epi64(lanes, waiting->words[1] + first));
        __m512i digits =
            _mm512_add_epi64(_mm512_add_epi64(low, _mm512_mul_epu32(high, each_word(100000000))),
                             _mm512_maskz_loadu_epi64(lanes, waiting->leading + first));
        __m512d magnitudes;
        __mmask8 right = divide(digits, _mm512_srai_epi64(places, 1), &magnitudes);
        __m512d signs = _mm512_castsi512_pd(_mm512_slli_epi64(places, 63));
        _mm512_mask_storeu_pd(values + first, lanes, _mm512_xor_pd(magnitudes, signs));
        for (unsigned left = lanes & ~right; left != 0; left &= left - 1) {
            uint64_t each[LANES];
            _mm512_storeu_si512(each, digits);
            size_t i = first + _tzcnt_u32(left);
            double magnitude = iges_decimal_round(each[i - first], -(waiting->places[i] >> 1));
            values[i] = copysign(magnitude, values[i]);
        }
    }
}

iges_plain_run iges_scan_plain_run_avx512(const iges_syntax *syntax, const char *at, double *values,
                                          uint8_t *spellings)
{
    stage waiting;
    iges_plain_run run = {at};
    for (bool more = true; more;) {
        size_t done = run.count;
        more = fill_stage(syntax, &waiting, spellings + done, &run);
        empty_stage(&waiting, run.count - done, values + done);
    }
    return run;
}

size_t iges_count_bytes_avx512(const char *at, const char *end, char wanted)
{
    size_t count = 0;
    for (; end - at > (ptrdiff_t)sizeof(__m512i); at += sizeof(__m512i))
        count += (size_t)_mm_popcnt_u64(matches(_mm512_loadu_si512(at), wanted));
    uint64_t last = _bzhi_u64(matches(_mm512_loadu_si512(at), wanted), (unsigned)(end - at));
    return count + (size_t)_mm_popcnt_u64(last);
}
