/* Powers of ten to 128 bits: enough to convert between decimal and binary with two multiplications.
 */
#ifndef CLI_POWERS_H
#define CLI_POWERS_H

#include <stdint.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "digits are handled eight to a word");

typedef unsigned __int128 uint128;

enum { LEAST_POWER = -342, GREATEST_POWER = 324 };

/* The power lies in [significand, significand + 1) 2^exponent. The top bit is set. */
typedef struct power_of_ten {
    uint128 significand;
    int exponent;
} power_of_ten;

extern power_of_ten powers_of_ten[GREATEST_POWER - LEAST_POWER + 1];

static inline const power_of_ten *ten_to_the(int power) {
    return &powers_of_ten[power - LEAST_POWER];
}

/* factor * significand / 2^64, short of the true power's product by less than 2. */
static inline uint128 times_power(uint64_t factor, const power_of_ten *power) {
    const uint128 low = (uint128)factor * (uint64_t)power->significand;
    return (uint128)factor * (uint64_t)(power->significand >> 64) + (low >> 64);
}

#endif
