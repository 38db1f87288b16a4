/* Gauss-Newton on the rows of a sample, for as long as it pays. */

/* Samples whose first rows the caller has gathered, since each is read many times. */
typedef struct held_samples {
    sample_set set;
    const match *held;
    size_t held_count;
} held_samples;

RAYGEM_INLINE const match *held_row(const held_samples *samples, size_t i, match *spare) {
    if (i < samples->held_count) {
        return &samples->held[i];
    }
    *spare = sample_row(&samples->set, i);
    return spare;
}

/* A point lies in three planes through its ray, one along each axis. */
RAYGEM_INLINE int equations_per_row(raygem_pose_kind kind) {
    return kind == RAYGEM_POINT_POSE ? 3 : 1;
}

RAYGEM_INLINE vec3 plane_through_ray(match row, int part) {
    const vec3 axis =
        vec3_of(splat((real)(part == 0)), splat((real)(part == 1)), splat((real)(part == 2)));
    return cross(row.direction2, axis);
}

/* An equation is the gradient of an angle in (w, v), and the angle. */
enum { POLISH_WIDTH = 7, MOST_POLISH_STEPS = 8 };

/* Cheaper than linearise(): it leaves out how the slope changes with the turn, which hardly moves
 * the solution. Returns the squared baseline. */
RAYGEM_INLINE lane put_polish_equation(raygem_pose_kind kind, motion m, match row, lane *to) {
    const crossing c = crossing_of(kind, m, row);
    const lane per_length = 1 / square_root(c.slope);
    vec3 half_slope_by_baseline = add_scaled(c.baseline, -c.along_first, c.first);
    if (kind == RAYGEM_RELATIVE_POSE) {
        half_slope_by_baseline =
            add(half_slope_by_baseline, add_scaled(c.baseline, -c.along_second, c.second));
    }
    const lane angle = c.residual * per_length;
    const vec3 by_baseline = add_scaled(c.normal, -angle * per_length, half_slope_by_baseline);
    const vec3 by_first =
        add_scaled(scaled(c.along_first, c.second), -dot(c.first, c.second), c.baseline);
    put_vec3(to, scaled(per_length, add_cross(by_first, c.lever, by_baseline)));
    put_vec3(to + 3, scaled(per_length, by_baseline));
    to[6] = angle;
    return c.baseline_squared;
}

RAYGEM_INLINE lane put_point_polish_equation(motion m, match row, int part, lane *to) {
    const crossing c = crossing_of(RAYGEM_POINT_POSE, m, row);
    const lane per_length = 1 / square_root(c.slope);
    const vec3 normal = plane_through_ray(row, part);
    const lane angle = dot(normal, c.baseline) * per_length;
    const vec3 by_shift = scaled(per_length, add_scaled(normal, -angle * per_length, c.baseline));
    put_vec3(to, cross(c.lever, by_shift));
    put_vec3(to + 3, by_shift);
    to[6] = angle;
    return c.baseline_squared;
}

/* Its first members are the packed Gram matrix of the equations. */
typedef struct sample_fit {
    normal_equations equations;
    lane cost;
    lane baseline_squared; /* the mean */
} sample_fit;

RAYGEM_INLINE sample_fit sample_fit_of(raygem_pose_kind kind, const held_samples *samples,
                                       motion m) {
    const size_t size = samples->set.size;
    lane gram[POLISH_WIDTH * (POLISH_WIDTH + 1) / 2];
    memset(gram, 0, sizeof gram);
    lane baselines = splat(0);
    equation_run run = first_run(size);
    do {
        lane equations[EQUATIONS_AT_ONCE * POLISH_WIDTH];
        for (size_t k = 0; k < run.count; k++) {
            match spare;
            const match *row = held_row(samples, run.first + k, &spare);
            lane *to = equations + k * POLISH_WIDTH;
            baselines += kind == RAYGEM_POINT_POSE
                             ? put_point_polish_equation(m, *row, run.part, to)
                             : put_polish_equation(kind, m, *row, to);
        }
        add_to_gram(gram, POLISH_WIDTH, equations, run.count, 0);
        run = next_run(run, size);
    } while (run.part < equations_per_row(kind));
    sample_fit fit;
    memcpy(&fit, gram, sizeof gram);
    fit.baseline_squared = baselines / ((real)size * (real)equations_per_row(kind));
    return fit;
}

/* Another step pays if this one gained a good part of the cost, and was so long that its error of
 * second order shows beside the misses that remain. Misses of degrees that outlast the first steps
 * mean a wrong match, which no step mends. */
RAYGEM_INLINE mask pays_to_go_on(const sample_fit *fit, pose_step step, size_t size, int steps) {
    const lane *gradient = fit->equations.gradient;
    const lane gain =
        -add_dot(dot(step.turn, vec3_at(gradient)), step.shift, vec3_at(gradient + 3));
    const lane squared_miss_left = (fit->cost - gain) / (real)size;
    const lane bend =
        add_dot(dot(step.shift, step.shift) / fit->baseline_squared, step.turn, step.turn);
    const lane hopeless = splat(steps == 1 ? RAYGEM_LARGEST : (real)0.05);
    return greater(gain, fit->cost * (real)0.07) & less(squared_miss_left, square(hopeless)) &
           greater(square(bend), maximum(halve(squared_miss_left), splat((real)1e-24)));
}

RAYGEM_INLINE motion polished(raygem_pose_kind kind, const held_samples *samples, motion m) {
    mask going = every_lane();
    RAYGEM_ROLLED
    for (int steps = 1; steps <= MOST_POLISH_STEPS && any_lane(going); steps++) {
        const sample_fit fit = sample_fit_of(kind, samples, m);
        const pose_step step = solve_step(&fit.equations, &m.translation, splat((real)1e-13), 0);
        m = pick_motion(going, moved(m, step), m);
        going &= pays_to_go_on(&fit, step, samples->set.size, steps);
    }
    return m;
}
