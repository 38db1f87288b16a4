/* Exact inlier counts of many poses, a row a lane.
 *
 * A sieve in 16 bits rules out most vectors of rows under a wrong pose. The others are judged in
 * float, with bounds on the rounding, and only a row that those leave in doubt is decided in
 * double.
 */
#include "row_block.h"

enum {
    POSE_VECTORS = POSES_COUNTED_AT_ONCE / LANE_COUNT,
    GROUP_POSES = 32,
    /* A pose that leaves one row of so many in doubt is cheaper to score in double. */
    ROWS_PER_DOUBT = 16
};

/* Between these, the squares of lengths and of their errors stay normal floats. */
static const float least_reach = 1e-3F, longest_translation = 1e9F;

/* A pose a lane. */
typedef struct pose_vector {
    motion rough;
    lane reach; /* |t| */
} pose_vector;

/* What those poses are to the rows of one block. */
typedef struct pose_view {
    camera_pair pair; /* if the rows share their origins */
    fixed_pairs terms[MOST_SIEVE_TERMS];
} pose_view;

typedef struct counting {
    const stage_rows *rows;
    row_judge *fits_in_double;
    const raygem_pose *poses;
    const pose_vector *vectors;
    size_t count;
    size_t *inliers;
    uint32_t doubts[POSES_COUNTED_AT_ONCE];
} counting;

/* Lane k of each, in all lanes. */
RAYGEM_INLINE lane spread(const lane *a, size_t k) { return splat(number_in(a, k)); }

RAYGEM_INLINE vec3 spread_vec3(const vec3 *v, size_t k) {
    return vec3_of(spread(&v->x, k), spread(&v->y, k), spread(&v->z, k));
}

RAYGEM_INLINE motion spread_motion(const motion *m, size_t k) {
    const mat3 *r = &m->rotation;
    return motion_of(mat3_of(spread_vec3(&r->x, k), spread_vec3(&r->y, k), spread_vec3(&r->z, k)),
                     spread_vec3(&m->translation, k));
}

RAYGEM_INLINE camera_pair spread_pair(const camera_pair *pair, size_t k) {
    return (camera_pair){spread_vec3(&pair->heading, k), spread(&pair->error, k),
                         spread(&pair->margin, k)};
}

static void begin_poses(const raygem_pose *poses, size_t count, pose_vector *p, size_t *inliers) {
    float columns[12][LANE_COUNT];
    for (size_t k = 0; k < LANE_COUNT; k++) {
        const raygem_pose *pose = &poses[k < count ? k : 0];
        RAYGEM_UNROLL
        for (int j = 0; j < 12; j++) {
            columns[j][k] = (float)(j < 9 ? pose->rotation[j] : pose->translation[j - 9]);
        }
    }
    memcpy(&p->rough, columns, sizeof p->rough);
    p->reach = norm_of(p->rough.translation) + least_reach;
    const mat3 rotation = p->rough.rotation;
    const mat3 defect = subtract_mat3(cofactor(rotation), rotation);
    const unsigned suit_float = lanes_set(
        less(inner(defect, defect), splat(most_defect * most_defect)) &
        greater(determinant(rotation), splat(0.5F)) & less(p->reach, splat(longest_translation)));
    for (size_t k = 0; k < count; k++) {
        inliers[k] = suit_float >> k & 1 ? 0 : NOT_COUNTED;
    }
}

RAYGEM_INLINE void describe_poses(raygem_pose_kind kind, int shares_origins, const stage_rows *rows,
                                  const row_block *block, const pose_vector *poses,
                                  pose_view *view) {
    const motion m = poses->rough;
    if (!shares_origins) {
        put_sieve_poses(kind, 0, m, poses->reach, view->terms);
        return;
    }
    const match row = splat_row(table_of(&rows->scoring.rough), block->first);
    view->pair =
        camera_pair_of(crossing_of(kind, m, row).baseline,
                       poses->reach + block->vectors[0].reach[0], splat(block->least_threshold));
    put_sieve_poses(kind, 1, motion_of(m.rotation, view->pair.heading), view->pair.error,
                    view->terms);
}

/* `in_doubt` has a bit a row for each of the candidate vectors. */
static void settle_doubts(counting *job, size_t pose, const row_block *block, uint32_t candidates,
                          const unsigned *in_doubt) {
    for (; candidates != 0; candidates &= candidates - 1) {
        const size_t place = (size_t)__builtin_ctz(candidates);
        for (unsigned left = in_doubt[place]; left != 0; left &= left - 1) {
            if (++job->doubts[pose] > 1 + job->rows->exact.count / ROWS_PER_DOUBT) {
                job->inliers[pose] = NOT_COUNTED;
                return;
            }
            const size_t row = first_row_at(block, place) + (size_t)__builtin_ctz(left);
            job->inliers[pose] += (size_t)job->fits_in_double(job->rows, &job->poses[pose], row);
        }
    }
}

RAYGEM_INLINE void count_for_pose(raygem_pose_kind kind, int shares_origins, const row_block *block,
                                  uint32_t candidates, const pose_view *view, counting *job,
                                  size_t pose) {
    const pose_vector *poses = &job->vectors[pose / LANE_COUNT];
    const size_t k = pose % LANE_COUNT;
    const motion m = spread_motion(&poses->rough, k);
    const lane reach = spread(&poses->reach, k);
    const camera_pair pair = shares_origins ? spread_pair(&view->pair, k) : (camera_pair){0};
    unsigned in_doubt[BLOCK_VECTORS];
    unsigned any_doubt = 0;
    size_t inliers = 0;
    for (uint32_t left = candidates; left != 0; left &= left - 1) {
        const ptrdiff_t place = __builtin_ctz(left);
        const row_vector *vector = &block->vectors[place];
        const rough_answer fit =
            shares_origins
                ? do_rows_of_pair_fit(m.rotation, pair, vector->rows, &vector->limits)
                : do_rows_fit(kind, m, vector->rows, reach + vector->reach, &vector->limits);
        inliers += (size_t)__builtin_popcount(signs_set(fit.surely) & vector->used);
        in_doubt[place] = signs_set(fit.maybe & ~fit.surely) & vector->used;
        any_doubt |= in_doubt[place];
    }
    job->inliers[pose] += inliers;
    if (any_doubt != 0) {
        settle_doubts(job, pose, block, candidates, in_doubt);
    }
}

RAYGEM_INLINE void count_as(raygem_pose_kind kind, int shares_origins, row_block *block,
                            counting *job) {
    describe_rows(kind, shares_origins, job->rows, block);
    /* Each stage runs over all poses of a group, so that none waits for the one before. */
    for (size_t first = 0; first < job->count; first += GROUP_POSES) {
        const size_t used = job->count - first < GROUP_POSES ? job->count - first : GROUP_POSES;
        const pose_vector *vectors = job->vectors + first / LANE_COUNT;
        pose_view views[GROUP_POSES / LANE_COUNT];
        for (size_t i = 0; i * LANE_COUNT < used; i++) {
            describe_poses(kind, shares_origins, job->rows, block, &vectors[i], &views[i]);
        }
        uint32_t candidates[GROUP_POSES];
        for (size_t k = 0; k < used; k++) {
            candidates[k] = sift(kind, shares_origins, block->terms, block->pair_count,
                                 views[k / LANE_COUNT].terms, k % LANE_COUNT);
        }
        uint8_t open[GROUP_POSES]; /* the poses that have any, and are still counted here */
        size_t open_count = 0;
        for (size_t k = 0; k < used; k++) {
            open[open_count] = (uint8_t)k;
            open_count += (candidates[k] != 0) & (job->inliers[first + k] != NOT_COUNTED);
        }
        for (size_t i = 0; i < open_count; i++) {
            const size_t k = open[i];
            count_for_pose(kind, shares_origins, block, candidates[k], &views[k / LANE_COUNT], job,
                           first + k);
        }
    }
}

static void count_in_stretch(row_stretch stretch, counting *job) {
    const raygem_pose_kind kind = job->rows->exact.kind;
    row_block block;
    for (size_t done = 0; done < stretch.count; done += BLOCK_ROWS) {
        block.first = stretch.first + done;
        block.count = stretch.count - done < BLOCK_ROWS ? stretch.count - done : BLOCK_ROWS;
        if (stretch.shares_origins) {
            count_as(RAYGEM_RELATIVE_POSE, 1, &block, job);
        } else if (kind == RAYGEM_RELATIVE_POSE) {
            count_as(RAYGEM_RELATIVE_POSE, 0, &block, job);
        } else if (kind == RAYGEM_ABSOLUTE_POSE) {
            count_as(RAYGEM_ABSOLUTE_POSE, 0, &block, job);
        } else {
            count_as(RAYGEM_POINT_POSE, 0, &block, job);
        }
    }
}

void RAYGEM_ISA_SYMBOL(count_inliers)(const stage_rows *rows, row_judge *fits_in_double,
                                      const raygem_pose *poses, size_t count,
                                      size_t *inlier_counts) {
    pose_vector vectors[POSE_VECTORS];
    for (size_t first = 0; first < count; first += LANE_COUNT) {
        begin_poses(poses + first, lanes_used(first, count), &vectors[first / LANE_COUNT],
                    inlier_counts + first);
    }
    counting job = {rows, fits_in_double, poses, vectors, count, .inliers = inlier_counts};
    const row_stretch *stretches = rows->scoring.stretches;
    for (size_t index = 0; index < rows->scoring.stretch_count;) {
        row_stretch joined = stretches[index++];
        while (index < rows->scoring.stretch_count && stretches[index].continues) {
            joined.count += stretches[index++].count;
        }
        count_in_stretch(joined, &job);
    }
}
