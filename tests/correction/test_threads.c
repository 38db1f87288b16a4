/* Living with the caller's threads and processes. */
#include <dirent.h>
#include <limits.h>
#include <malloc.h>
#include <sys/wait.h>
#include <unistd.h>

#include "conformance/batch.h"

enum { COUNT = 5000, CALLERS = 3 };

static void check_callers_region(const precision *p) {
    batch expected = noisy_batch(p, COUNT, 1);
    run(&expected, 0);
    batch each[CALLERS];
    raygem_error errors[CALLERS];
#pragma omp parallel for num_threads(CALLERS)
    for (int caller = 0; caller < CALLERS; caller++) {
        each[caller] = copy_of_inputs(&expected, 0, COUNT, 0);
        each[caller].c.options.threads = 2;
        errors[caller] = make_call(&each[caller].c);
    }
    for (int caller = 0; caller < CALLERS; caller++) {
        cr_assert_eq(errors[caller], RAYGEM_OK);
        for (size_t i = 0; i < COUNT; i++) {
            assert_same_result(&expected, i, &each[caller], i);
        }
        free_batch(&each[caller]);
    }
    free_batch(&expected);
}

Test(threads, calls_from_a_callers_region_agree) { in_both_precisions(check_callers_region); }

static void check_fork(const precision *p) {
    batch parent = noisy_batch(p, COUNT, 1);
    parent.c.options.threads = INT_MAX;
    run(&parent, 0);
    batch child = copy_of_inputs(&parent, 0, COUNT, 0);
    const pid_t pid = fork();
    if (pid == 0) {
        alarm(60); /* turns a hang into a failure */
        const int same = make_call(&child.c) == RAYGEM_OK &&
                         memcmp(child.c.arrays[MATRIX], parent.c.arrays[MATRIX],
                                array_bytes(&child.c, MATRIX)) == 0;
        _exit(same ? 0 : 1);
    }
    int status = -1;
    cr_assert_eq(waitpid(pid, &status, 0), pid);
    cr_assert_eq(status, 0);
    free_batch(&parent);
    free_batch(&child);
}

Test(threads, a_child_forked_after_a_threaded_call_finishes) { in_both_precisions(check_fork); }

static int threads_in_process(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    while (tasks != NULL && readdir(tasks) != NULL) {
        count++;
    }
    cr_assert(tasks != NULL && closedir(tasks) == 0);
    return count;
}

static void check_batch_of_one(const precision *p) {
    batch b = noisy_batch(p, 1, 1);
    b.c.options.threads = 2;
    const int threads = threads_in_process();
    const size_t allocated = mallinfo2().uordblks;
    const raygem_error error = make_call(&b.c);
    const size_t allocated_after = mallinfo2().uordblks;
    cr_assert_eq(error, RAYGEM_OK);
    cr_assert_eq(allocated_after, allocated);
    cr_assert_eq(threads_in_process(), threads);
    free_batch(&b);
}

Test(threads, a_batch_of_one_starts_no_thread_and_holds_no_memory) {
    in_both_precisions(check_batch_of_one);
}
