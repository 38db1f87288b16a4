#include "pipeline.h"

#include "finish/reframe.h"
#include "finish/report.h"
#include "machine/team.h"
#include "refine.h"
#include "scalar.h"
#include "search/candidates.h"
#include "search/still.h"

static raygem_error prepare_rows(const pose_call *call, const pose_input *input, pose_job *job) {
    *job = (pose_job){.input = *input, .search.hunt = NO_HUNT};
    const size_t invalid_row = first_invalid_row(call, input->rows, input->row_count);
    if (invalid_row < input->row_count) {
        job->invalid_row = invalid_row;
        job->refusal = RAYGEM_POSE_INVALID_ROW;
        return RAYGEM_OK;
    }
    const pose_problem *p = &job->problem;
    const raygem_error error = raygem_open_problem(call, input, &job->problem);
    if (error != RAYGEM_OK || p->order.count < FEWEST_ROWS) {
        job->refusal = RAYGEM_POSE_TOO_FEW_ROWS;
    } else if (p->kind->is_degenerate != NULL && p->kind->is_degenerate(p)) {
        job->refusal = RAYGEM_POSE_DEGENERATE_LINES;
    } else if (p->fewest_inliers > input->row_count) {
        job->refusal = RAYGEM_POSE_NO_CONSENSUS;
    }
    return error;
}

static raygem_pose first_pose_of(const pose_job *job) {
    raygem_pose upright = *job->input.first_pose;
    put_mat3(upright.rotation, nearest_rotation(mat3_at(upright.rotation)));
    return raygem_to_working_frames(&job->problem.rows.frames, &upright);
}

raygem_error raygem_prepare_job(const pose_call *call, const pose_input *input, pose_job *job) {
    const raygem_error error = prepare_rows(call, input, job);
    if (job->refusal != RAYGEM_POSE_OK) {
        return error;
    }
    if (input->first_pose == NULL) {
        return raygem_open_search(&job->problem, NULL, &job->search);
    }
    const raygem_pose first = first_pose_of(job);
    return raygem_open_search(&job->problem, &first, &job->search);
}

static raygem_error run_search(search *s, const raygem_pose_options *polled) {
    raygem_error error = RAYGEM_OK;
    for (size_t round = 1; error == RAYGEM_OK && raygem_samples_wanted(s) > 0; round++) {
        raygem_advance_search(s);
        error = round % ROUNDS_BETWEEN_POLLS == 0 ? poll_caller(polled) : RAYGEM_OK;
    }
    return error;
}

static verdict judge_candidates(pose_problem *p, shortlist *found) {
    raygem_centre_on_inliers(p, found);
    raygem_set_overlay_aside(p, found);
    if (found->entries[0].gain > 0) {
        raygem_add_lookalikes(p, found);
    }
    const verdict v = raygem_diagnose(p, found);
    if (!v.is_overtaken) {
        return v;
    }
    const double gain = found->entries[0].gain;
    *found = (shortlist){{{v.other, gain, 1}, {v.pose, gain, 1}}};
    measure_misses(p, &p->fast, &v.other, p->misses);
    return raygem_diagnose(p, found);
}

static int is_partial(raygem_pose_status status) {
    return status != RAYGEM_POSE_OK && status != RAYGEM_POSE_NO_CONSENSUS;
}

/* A pose that is only partly fixed is judged again if a hunt for the rest finds a better one. */
static raygem_error complete(search *s, const raygem_pose_options *polled, verdict *v) {
    pose_problem *p = s->problem;
    const contender before = s->found.entries[0];
    if (!is_partial(v->status) || before.gain == 0) {
        return RAYGEM_OK;
    }
    p->kind->begin_completion(s, &before.pose);
    const raygem_error error = run_search(s, polled);
    if (s->found.entries[0].gain > before.gain + 1) {
        *v = judge_candidates(p, &s->found);
    } else if (v->status <= RAYGEM_POSE_NO_MOTION) {
        measure_misses(p, &p->exact, &v->pose, p->misses);
    }
    return error;
}

static void report(const pose_job *job, const verdict *v, raygem_pose_result *result,
                   uint8_t *inlier_mask) {
    raygem_report(&job->problem, v, job->input.row_count, result, inlier_mask);
    result->iterations = job->search.iterations;
    result->invalid_row = job->invalid_row;
}

raygem_error raygem_finish_job(pose_job *job, const raygem_pose_options *polled,
                               raygem_pose_result *result, uint8_t *inlier_mask) {
    verdict v = {.status = job->refusal};
    raygem_error error = run_search(&job->search, polled);
    if (error == RAYGEM_OK && job->refusal == RAYGEM_POSE_OK) {
        v = judge_candidates(&job->problem, &job->search.found);
        error = complete(&job->search, polled, &v);
    }
    if (error == RAYGEM_OK) {
        report(job, &v, result, inlier_mask);
    }
    return error;
}

void raygem_close_job(pose_job *job) {
    raygem_close_search(&job->search);
    raygem_close_problem(&job->problem);
}

raygem_error raygem_estimate_pose(const pose_call *call, const pose_input *input,
                                  raygem_pose_result *result, uint8_t *inlier_mask) {
    pose_job job;
    raygem_error error = raygem_prepare_job(call, input, &job);
    error =
        error != RAYGEM_OK ? error : raygem_finish_job(&job, &call->options, result, inlier_mask);
    raygem_close_job(&job);
    return error;
}

/* The caller's pose stays the first, however well its lookalikes fit. */
static verdict judge_start(pose_problem *p, raygem_pose start) {
    shortlist found = {{{start, 0, 0}}};
    raygem_centre_on_inliers(p, &found);
    start = found.entries[0].pose;
    raygem_list_pose(p, &start, raygem_optimise_from_afar(p, &start).gain, &found);
    measure_misses(p, &p->fast, &start, p->misses);
    raygem_find_still_rows(p, weight_within(p, p->evidence, p->misses, 1));
    raygem_set_overlay_aside(p, &found);
    start = found.entries[0].pose;
    if (found.entries[0].gain > 0) {
        raygem_add_lookalikes(p, &found);
    }
    for (size_t k = 1; k < SHORTLIST_SIZE && !raygem_are_alike(p, &start, &found.entries[0].pose);
         k++) {
        const contender first = found.entries[0];
        if (raygem_are_alike(p, &start, &found.entries[k].pose)) {
            found.entries[0] = found.entries[k];
            found.entries[k] = first;
        }
    }
    measure_misses(p, &p->fast, &found.entries[0].pose, p->misses);
    return raygem_diagnose(p, &found);
}

raygem_error raygem_refine_first_pose(const pose_call *call, const pose_input *input,
                                      raygem_pose_result *result, uint8_t *inlier_mask) {
    pose_job job;
    const raygem_error error = prepare_rows(call, input, &job);
    if (error == RAYGEM_OK) {
        const verdict v = job.refusal == RAYGEM_POSE_OK
                              ? judge_start(&job.problem, first_pose_of(&job))
                              : (verdict){.status = job.refusal};
        report(&job, &v, result, inlier_mask);
    }
    raygem_close_job(&job);
    return error;
}
