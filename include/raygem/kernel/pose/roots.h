/* The real roots of a polynomial, however close together, at the same cost in all lanes.
 *
 * Between two neighbouring roots of its derivative a polynomial has at most one root, which
 * bisection finds. So the roots of each derivative fence in those of the one before. */

enum { DEGREE = 10 }; /* the highest, which is the five-point problem's */

/* The real roots of each lane, in as many slots as the lane with most of them needs. */
typedef struct real_roots {
    int slots;
    lane counts;
    lane values[DEGREE];
} real_roots;

/* A step of Newton's method that stays between two bounds. */
RAYGEM_INLINE lane newton_step_within(const lane *p, int degree, lane z, lane low, lane high) {
    lane value = p[degree] * z + p[degree - 1];
    lane slope = p[degree];
    RAYGEM_UNROLL
    for (int i = degree - 2; i >= 0; i--) {
        slope = slope * z + value;
        value = value * z + p[i];
    }
    return clamp(z - value * rough_reciprocal(slope), low, high);
}

/* Bisection halves u = z / (1 + |z|), which is bounded. */
RAYGEM_INLINE lane squeezed(lane z) { return z * rough_reciprocal(1 + absolute(z)); }
RAYGEM_INLINE lane stretched(lane u) { return u * rough_reciprocal(1 - absolute(u)); }

/* Stretches of u that hold a root each: from `low`, where p has the sign of `at_low`. */
typedef struct brackets {
    lane low[DEGREE], width[DEGREE], at_low[DEGREE];
} brackets;

typedef struct root_effort {
    int halvings, newton_steps;
} root_effort;

/* A fence need only fall between two roots, so higher derivatives get less. */
RAYGEM_INLINE root_effort effort_for(int derivative) {
    const root_effort roots = {RAYGEM_BY_PRECISION(8, 5), RAYGEM_BY_PRECISION(4, 3)};
    const root_effort fences = {RAYGEM_BY_PRECISION(6, 4), 2};
    const root_effort rough = {RAYGEM_BY_PRECISION(5, 3), 1};
    return derivative == 0 ? roots : derivative == 1 ? fences : rough;
}

/* The brackets take each step together, so that one's latency hides behind the others. One without
 * a root yields a point inside it. */
RAYGEM_INLINE void close_in(const lane *p, int degree, brackets *b, int count, root_effort effort,
                            lane *roots) {
    real share = 1;
    RAYGEM_ROLLED
    for (int step = 0; step < effort.halvings; step++) {
        share /= 2;
        for (int k = 0; k < count; k++) {
            const lane middle = b->low[k] + share * b->width[k];
            const lane value = value_at(p, degree, stretched(middle));
            b->low[k] = pick(greater(value * b->at_low[k], splat(0)), middle, b->low[k]);
        }
    }
    lane from[DEGREE];
    lane to[DEGREE];
    for (int k = 0; k < count; k++) {
        from[k] = stretched(b->low[k]);
        to[k] = stretched(b->low[k] + share * b->width[k]);
        roots[k] = stretched(b->low[k] + share / 2 * b->width[k]);
    }
    RAYGEM_ROLLED
    for (int step = 0; step < effort.newton_steps; step++) {
        for (int k = 0; k < count; k++) {
            roots[k] = newton_step_within(p, degree, roots[k], from[k], to[k]);
        }
    }
}

/* The `degree` stretches around the degree - 1 fences, which are in order. */
RAYGEM_INLINE void put_brackets(const lane *p, int degree, const lane *fences, brackets *b) {
    const lane end = splat(0.9999F);
    const lane far_left = degree % 2 ? -p[degree] : p[degree];
    lane low = -end;
    for (int k = 0; k < degree; k++) {
        const lane high = k + 1 < degree ? clamp(squeezed(fences[k]), low, end) : end;
        b->low[k] = low;
        b->width[k] = high - low;
        b->at_low[k] = k > 0 ? value_at(p, degree, fences[k - 1]) : far_left;
        low = high;
    }
}

/* Moves the brackets in which p changes sign to the front, and returns how many each lane has. */
RAYGEM_INLINE lane keep_crossings(brackets *b, int degree, lane far_right) {
    lane count = splat(0);
    RAYGEM_UNROLL
    for (int i = 0; i < degree; i++) {
        const lane at_high = i + 1 < degree ? b->at_low[i + 1] : far_right;
        const mask crosses = less(b->at_low[i] * at_high, splat(0));
        RAYGEM_UNROLL
        for (int k = 0; k < i; k++) {
            const mask here = equal(count, splat((real)k));
            b->low[k] = pick(here, b->low[i], b->low[k]);
            b->width[k] = pick(here, b->width[i], b->width[k]);
        }
        b->at_low[i] = i % 2 ? -b->at_low[0] : b->at_low[0];
        count = pick(crosses, count + 1, count);
    }
    return count;
}

/* For a degree from 2 up to DEGREE. */
RAYGEM_INLINE void isolate_real_roots(const lane *p, int degree, real_roots *roots) {
    brackets b;
    lane *fences = roots->values;
    fences[0] = -p[degree - 1] / ((real)degree * p[degree]);
    RAYGEM_UNROLL
    for (int order = 2; order < degree; order++) {
        lane derivative[DEGREE];
        real binomial = 1;
        RAYGEM_UNROLL
        for (int i = 0; i <= order; i++) {
            derivative[i] = binomial * p[degree - order + i];
            binomial = binomial * (real)(degree - order + i + 1) / (real)(i + 1);
        }
        put_brackets(derivative, order, fences, &b);
        close_in(derivative, order, &b, order, effort_for(degree - order), fences);
    }
    put_brackets(p, degree, fences, &b);
    roots->counts = keep_crossings(&b, degree, p[degree]);
    int slots = 0;
    while (slots < degree && any_lane(greater(roots->counts, splat((real)slots)))) {
        slots++;
    }
    close_in(p, degree, &b, slots, effort_for(0), roots->values);
    roots->slots = slots;
}
