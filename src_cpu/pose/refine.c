#include "refine.h"

#include "scalar.h"
#include "select.h"

typedef struct refinement {
    robust_loss loss;
    int most_steps;
    double tolerance; /* stops at a gain below this share of one inlier's mean cost */
    int hold_length;
} refinement;

/* The rows beyond the cut are counted apart, or their cost would drown that of exact inliers. */
static int is_lower(const pose_model *a, const pose_model *b, robust_loss loss) {
    const double at_cut = 1 / (1 / square(loss.cut_rad) + 1 / square(loss.scale_rad));
    return a->inlier_cost - b->inlier_cost < (a->inliers - b->inliers) * at_cut;
}

static motion stepped(const pose_model *model, motion from, double damping, int hold_length,
                      double *gain) {
    normal_equations equations;
    memcpy(equations.hessian, model->hessian, sizeof equations.hessian);
    memcpy(equations.gradient, model->gradient, sizeof equations.gradient);
    const pose_step step = solve_step(&equations, &from.translation, damping, hold_length);
    *gain =
        -dot(vec3_at(model->gradient), step.turn) - dot(vec3_at(model->gradient + 3), step.shift);
    motion to = moved(from, step);
    const double length = length_of(to.translation);
    if (hold_length && length > 0) {
        to.translation = scaled(length_of(from.translation) / length, to.translation);
    }
    return to;
}

static void minimise(const pose_view *view, refinement plan, raygem_pose *pose) {
    const double least_damping = view->precision == IN_FLOAT ? 1e-7 : 1e-13;
    double damping = least_damping;
    pose_model model;
    view->passes->model(&view->rows, pose, plan.loss, &model);
    for (int step = 0; step < plan.most_steps && model.inliers > 0; step++) {
        double gain;
        const raygem_pose tried =
            pose_of(stepped(&model, splat_pose(pose), damping, plan.hold_length, &gain));
        const double mean_cost = model.inlier_cost / model.inliers + 1e-28;
        if (gain >= 0 && gain < plan.tolerance * mean_cost) {
            /* The last step goes unchecked, so it must not be a long slide along a flat valley. */
            const vec3 t = vec3_at(pose->translation);
            if (length_of(subtract(vec3_at(tried.translation), t)) < 0.02 * length_of(t)) {
                *pose = tried;
            }
            return;
        }
        pose_model there;
        view->passes->model(&view->rows, &tried, plan.loss, &there);
        if (is_lower(&there, &model, plan.loss)) {
            *pose = tried;
            model = there;
            damping = maximum(damping / 10, least_damping);
        } else {
            damping = maximum(damping * 30, 1e-4);
        }
    }
}

static double widened(const pose_problem *p, double factor) {
    return minimum(factor * p->threshold_rad, M_PI_2);
}

static void take_quick_steps(const pose_problem *p, const pose_view *view, double factor,
                             raygem_pose *pose) {
    const robust_loss loss = {widened(p, factor), widened(p, 2 * factor), NULL};
    const refinement plan = {loss, .most_steps = 6, .tolerance = 4, .hold_length = p->rows.central};
    minimise(view, plan, pose);
}

void raygem_optimise_roughly(const pose_problem *p, raygem_pose *pose) {
    enum { FIRST_ROWS = 6 * WIDEST_LANE_COUNT };
    pose_view first = p->fast;
    first.rows.count = p->rows.count < FIRST_ROWS ? p->rows.count : FIRST_ROWS;
    take_quick_steps(p, &first, 2, pose);
}

/* A wider loss would reach further, but take in wrong matches that then hold the pose. */
pose_score raygem_optimise_locally(const pose_problem *p, raygem_pose *pose) {
    take_quick_steps(p, &p->fast, 1, pose);
    return score_pose(&p->fast, pose, p->threshold_rad);
}

pose_score raygem_optimise_from_afar(const pose_problem *p, raygem_pose *pose) {
    raygem_pose far = *pose;
    for (int factor = 64; factor > 1; factor /= 2) {
        take_quick_steps(p, &p->fast, factor, &far);
    }
    const pose_score from_far = raygem_optimise_locally(p, &far);
    const pose_score from_near = raygem_optimise_locally(p, pose);
    if (from_near.gain >= from_far.gain) {
        return from_near;
    }
    *pose = far;
    return from_far;
}

/* The standard deviation of the inliers' misses, from their median. Overwrites `misses`. */
static double noise_of(const pose_problem *p, double *misses) {
    enum { MOST_INLIERS = 127 };
    size_t count = 0;
    for (size_t i = 0; i < p->rows.count && count < MOST_INLIERS; i++) {
        misses[count] = misses[i];
        count += misses[i] < square(p->threshold_rad);
    }
    if (count < FEWEST_ROWS) {
        return p->threshold_rad;
    }
    /* A fit can make six misses vanish, so they do not count. */
    const double median = sqrt(raygem_select(misses, count, (count + SAMPLE_SIZE) / 2));
    return maximum(1.4826 * median, 1e-14);
}

static double loss_scale(const pose_problem *p, double noise, size_t inliers) {
    /* Noise near the threshold is cut off by it, and so is greater than it looks. */
    const double for_cut_noise = 12 * square(noise / p->threshold_rad);
    /* With hardly a wrong match outside the threshold, the tail inside it is true ones. */
    const double outlier_share = 1 - (double)inliers / (double)p->rows.count;
    const double for_clean_rows = 2 * maximum(1 - outlier_share / 0.05, 0);
    return (3.5 + for_cut_noise + for_clean_rows) * noise;
}

/* A wrong match that lies near its epipolar line by chance mostly has an odd depth, and with it the
 * leverage of many true ones. So rows lose weight as their leverage grows (Mallows' estimator). */
static void put_trust(const pose_problem *p, const raygem_pose *pose, double *trust) {
    pose_model model;
    const robust_loss plain = {INFINITY, p->threshold_rad, NULL};
    p->fast.passes->model(&p->fast.rows, pose, plain, &model);
    factor_damped(model.hessian, 1e-6);
    const double mean_leverage = SAMPLE_SIZE / maximum(model.inliers, 1);
    p->fast.passes->trust(&p->fast.rows, pose, model.hessian, 4 * mean_leverage, trust);
}

void raygem_refine_finally(const pose_problem *p, int hold_length, raygem_pose *pose) {
    put_mat3(pose->rotation, nearest_rotation(mat3_at(pose->rotation)));
    /* A better fit can reveal less noise, and so on down to exact data. */
    double assumed = INFINITY;
    for (int round = 0; round < 5; round++) {
        measure_misses(&p->exact, pose, p->other_misses);
        const size_t inliers = count_within(p->other_misses, p->rows.count, p->threshold_rad);
        const double noise = noise_of(p, p->other_misses);
        if (noise > 0.6 * assumed) {
            return;
        }
        assumed = noise;
        const robust_loss loss = {loss_scale(p, noise, inliers), p->threshold_rad, p->other_misses};
        const refinement plan = {loss, .most_steps = 20, .tolerance = 0.02,
                                 .hold_length = hold_length};
        put_trust(p, pose, p->other_misses);
        if (noise > FINEST_FLOAT_RAD) {
            refinement rough = plan;
            rough.most_steps = 8;
            rough.tolerance = 0.1;
            minimise(&p->fast, rough, pose);
        }
        minimise(&p->exact, plan, pose);
    }
}
