#include "numbers/powers.h"

power_of_ten powers_of_ten[GREATEST_POWER - LEAST_POWER + 1];

/* 5^342 has 795 bits, and 128 more must remain after dividing by it. */
enum { LIMBS = 16 };

/* limbs 2^exponent, least significant limb first. */
typedef struct long_number {
    uint64_t limbs[LIMBS];
    int exponent;
} long_number;

static void multiply_by_ten(long_number *x) {
    uint128 carry = 0;
    for (int i = 0; i < LIMBS; i++, carry >>= 64) {
        carry += (uint128)x->limbs[i] * 5;
        x->limbs[i] = (uint64_t)carry;
    }
    x->exponent++;
}

static void divide_by_ten(long_number *x) {
    uint128 rest = 0;
    for (int i = LIMBS - 1; i >= 0; i--, rest %= 5) {
        rest = rest << 64 | x->limbs[i];
        x->limbs[i] = (uint64_t)(rest / 5);
    }
    x->exponent--;
}

static power_of_ten leading_bits(const long_number *x) {
    int top = LIMBS - 1;
    while (x->limbs[top] == 0) {
        top--;
    }
    const int zeros = __builtin_clzll(x->limbs[top]);
    const uint128 upper = (uint128)x->limbs[top] << 64 | x->limbs[top - 1];
    const uint128 lower = (uint128)x->limbs[top - 2] << zeros >> 64;
    return (power_of_ten){upper << zeros | lower, x->exponent + 64 * (top - 1) - zeros};
}

__attribute__((constructor)) static void compute_powers(void) {
    long_number rising = {.limbs[2] = 1, .exponent = -64 * 2};
    for (int power = 0; power <= GREATEST_POWER; power++, multiply_by_ten(&rising)) {
        powers_of_ten[power - LEAST_POWER] = leading_bits(&rising);
    }
    long_number falling = {.limbs[LIMBS - 1] = 1, .exponent = -64 * (LIMBS - 1)};
    for (int power = 0; power >= LEAST_POWER; power--, divide_by_ten(&falling)) {
        powers_of_ten[power - LEAST_POWER] = leading_bits(&falling);
    }
}
