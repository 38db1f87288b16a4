#include "numbers/parse.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/buffer.h"
#include "numbers/powers.h"

enum { DIGITS_IN_A_WORD = 19, ABSURD_EXPONENT = 100000000 };

static const uint64_t each_byte = 0x0101010101010101;

/* The value of eight digits, first in the lowest byte: neighbours merge, three times over. */
static inline uint64_t merge_digits(uint64_t digits) {
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffff;
    return (digits * 10000 + (digits >> 32)) & 0xffffffff;
}

static inline const char *take_digits(const char *at, const char *end, uint64_t *value) {
    for (; at < end && is_digit(*at); at++) {
        *value = *value * 10 + (uint64_t)(*at - '0');
    }
    return at;
}

/* Fractions are long and of uneven length, so they are taken a word at a time. */
static inline const char *take_many_digits(const char *at, const char *end, uint64_t *value) {
    static const uint32_t scale[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    for (; end - at >= 8; at += 8) {
        uint64_t digits;
        memcpy(&digits, at, sizeof digits);
        digits ^= '0' * each_byte;
        const uint64_t others = (digits | (digits + (0x80 - 10) * each_byte)) & 0x80 * each_byte;
        if (others != 0) {
            const int count = __builtin_ctzll(others) / 8;
            *value = *value * scale[count] + merge_digits(digits << 8 << (56 - 8 * count));
            return at + count;
        }
        *value = *value * 100000000 + merge_digits(digits);
    }
    return take_digits(at, end, value);
}

static inline bool is_exponent_letter(char c) { return (c | 0x20) == 'e' || (c | 0x20) == 'd'; }

static inline const char *take_exponent(const char *begin, const char *end, long *exponent) {
    if (end - begin < 2 || !is_exponent_letter(*begin)) {
        return begin;
    }
    const char *digits = begin + 1 + (begin[1] == '-' || begin[1] == '+');
    const char *at = digits;
    long size = 0;
    for (; at < end && is_digit(*at); at++) {
        size = size < ABSURD_EXPONENT ? size * 10 + (*at - '0') : size;
    }
    *exponent += begin[1] == '-' ? -size : size;
    return at > digits ? at : begin;
}

/* digits 10^exponent by Eisel and Lemire's method. It declines near a tie or out of range. */
static inline bool convert_quickly(uint64_t digits, long exponent, double *value) {
    if (digits == 0) {
        *value = 0;
        return true;
    }
    if (exponent < LEAST_POWER || exponent > GREATEST_POWER) {
        return false;
    }
    const power_of_ten *power = ten_to_the((int)exponent);
    const int zeros = __builtin_clzll(digits);
    const uint64_t product = (uint64_t)(times_power(digits << zeros, power) >> 64);
    const int dropped = 10 + (int)(product >> 63);
    const uint64_t half = UINT64_C(1) << (dropped - 1);
    const uint64_t rest = product & (2 * half - 1);
    const int biased_exponent = power->exponent + 128 - zeros + dropped + 1075;
    if (rest == half || rest == half - 1 || biased_exponent < 1 || biased_exponent > 2045) {
        return false;
    }
    const uint64_t significand = (product >> dropped) + (rest > half);
    const uint64_t bits = ((uint64_t)(biased_exponent - 1) << 52) + significand;
    memcpy(value, &bits, sizeof bits);
    return true;
}

__attribute__((noinline)) static double convert_slowly(const char *begin, const char *end) {
    char *plain = allocate((size_t)(end - begin) + 1);
    char *to = plain;
    for (const char *at = begin; at < end; at++) {
        *to++ = (char)(*at == ',' ? '.' : is_exponent_letter(*at) ? 'e' : *at);
    }
    *to = '\0';
    const double value = strtod(plain, NULL);
    free(plain);
    return value;
}

static inline bool fits_a_word(const char *at, long digit_count) {
    for (; digit_count > DIGITS_IN_A_WORD && (*at == '0' || !is_digit(*at)); at++) {
        digit_count -= *at == '0';
    }
    return digit_count <= DIGITS_IN_A_WORD;
}

__attribute__((noinline)) static const char *parse_word(const char *at, const char *end,
                                                        number *parsed) {
    static const struct {
        const char *spelling;
        double value;
    } words[] = {{"infinity", INFINITY}, {"inf", INFINITY}, {"\xe2\x88\x9e", INFINITY},
                 {"1.#inf", INFINITY},   {"nan(ind)", NAN}, {"nan(snan)", NAN},
                 {"nan", NAN},           {"1.#qnan", NAN},  {"1.#snan", NAN},
                 {"1.#ind", NAN}};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const size_t length = strlen(words[i].spelling);
        if ((size_t)(end - at) >= length && strncasecmp(at, words[i].spelling, length) == 0) {
            *parsed = (number){.value = words[i].value};
            /* Microsoft's printf pads its spellings to the precision. */
            uint64_t padding = 0;
            return *at == '1' ? take_digits(at + length, end, &padding) : at + length;
        }
    }
    return NULL;
}

static inline const char *parse_magnitude(const char *begin, const char *end, bool comma_is_mark,
                                          number *parsed) {
    uint64_t digits = 0;
    const char *at = take_digits(begin, end, &digits);
    const long whole_digits = at - begin;
    long fraction_digits = 0;
    parsed->mark = '\0';
    if (at < end && (*at == '.' || (*at == ',' && comma_is_mark))) {
        const char *mark = at;
        at = take_many_digits(mark + 1, end, &digits);
        fraction_digits = at - mark - 1;
        parsed->mark = *mark;
    }
    if (fraction_digits == 0) {
        if (whole_digits == 0 || (parsed->mark == '.' && at < end && *at == '#')) {
            return parse_word(begin, end, parsed);
        }
        if (parsed->mark == ',') {
            return NULL;
        }
    }
    long exponent = -fraction_digits;
    const char *after = take_exponent(at, end, &exponent);
    parsed->may_be_grouping = fraction_digits == 3 && after == at && whole_digits >= 1 &&
                              whole_digits <= 3 && *begin != '0';
    if (!fits_a_word(begin, whole_digits + fraction_digits) ||
        !convert_quickly(digits, exponent, &parsed->value)) {
        parsed->value = convert_slowly(begin, after);
    }
    return after;
}

const char *parse_number(const char *begin, const char *end, bool comma_is_mark, number *parsed) {
    if (begin >= end) {
        return NULL;
    }
    /* Signs are as good as random, so they are applied without a branch. */
    static const double signs[] = {1, -1};
    const bool negative = *begin == '-';
    const char *after =
        parse_magnitude(begin + (negative | (*begin == '+')), end, comma_is_mark, parsed);
    if (after != NULL) {
        parsed->value *= signs[negative];
    }
    return after;
}
