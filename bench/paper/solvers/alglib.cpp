// The constrained form by sequential quadratic programming: ALGLIB's MinNLC.
#include <algorithm>

#include <optimization.h>

#include "constrained.h"

namespace {

// The objective comes first, then the quadratic constraints.
void evaluate(const alglib::real_1d_array &x, alglib::real_1d_array &values,
              alglib::real_2d_array &jacobian, void *task) {
    double constraints[CONSTRAINTS];
    double slopes[CONSTRAINTS * UNKNOWNS];
    values[0] = evaluate_objective(static_cast<problem *>(task), x.getcontent(), jacobian[0]);
    evaluate_constraints(x.getcontent(), constraints);
    dense_jacobian(x.getcontent(), slopes);
    for (int row = 0; row < QUADRATIC_CONSTRAINTS; row++) {
        values[row + 1] = constraints[row];
        std::copy_n(slopes + UNKNOWNS * row, UNKNOWNS, jacobian[row + 1]);
    }
}

// ALGLIB is told which constraints are linear, as rows of coefficients with a right-hand side.
void set_linear_constraints(alglib::minnlcstate &state, const double *anywhere) {
    double slopes[CONSTRAINTS * UNKNOWNS];
    dense_jacobian(anywhere, slopes);
    alglib::real_2d_array rows;
    alglib::integer_1d_array senses;
    rows.setlength(LINEAR_CONSTRAINTS, UNKNOWNS + 1);
    senses.setlength(LINEAR_CONSTRAINTS);
    for (int row = 0; row < LINEAR_CONSTRAINTS; row++) {
        std::copy_n(slopes + UNKNOWNS * (QUADRATIC_CONSTRAINTS + row), UNKNOWNS, rows[row]);
        rows[row][UNKNOWNS] = 0;
        senses[row] = 0;
    }
    alglib::minnlcsetlc(state, rows, senses);
}

void *open_alglib(solver_settings settings) {
    const double zeros[UNKNOWNS] = {};
    alglib::real_1d_array x;
    x.setcontent(UNKNOWNS, zeros);
    auto *state = new alglib::minnlcstate;
    alglib::minnlccreate(x, *state);
    alglib::minnlcsetalgosqp(*state);
    alglib::minnlcsetcond(*state, settings.tolerance, ITERATION_CAP);
    alglib::minnlcsetnlc(*state, QUADRATIC_CONSTRAINTS, 0);
    set_linear_constraints(*state, zeros);
    return state;
}

solution solve(void *context, const problem *task) {
    const int too_many_iterations = 5;
    auto &state = *static_cast<alglib::minnlcstate *>(context);
    problem copy = *task;
    alglib::real_1d_array x;
    alglib::minnlcreport report;
    x.setcontent(UNKNOWNS, task->start);
    alglib::minnlcrestartfrom(state, x);
    alglib::minnlcoptimize(state, evaluate, nullptr, &copy);
    alglib::minnlcresultsbuf(state, x, report);

    solution result;
    std::copy_n(x.getcontent(), UNKNOWNS, result.matrix);
    result.iterations = static_cast<int>(report.iterationscount);
    result.converged = report.terminationtype > 0 && report.terminationtype != too_many_iterations;
    return result;
}

void close_alglib(void *state) { delete static_cast<alglib::minnlcstate *>(state); }

} // namespace

const solver sqp_solver = {"sqp", open_alglib, solve, close_alglib};
