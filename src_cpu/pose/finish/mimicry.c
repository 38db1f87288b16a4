/* To first order, a shift b before the plane n.X = 1 moves a direction d by the part of b n' d that
 * lies across it. The skew part of b n' passes for a turn. The symmetric part S does not, and is as
 * large. So the S that the rows show, or could hide, bounds the false turn. */
#include "mimicry.h"

#include "pose/prepare/row_access.h"

enum { TURNS = 3, FLOWS = TURNS + 5, MOST_FLOW_ROWS = 512 };

typedef struct flow_equations {
    double normals[FLOWS * (FLOWS + 1) / 2];
    double pulls[FLOWS];
} flow_equations;

/* The three turns, and then an orthonormal basis of the S that have no trace. */
static void put_flows(vec3 d, vec3 *flows) {
    const vec3 stretched[FLOWS] = {vec3_of(0, -d.z, d.y),
                                   vec3_of(d.z, 0, -d.x),
                                   vec3_of(-d.y, d.x, 0),
                                   scaled(M_SQRT1_2, vec3_of(0, d.z, d.y)),
                                   scaled(M_SQRT1_2, vec3_of(d.z, 0, d.x)),
                                   scaled(M_SQRT1_2, vec3_of(d.y, d.x, 0)),
                                   scaled(M_SQRT1_2, vec3_of(d.x, -d.y, 0)),
                                   scaled(1 / sqrt(6), vec3_of(d.x, d.y, -2 * d.z))};
    for (int k = 0; k < FLOWS; k++) {
        flows[k] = add_scaled(stretched[k], -dot(stretched[k], d), d);
    }
}

static flow_equations flow_equations_of(const pose_problem *p, mat3 rotation, float reach) {
    const double *sharpness = sharpness_column((row_table){p->rows.columns, p->rows.stride});
    flow_equations sum = {0};
    for (size_t row = 0, used = 0; row < p->rows.count && used < MOST_FLOW_ROWS; row++) {
        if (!(p->misses[row] < reach && p->weights[row] > 0)) {
            continue;
        }
        const match rays = row_at(p, row);
        const vec3 first = apply(rotation, rays.direction1);
        vec3 flows[FLOWS];
        put_flows(first, flows);
        for (int i = 0; i < FLOWS; i++) {
            const vec3 weighed = scaled(p->weights[row] * sharpness[row], flows[i]);
            sum.pulls[i] += dot(weighed, subtract(rays.direction2, first));
            for (int j = 0; j <= i; j++) {
                sum.normals[packed(i, j)] += dot(weighed, flows[j]);
            }
        }
        used++;
    }
    return sum;
}

void raygem_allow_for_mimicry(const pose_problem *p, const raygem_pose *pose, const final_fit *fit,
                              pose_spread *spread) {
    flow_equations sum = flow_equations_of(p, mat3_at(pose->rotation), 4 * fit->reach);
    /* Both rays add their noise to a flow. What no row sees is known to a radian. */
    const double variance = 2 * spread->variance;
    for (int i = 0; i < FLOWS; i++) {
        sum.normals[packed(i, i)] += variance + 1e-14 * sum.normals[packed(i, i)];
    }
    factor_packed(sum.normals, FLOWS);
    solve_packed(sum.normals, sum.pulls, FLOWS);
    double squared_size = 0;
    for (int i = TURNS; i < FLOWS; i++) {
        double axis[FLOWS] = {0};
        axis[i] = 1;
        squared_size +=
            square(sum.pulls[i]) + variance * fabs(inverse_form(sum.normals, axis, FLOWS));
    }
    for (int i = 0; i < TURNS; i++) {
        spread->covariance.at[i][i] += minimum(MIMICKED_TURN * squared_size, 1);
    }
}
