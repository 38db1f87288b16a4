#include "radial_map.h"

#include <math.h>

enum { MOST_DEGREE = 2 * RADIAL_TERMS, MOST_HALVINGS = 200 };

/* From the constant term up. */
typedef struct polynomial {
    double terms[MOST_DEGREE + 1];
} polynomial;

static int is_positive_at(const double *terms, int degree, double x) {
    double value = terms[degree];
    for (int i = degree - 1; i >= 0; i--) {
        value = value * x + terms[i];
    }
    return value > 0;
}

/* The root between `low` and `high`, where the polynomial's signs differ, rounded towards `low`. */
static double bisect(const double *terms, int degree, double low, double high) {
    const int starts_positive = is_positive_at(terms, degree, low);
    for (int step = 0; step < MOST_HALVINGS; step++) {
        const double middle = (low + high) / 2;
        if (middle <= low || middle >= high) {
            break;
        }
        *(is_positive_at(terms, degree, middle) == starts_positive ? &low : &high) = middle;
    }
    return low;
}

/* Where the sign first changes above 0, or else `largest`. A polynomial is monotonic between the
 * roots of its derivative, so the roots are found from the highest derivative down. */
static double first_root(const polynomial *p, double largest) {
    int degree = MOST_DEGREE;
    while (degree > 0 && p->terms[degree] == 0) {
        degree--;
    }
    polynomial derivatives[MOST_DEGREE + 1];
    derivatives[0] = *p;
    for (int order = 1; order < degree; order++) {
        for (int i = 0; i <= degree - order; i++) {
            derivatives[order].terms[i] = (i + 1) * derivatives[order - 1].terms[i + 1];
        }
    }
    double ends[MOST_DEGREE + 1] = {largest}; /* of the monotonic stretches */
    int end_count = 1;
    for (int order = degree - 1; order >= 0; order--) {
        const double *terms = derivatives[order].terms;
        int root_count = 0;
        double low = 0;
        for (int i = 0; i < end_count; i++) {
            const double high = ends[i];
            if (is_positive_at(terms, degree - order, low) !=
                is_positive_at(terms, degree - order, high)) {
                ends[root_count++] = bisect(terms, degree - order, low, high);
            }
            low = high;
        }
        ends[root_count] = largest;
        end_count = root_count + 1;
    }
    return ends[0];
}

radial_map raygem_radial_map(const double numerator[RADIAL_TERMS],
                             const double denominator[RADIAL_TERMS], double largest_radius) {
    radial_map map = {0};
    polynomial top = {{1}};
    polynomial bottom = {{1}};
    for (int i = 0; i < RADIAL_TERMS; i++) {
        map.numerator[i] = top.terms[i + 1] = numerator[i];
        map.denominator[i] = bottom.terms[i + 1] = denominator[i];
        map.is_rational |= denominator[i] != 0;
    }
    /* The map's derivative times D² is N D + 2 r² (N' D - N D'). */
    polynomial rise = {{0}};
    for (int i = 0; i <= RADIAL_TERMS; i++) {
        for (int j = 0; j <= RADIAL_TERMS; j++) {
            rise.terms[i + j] += (1 + 2 * (i - j)) * top.terms[i] * bottom.terms[j];
        }
    }
    map.limit = sqrt(first_root(&rise, first_root(&bottom, largest_radius * largest_radius)));
    return map;
}
