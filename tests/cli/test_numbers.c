/* The fast conversions, against the C library's. */
#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "numbers/parse.h"
#include "numbers/print.h"

static unsigned short seed[3] = {1, 2, 3};

static uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static double random_double(void) {
    const uint64_t bits = (uint64_t)jrand48(seed) << 32 ^ (uint32_t)jrand48(seed);
    double value;
    memcpy(&value, &bits, sizeof value);
    return isfinite(value) ? value : 1;
}

static bool parses_as(const char *text, double expected) {
    number parsed;
    const char *end = text + strlen(text);
    return parse_number(text, end, true, &parsed) == end &&
           (isnan(expected) ? isnan(parsed.value) : bits_of(parsed.value) == bits_of(expected));
}

static void expect_like_strtod(const char *text) {
    if (!parses_as(text, strtod(text, NULL))) {
        cr_assert_fail("misread %s", text);
    }
}

static const char *text_of(double value) {
    static char text[NUMBER_ROOM];
    *print_number(text, value) = '\0';
    return text;
}

static void expect_round_trip(double value) {
    if (bits_of(strtod(text_of(value), NULL)) != bits_of(value)) {
        cr_assert_fail("%a printed as %s", value, text_of(value));
    }
}

Test(numbers, parse_random_values_at_every_precision) {
    for (int i = 0; i < 60000; i++) {
        char text[400];
        snprintf(text, sizeof text, "%.*e", i % 25, random_double());
        expect_like_strtod(text);
        snprintf(text, sizeof text, "%.*f", i % 30, ldexp(erand48(seed) - 0.5, i % 80 - 30));
        expect_like_strtod(text);
    }
}

Test(numbers, parse_ties_and_their_neighbours) {
    for (int i = 0; i < 20000; i++) {
        const double value = fabs(i % 2 ? random_double() : ldexp(1 + erand48(seed), 50 + i % 13));
        const long double tie = ((long double)value + nextafter(value, 0)) / 2;
        char text[64];
        snprintf(text, sizeof text, "%.*Le", 16 + i % 5, tie);
        expect_like_strtod(text);
    }
}

Test(numbers, parse_the_ends_of_the_range) {
    static const char *const texts[] = {"0",
                                        "-0",
                                        "+.5",
                                        "5.",
                                        "4.9e-324",
                                        "2.4e-324",
                                        "2.2250738585072011e-308",
                                        "1e-999",
                                        "1.7976931348623157e308",
                                        "1.7976931348623159e308",
                                        "1e999999999999999999999",
                                        "0e999",
                                        "18446744073709551616",
                                        "0.000000000000000000000000000001",
                                        "000000000000000000000012.5"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        expect_like_strtod(texts[i]);
    }
}

Test(numbers, parse_other_spellings) {
    static const struct {
        const char *text;
        double value;
    } cases[] = {{"1,5", 1.5},
                 {"-1,5E-3", -1.5e-3},
                 {"1.5D+02", 150},
                 {"NaN", NAN},
                 {"-nan(ind)", NAN},
                 {"1.#QNAN0", NAN},
                 {"-1.#IND", NAN},
                 {"+Inf", INFINITY},
                 {"-Infinity", -INFINITY},
                 {"1.#INF00", INFINITY},
                 {"0,12345678901234567890123d1", 1.2345678901234567890123}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect(parses_as(cases[i].text, cases[i].value), "%s", cases[i].text);
    }
}

Test(numbers, refuse_what_is_not_a_whole_number) {
    static const char *const texts[] = {"",   "-",     ".",    "e5",  "1e",   "1e+",  "--1",
                                        "1,", "1.2.3", "0x10", "1_0", "info", "1.#X", "1-"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        number parsed;
        const char *end = texts[i] + strlen(texts[i]);
        cr_expect_neq(parse_number(texts[i], end, true, &parsed), end, "%s", texts[i]);
    }
}

Test(numbers, print_what_reads_back) {
    for (int i = 0; i < 200000; i++) {
        expect_round_trip(i % 2 ? random_double() : ldexp(erand48(seed), i % 90 - 30));
    }
    for (int exponent = -1074; exponent <= 1023; exponent++) {
        const double power = ldexp(1, exponent);
        expect_round_trip(power);
        expect_round_trip(nextafter(power, 0));
        expect_round_trip(nextafter(power, INFINITY));
    }
}

Test(numbers, print_short_decimals_short) {
    static const char *const texts[] = {
        "0",          "-0",      "1",     "-2.5",   "0.1",      "0.0001",           "1e-05",
        "123456.789", "1000000", "1e+16", "5e-324", "1.5e+300", "9007199254740991", "nan",
        "inf",        "-inf"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        cr_expect_str_eq(text_of(strtod(texts[i], NULL)), texts[i]);
    }
    for (int i = 0; i < 20000; i++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", 1 + i % DBL_DIG, erand48(seed));
        if (strcmp(text_of(strtod(text, NULL)), text) != 0) {
            cr_assert_fail("%s printed as %s", text, text_of(strtod(text, NULL)));
        }
    }
}
