#include "numbers/print.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numbers/powers.h"

enum { MOST_DIGITS = 17 };

/* digits 10^exponent. */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* After Giulietti's Schubfach: scale until the reals that round to the value span between 1 and 10
 * units. They then hold an integer, and at most one multiple of ten, which is shorter. */
static inline decimal shortest_decimal(double magnitude) {
    enum { LOG10_2 = 315653, LOG10_4_THIRDS = 131008, LOG_BITS = 20, ROUNDING_MARGIN = 4 };
    uint64_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    const int biased_exponent = (int)(bits >> 52);
    const uint64_t fraction = bits & ((UINT64_C(1) << 52) - 1);
    const uint64_t significand = fraction | (uint64_t)(biased_exponent > 0) << 52;
    const int binary_exponent = (biased_exponent > 0 ? biased_exponent : 1) - 1075;
    /* The double below a power of two is half as far as the one above. */
    const bool lopsided = fraction == 0 && biased_exponent > 1;
    const int exponent = (binary_exponent * LOG10_2 - lopsided * LOG10_4_THIRDS) >> LOG_BITS;

    /* Fixed point, with 60 bits of fraction. */
    const uint64_t one = UINT64_C(1) << 60;
    const power_of_ten *power = ten_to_the(-exponent);
    const int shift = power->exponent + binary_exponent + 128;
    const uint128 scaled = times_power(significand << shift, power);
    const uint64_t spacing = (uint64_t)(power->significand >> 64) >> (4 - shift);
    const uint64_t reach_up = spacing / 2 - ROUNDING_MARGIN;
    const uint64_t reach_down = (spacing / 2 >> lopsided) - ROUNDING_MARGIN;

    const uint64_t whole = (uint64_t)(scaled >> 64);
    const uint64_t past_whole = (uint64_t)scaled >> 4;
    const uint64_t past_ten = whole % 10 * one + past_whole;
    const bool ten_above = 10 * one - past_ten < reach_up;
    const uint64_t nearest_ten = (whole / 10 + ten_above) * 10;
    const uint64_t nearest = whole + ((past_whole >= one / 2) | (past_whole >= reach_down));
    const bool ten_fits = (past_ten < reach_down) | ten_above;
    return (decimal){ten_fits ? nearest_ten : nearest, exponent};
}

/* A digit a byte, first in the lowest: the number is halved, three times over. */
static inline uint64_t spread_digits(uint64_t below_1e8) {
    const uint64_t fours = below_1e8 / 10000 | below_1e8 % 10000 << 32;
    const uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007f0000007f;
    const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
    const uint64_t tens = (twos * 103 >> 10) & 0x000f000f000f000f;
    return tens | (twos - 10 * tens) << 8;
}

/* Writes all 17 digits, and returns how many are left without the trailing zeros. */
static inline int write_digits(char *to, uint64_t digits) {
    const uint64_t upper = digits / 100000000;
    const uint64_t middle = spread_digits(upper % 100000000);
    const uint64_t last = spread_digits(digits % 100000000);
    const uint64_t characters[] = {middle | 0x3030303030303030, last | 0x3030303030303030};
    to[0] = (char)('0' + upper / 100000000);
    memcpy(to + 1, &characters[0], 8);
    memcpy(to + 9, &characters[1], 8);
    return last != 0     ? 17 - __builtin_clzll(last) / 8
           : middle != 0 ? 9 - __builtin_clzll(middle) / 8
                         : 1;
}

static char *write_exponent(char *to, int exponent) {
    const int size = abs(exponent);
    *to++ = 'e';
    *to++ = exponent < 0 ? '-' : '+';
    if (size >= 100) {
        *to++ = (char)('0' + size / 100);
    }
    *to++ = (char)('0' + size / 10 % 10);
    *to++ = (char)('0' + size % 10);
    return to;
}

static inline char *write_decimal(char *to, decimal x) {
    const uint64_t least_of_17_digits = 10000000000000000;
    while (x.digits < least_of_17_digits / 10) {
        x = (decimal){x.digits * 10, x.exponent - 1};
    }
    const bool is_short = x.digits < least_of_17_digits;
    const uint64_t digits = x.digits * (1 + 9 * (uint64_t)is_short);
    const int leading = x.exponent - is_short + MOST_DIGITS - 1; /* the first digit's exponent */
    if (leading < 0 && leading >= -4) {
        memset(to, '0', 8);
        to[1] = '.';
        to += 1 - leading;
        return to + write_digits(to, digits);
    }
    const bool scientific = leading < 0 || leading >= MOST_DIGITS - 1;
    const int before_point = scientific ? 1 : leading + 1;
    const int count = write_digits(to + 1, digits);
    for (int i = 0; i < before_point; i++) {
        to[i] = to[i + 1];
    }
    to[before_point] = '.';
    to += count > before_point ? count + 1 : before_point;
    return scientific ? write_exponent(to, leading) : to;
}

char *print_number(char *to, double value) {
    if (isnan(value)) {
        return stpcpy(to, "nan");
    }
    *to = '-';
    to += signbit(value) != 0;
    if (value == 0) {
        return stpcpy(to, "0");
    }
    return isinf(value) ? stpcpy(to, "inf") : write_decimal(to, shortest_decimal(fabs(value)));
}

void append_number(buffer *to, double value) {
    const char *end = print_number(reserve(to, NUMBER_ROOM), value);
    to->size = (size_t)(end - to->bytes);
}
