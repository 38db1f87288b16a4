/* Seeded matrices of the kinds that are common, and of those that are hard. */
#ifndef RAYGEM_TESTS_SUPPORT_FAMILIES_H
#define RAYGEM_TESTS_SUPPORT_FAMILIES_H

#include "random.h"

typedef enum family {
    FAMILY_EXACT,
    FAMILY_NOISY,            /* noise from 1e-12 to 10 */
    FAMILY_VERY_NOISY,       /* local minima abound */
    FAMILY_LONG_TRANSLATION, /* up to the largest entry */
    FAMILY_NEGATED,
    FAMILY_SPARSE_INTEGERS,
    FAMILY_TIED, /* M and P share singular vectors, and their singular values repeat or vanish */
    FAMILY_NEARLY_TIED,
    FAMILY_UNBALANCED, /* M and P of unrelated sizes, either of them tied */
    FAMILY_COUNT
} family;

/* E for a uniform R and a unit-normal t, plus normal noise on every entry. */
void draw_noisy(random_source *source, double noise, double matrix[36]);

/* No entry exceeds `largest`, which is 100 or more. */
void draw_from_family(random_source *source, family kind, double largest, double matrix[36]);

/* The families above, and after them those that are hard only when the scale is unknown. */
enum {
    FAMILY_DIAGONAL_INTEGERS = FAMILY_COUNT, /* minima at several scales, often tied */
    FAMILY_FLAT_SCALE,                       /* a whole stretch of scales ties, or nearly */
    FAMILY_FAR_AND_NOISY,                    /* |t| near the largest entry, noise 0.01 */
    SCALE_FAMILY_COUNT
};

void draw_for_unknown_scale(random_source *source, int kind, double largest, double matrix[36]);

#endif
