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
    return a->inlier_cost - b->inlier_cost < ((double)a->inliers - (double)b->inliers) * at_cut;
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
        const double mean_cost = model.inlier_cost / (double)model.inliers + 1e-28;
        if (gain >= 0 && gain < plan.tolerance * mean_cost) {
            *pose = tried;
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

void raygem_optimise_locally(const pose_problem *p, raygem_pose *pose) {
    static const double factors[] = {6, 1.5};
    for (size_t i = 0; i < sizeof factors / sizeof *factors; i++) {
        const robust_loss loss = {widened(p, factors[i]), widened(p, 2 * factors[i])};
        minimise(&p->fast, (refinement){loss, 4, 4, p->rows.central}, pose);
    }
}

/* The standard deviation of the inliers' misses, from their median. */
static double noise_of(const pose_problem *p, const raygem_pose *pose) {
    enum { MOST_INLIERS = 127 };
    double *misses = p->other_misses;
    measure_misses(&p->exact, pose, misses);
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

void raygem_refine_finally(const pose_problem *p, int hold_length, raygem_pose *pose) {
    put_mat3(pose->rotation, nearest_rotation(mat3_at(pose->rotation)));
    /* A better fit can reveal less noise, and so on down to exact data. */
    double assumed = INFINITY;
    for (int round = 0; round < 5; round++) {
        const double noise = noise_of(p, pose);
        if (noise > 0.6 * assumed) {
            return;
        }
        assumed = noise;
        const robust_loss loss = {5 * noise, widened(p, 2)};
        minimise(&p->exact, (refinement){loss, 20, 0.01, hold_length}, pose);
    }
}

void raygem_optimise_from_afar(const pose_problem *p, raygem_pose *pose) {
    raygem_pose far = *pose;
    for (int halvings = 3; halvings > 0; halvings--) {
        const double scale_rad = widened(p, 6 << halvings);
        const robust_loss loss = {scale_rad, minimum(2 * scale_rad, M_PI_2)};
        minimise(&p->fast, (refinement){loss, 6, 1, p->rows.central}, &far);
    }
    raygem_optimise_locally(p, &far);
    raygem_optimise_locally(p, pose);
    if (score_pose(&p->fast, &far, p->threshold_rad).gain >
        score_pose(&p->fast, pose, p->threshold_rad).gain) {
        *pose = far;
    }
}
