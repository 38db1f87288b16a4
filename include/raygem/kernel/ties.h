/* The dual search by eigenvectors: slow, but right at ties, at rank loss and at any |t|.
 *
 * In the eigenbasis of M's form, with its eigenvalues e centred in [-a, a], the task is
 *     max over unit y of  gain(y) = y' K(u) y - (mean(y) - u)² / 2  =  min over u of top(K(u)),
 * where mean(y) = sum of e y², and K(u) is P's form plus the diagonal ((e - u)² - a²) / 2.
 * As a product, that diagonal has no cancellation, so a large M does not drown P. */

enum { TIE_STEPS = 64 };

typedef struct centred {
    quat below_top, above_bottom; /* e - a and e + a */
    form of_p;
} centred;

RAYGEM_INLINE quat add_to_each(quat q, lane k) {
    return quat_of(q.w + k, add(q.v, vec3_of(k, k, k)));
}

RAYGEM_INLINE quat times_each(quat a, quat b) {
    return quat_of(a.w * b.w, vec3_of(a.v.x * b.v.x, a.v.y * b.v.y, a.v.z * b.v.z));
}

RAYGEM_INLINE quat coordinates_in(quat4 basis, quat q) {
    return quat_of(dot_quat(basis.w, q),
                   vec3_of(dot_quat(basis.x, q), dot_quat(basis.y, q), dot_quat(basis.z, q)));
}

RAYGEM_INLINE quat combination_of(quat4 basis, quat y) {
    const quat first = add_scaled_quat(scaled_quat(y.w, basis.w), y.v.x, basis.x);
    return add_scaled_quat(add_scaled_quat(first, y.v.y, basis.y), y.v.z, basis.z);
}

RAYGEM_INLINE form form_in(quat4 basis, form k) {
    const quat w = coordinates_in(basis, apply_form(k, basis.w));
    const vec3 x = coordinates_in(basis, apply_form(k, basis.x)).v;
    const vec3 y = coordinates_in(basis, apply_form(k, basis.y)).v;
    const form changed = {w.w, w.v, sym3_of(x.x, y.y, evaluate_form(k, basis.z), x.y, x.z, y.z)};
    return changed;
}

RAYGEM_INLINE form form_at(centred task, lane u) {
    const quat product =
        times_each(add_to_each(task.below_top, -u), add_to_each(task.above_bottom, -u));
    return add_diagonal(task.of_p, scaled_quat(splat(0.5F), product));
}

/* diag(e) y */
RAYGEM_INLINE quat weighted(centred task, quat y) {
    const quat twice_e = add_scaled_quat(task.below_top, splat(1), task.above_bottom);
    return times_each(scaled_quat(splat(0.5F), twice_e), y);
}

RAYGEM_INLINE lane mean_of(centred task, quat y) { return dot_quat(y, weighted(task, y)); }

typedef struct candidate {
    quat y;
    lane gain;
} candidate;

RAYGEM_INLINE candidate keep_better(candidate best, centred task, lane u, quat y, mask allowed) {
    const lane gain = evaluate_form(form_at(task, u), y) - halve(square(mean_of(task, y) - u));
    const mask better = allowed & greater(gain, best.gain);
    const candidate kept = {pick_quat(better, y, best.y), pick(better, gain, best.gain)};
    return kept;
}

/* Two points on the great circle through `left` and `right` have the mean u. At a tie one of them
 * is the optimum, though no eigenvector need be. */
RAYGEM_INLINE candidate keep_better_between(candidate best, centred task, lane u, quat left,
                                            quat right, mask allowed) {
    const lane a = mean_of(task, left) - u;
    const lane b = dot_quat(left, weighted(task, right)) - u * dot_quat(left, right);
    const lane c = mean_of(task, right) - u;
    const lane root = square_root(maximum(b * b - a * c, splat(0)));
    const lane pivot = -(b + negate_where(less(b, splat(0)), root));
    const quat one = normalized_quat(add_scaled_quat(scaled_quat(pivot, left), a, right));
    const quat other = normalized_quat(add_scaled_quat(scaled_quat(c, left), pivot, right));
    return keep_better(keep_better(best, task, u, one, allowed), task, u, other, allowed);
}

/* Any y bounds the dual from below by a parabola, y' K(u) y. This is the lowest point over two. */
RAYGEM_INLINE lane lowest_over_cuts(centred task, lane near, quat left, quat right) {
    const form k = form_at(task, near);
    const lane high = mean_of(task, left);
    const lane low = mean_of(task, right);
    return clamp(near + (evaluate_form(k, left) - evaluate_form(k, right)) / (high - low), low,
                 high);
}

RAYGEM_INLINE lane dual_curvature(centred task, eigensystem e) {
    const quat coupling = coordinates_in(e.vectors, weighted(task, top_eigenvector(e)));
    const quat below = add_to_each(scaled_quat(splat(-1), diagonal_of(e.k)), top_eigenvalue(e));
    const lane o = splat(0);
    const quat inverse = quat_of(pick(greater(below.w, o), 1 / below.w, o),
                                 vec3_of(pick(greater(below.v.x, o), 1 / below.v.x, o),
                                         pick(greater(below.v.y, o), 1 / below.v.y, o),
                                         pick(greater(below.v.z, o), 1 / below.v.z, o)));
    return 1 + 2 * dot_quat(coupling, times_each(inverse, coupling));
}

typedef struct bounded {
    quat q;
    lane gap, iterations;
    lane multiplier; /* the u whose dual value gave the gap */
} bounded;

RAYGEM_INLINE bounded search_centred(centred task, lane size_of_p, mask moving, int most_steps) {
    quat left = best_of(unit_quats(), task.below_top);
    quat right = best_of(unit_quats(), scaled_quat(splat(-1), task.above_bottom));
    candidate best = {left, splat(-RAYGEM_LARGEST)};
    bounded found = {left, splat(INFINITY), splat(0), splat(0)};
    lane ceiling = splat(INFINITY);
    lane u = lowest_over_cuts(task, splat(0), left, right);
    RAYGEM_ROLLED
    for (int step = 0; step < most_steps && any_lane(moving); step++) {
        const eigensystem e = diagonalize(form_at(task, u));
        const quat y = normalized_quat(top_eigenvector(e));
        const lane rise = mean_of(task, y) - u;
        left = pick_quat(greater(rise, splat(0)), y, left);
        right = pick_quat(greater(rise, splat(0)), right, y);
        const lane cut = lowest_over_cuts(task, u, left, right);
        best = keep_better(best, task, u, y, moving);
        best = keep_better_between(best, task, cut, left, right, moving);

        const lane rounding = (size_of_p + absolute(top_eigenvalue(e))) * (3 * RAYGEM_EPSILON) +
                              square(splat(8 * RAYGEM_EPSILON));
        const mask lowest = moving & less(top_eigenvalue(e) + rounding, ceiling);
        found.multiplier = pick(lowest, u, found.multiplier);
        ceiling = minimum(top_eigenvalue(e) + rounding, ceiling);
        found.gap = pick(moving, maximum(ceiling - best.gain, splat(0)) + rounding, found.gap);
        found.iterations = pick(moving, found.iterations + 1, found.iterations);
        moving &= greater(found.gap, 3 * rounding);

        /* Newton is quick where the dual is smooth, and the cuts at a kink. They also quarter the
         * bracket whatever its shape, so every third step is theirs. */
        const lane newton = rise / dual_curvature(task, e);
        u = step % 3 == 2 ? cut : pick(less(absolute(newton), absolute(cut - u)), u + newton, cut);
    }
    found.q = best.y;
    return found;
}

/* For a problem of size 1 or so. The gap is that of an M within rounding of the given one. */
RAYGEM_OUTLINE bounded search_with_ties(mat3 m, mat3 p, mask wanted, int most_steps) {
    const eigensystem of_m = diagonalize(form_of(m));
    const quat values = diagonal_of(of_m.k);
    const centred task = {add_to_each(values, -largest_component(values)),
                          add_to_each(values, largest_component(scaled_quat(splat(-1), values))),
                          form_in(of_m.vectors, form_of(add_mat3(p, p)))};
    bounded found = search_centred(task, 4 * square_root(inner(p, p)), wanted, most_steps);
    found.q = combination_of(of_m.vectors, found.q);
    return found;
}
