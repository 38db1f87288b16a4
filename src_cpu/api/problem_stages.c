/* The stages of a prepared problem: checks, the change of frames, and the choice of a back end. */
#include "machine/team.h"
#include "pose/allocate.h"
#include "problem.h"
#include "sized_struct.h"

static const raygem_stage_options defaults = {.struct_size = sizeof defaults};

void raygem_init_stage_options(raygem_stage_options *options, size_t struct_size) {
    raygem_write_sized(options, struct_size, &defaults);
}

/* `run` receives the problem's options, with the call's own way to stop. */
static raygem_error begin_stage(const raygem_problem *problem, const raygem_stage_options *given,
                                raygem_pose_options *run) {
    if (problem == NULL) {
        return bad_argument("problem is NULL");
    }
    raygem_stage_options options = defaults;
    const size_t least_size = RAYGEM_SIZE_THROUGH(raygem_stage_options, context);
    const raygem_error error =
        given ? raygem_read_sized(&options, given, least_size, "options") : RAYGEM_OK;
    *run = problem->call.options;
    run->backend = RAYGEM_BACKEND_CPU;
    run->should_stop = options.should_stop;
    run->context = options.context;
    if (error == RAYGEM_OK && options.memory != RAYGEM_MEMORY_HOST) {
        return options.memory == RAYGEM_MEMORY_DEVICE
                   ? raygem_fail(RAYGEM_ERROR_UNAVAILABLE, "this stage takes host arrays only")
                   : bad_argument("options.memory is not a raygem_memory");
    }
    return error;
}

static raygem_error check_samples(const raygem_problem *problem, const size_t *samples,
                                  size_t sample_size, size_t sample_count,
                                  const raygem_pose *poses) {
    if (sample_count > 0 && (samples == NULL || poses == NULL)) {
        return bad_argument(samples == NULL ? "samples is NULL" : "poses is NULL");
    }
    if (sample_count > PTRDIFF_MAX / sizeof *samples / sample_size) {
        return bad_argument("sample_count is more than memory can hold");
    }
    for (size_t i = 0; i < sample_count * sample_size; i++) {
        if (samples[i] >= problem->rows.count) {
            return raygem_fail(RAYGEM_ERROR_ARGUMENT, "sample %zu names row %zu of %zu rows",
                               i / sample_size, samples[i], problem->rows.count);
        }
    }
    return RAYGEM_OK;
}

static void to_callers_frames(const raygem_problem *problem, raygem_pose *poses, size_t count) {
    for (size_t i = 0; i < count; i++) {
        poses[i] = raygem_to_callers_frames(&problem->rows.frames, &poses[i]);
    }
}

raygem_error raygem_problem_minimal_poses(const raygem_problem *problem, const size_t *samples,
                                          size_t sample_count, const raygem_stage_options *options,
                                          raygem_pose *poses, size_t *sample_of_pose,
                                          size_t *pose_count) {
    if (pose_count == NULL) {
        return bad_argument("pose_count is NULL");
    }
    *pose_count = 0;
    raygem_pose_options run;
    raygem_error error = begin_stage(problem, options, &run);
    if (error == RAYGEM_OK) {
        const size_t size = minimal_sample_size(problem->call.kind->id);
        error = check_samples(problem, samples, size, sample_count, poses);
    }
    if (error != RAYGEM_OK || sample_count == 0) {
        return error;
    }
    error = raygem_cpu_minimal_poses(&problem->stage, &run, samples, sample_count, poses,
                                     sample_of_pose, pose_count);
    to_callers_frames(problem, poses, *pose_count);
    return error;
}

raygem_error raygem_problem_linear_poses(const raygem_problem *problem, const size_t *samples,
                                         size_t sample_size, size_t sample_count,
                                         const raygem_stage_options *options, raygem_pose *poses) {
    raygem_pose_options run;
    raygem_error error = begin_stage(problem, options, &run);
    if (error != RAYGEM_OK) {
        return error;
    }
    const size_t least =
        problem->call.kind->id == RAYGEM_POINT_POSE ? 6 : RAYGEM_LINEAR_SAMPLE_SIZE;
    if (sample_size < least) {
        return raygem_fail(RAYGEM_ERROR_ARGUMENT, "sample_size is %zu, but must be %zu or more",
                           sample_size, least);
    }
    error = check_samples(problem, samples, sample_size, sample_count, poses);
    if (error != RAYGEM_OK || sample_count == 0) {
        return error;
    }
    guarded_state *state = problem->guarded;
    if (state->session == NULL) {
        error = raygem_cpu_linear_poses(&problem->stage, &run, samples, sample_size, sample_count,
                                        poses);
    } else if ((error = poll_caller(&run)) == RAYGEM_OK) {
        pthread_mutex_lock(&state->lock);
        error = problem->call.backend->linear(state->session, samples, sample_size, sample_count,
                                              poses);
        pthread_mutex_unlock(&state->lock);
    }
    to_callers_frames(problem, poses, error == RAYGEM_OK ? sample_count : 0);
    return error;
}

static raygem_error score_piece(const raygem_problem *problem, const raygem_pose_options *run,
                                const raygem_pose *poses, size_t count, size_t *inlier_counts,
                                double *costs) {
    guarded_state *state = problem->guarded;
    if (state->session == NULL) {
        return raygem_cpu_score_poses(&problem->stage, run, poses, count, inlier_counts, costs);
    }
    raygem_error error = poll_caller(run);
    if (error == RAYGEM_OK) {
        pthread_mutex_lock(&state->lock);
        error = problem->call.backend->score(state->session, poses, count, inlier_counts, costs);
        pthread_mutex_unlock(&state->lock);
    }
    return error;
}

/* The poses change frames a piece at a time, which bounds the memory that takes. */
static raygem_error score_in_pieces(const raygem_problem *problem, const raygem_pose_options *run,
                                    const raygem_pose *poses, size_t pose_count,
                                    size_t *inlier_counts, double *costs) {
    enum { FEW = 16, LARGEST_PIECE = 65536 };
    raygem_pose few[FEW];
    const size_t piece = share_from(0, pose_count, LARGEST_PIECE);
    raygem_pose *working = piece <= FEW ? few : malloc(piece * sizeof *working);
    raygem_error error = working ? RAYGEM_OK : out_of_memory(problem->rows.count);
    for (size_t first = 0; first < pose_count && error == RAYGEM_OK; first += piece) {
        const size_t count = share_from(first, pose_count, piece);
        for (size_t i = 0; i < count; i++) {
            working[i] = raygem_to_working_frames(&problem->rows.frames, &poses[first + i]);
        }
        error =
            score_piece(problem, run, working, count, inlier_counts ? inlier_counts + first : NULL,
                        costs ? costs + first : NULL);
    }
    if (working != few) {
        free(working);
    }
    return error;
}

raygem_error raygem_problem_score_poses(const raygem_problem *problem, const raygem_pose *poses,
                                        size_t pose_count, const raygem_stage_options *options,
                                        size_t *inlier_counts, double *costs) {
    if (pose_count > 0 && poses == NULL) {
        return bad_argument("poses is NULL");
    }
    raygem_pose_options run;
    const raygem_error error = begin_stage(problem, options, &run);
    if (error != RAYGEM_OK) {
        return error;
    }
    if (problem->rows.count > 0) {
        return score_in_pieces(problem, &run, poses, pose_count, inlier_counts, costs);
    }
    for (size_t i = 0; i < pose_count; i++) {
        if (inlier_counts != NULL) {
            inlier_counts[i] = 0;
        }
        if (costs != NULL) {
            costs[i] = 0;
        }
    }
    return RAYGEM_OK;
}

raygem_error raygem_problem_misses(const raygem_problem *problem, const raygem_pose *pose,
                                   double *misses_rad, uint8_t *inlier_mask) {
    if (problem == NULL || pose == NULL) {
        return bad_argument(problem == NULL ? "problem is NULL" : "pose is NULL");
    }
    if (problem->rows.count == 0) {
        return RAYGEM_OK;
    }
    const raygem_pose working = raygem_to_working_frames(&problem->rows.frames, pose);
    return raygem_cpu_misses(&problem->stage, &working, misses_rad, inlier_mask);
}
