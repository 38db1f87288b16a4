/* An output appears whole or not at all. */
#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "tables.h"

/* Its script may use an input of several batches, a good output, and an output to protect. */
static void set_up(void) {
    enter_sandbox();
    RUN("raygem generate -n 5000 >in; raygem correct in -o ../good; echo old >out");
}

TestSuite(safe_output, .init = set_up, .fini = leave_sandbox);

/* With drafts that have no name, and with those that have one. */
static const char *const programs[] = {"raygem", "env NO_TMPFILE=1 raygem_faulty"};

static void expect_unharmed(void) {
    RUN("test \"$(cat out)\" = old");
    expect_files("in out");
}

Test(safe_output, a_bad_row_harms_nothing) {
    RUN("echo 1 2 3 >>in; cp in ../copy");
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        expect_exit(1, "%s correct in -o out --report new.csv", programs[i]);
        expect_in(complained.bytes, "in: line 5001:");
        expect_exit(1, "%s correct in -o new.npy --report out", programs[i]);
        expect_exit(1, "%s correct in -o in", programs[i]);
        RUN("cmp in ../copy");
        expect_unharmed();
    }
}

Test(safe_output, a_full_disk_harms_nothing) {
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        expect_exit(1, "ulimit -f 1000; %s correct in -o out", programs[i]);
        expect_in(complained.bytes, "out: cannot write: File too large");
        expect_exit(1, "%s correct in -o out --report - >/dev/full", programs[i]);
        expect_in(complained.bytes, "No space left");
        expect_exit(1, "%s correct in --report out >/dev/full", programs[i]);
        expect_unharmed();
    }
    expect_exit(1, "raygem info >/dev/full");
}

Test(safe_output, the_report_and_the_output_fail_together) {
    expect_exit(1, "raygem correct in -o out --report absent/report.csv");
    expect_exit(1, "raygem correct in -o absent/out --report out");
    expect_exit(1, "BUSY_FILE=busy raygem_faulty correct in -o out --report busy");
    expect_exit(1, "BUSY_FILE=out raygem_faulty correct in -o out --report new.csv");
    expect_unharmed();
    expect_exit(1, "BUSY_FILE=busy raygem_faulty correct in -o busy --report out");
    expect_in(complained.bytes, "busy: cannot replace");
    expect_unharmed();
    RUN("raygem correct in -o new --report out; cmp new ../good; grep -c certified out");
    cr_assert_str_eq(printed.bytes, "5000\n");
    expect_files("in new out");
}

/* The feeder has written more than a pipe holds, so the command is in mid-run, awaiting more. */
static void interrupt(const char *program, int signal_number) {
    expect_exit(128 + signal_number,
                "rm -f ../feed; mkfifo ../feed; { cat in; kill -%d $$; } >../feed &\n"
                "exec %s correct ../feed -o out --report new.csv 3<>../feed",
                signal_number, program);
    expect_unharmed();
}

Test(safe_output, a_signal_harms_nothing) {
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        interrupt(programs[i], SIGINT);
        interrupt(programs[i], SIGTERM);
        interrupt(programs[i], SIGHUP);
    }
}

Test(safe_output, even_sigkill_leaves_nothing) {
    const int nameless = open(".", O_TMPFILE | O_WRONLY, S_IRUSR);
    if (nameless < 0) {
        cr_skip_test("this file system has no nameless files");
    }
    close(nameless);
    interrupt("raygem", SIGKILL);
}

Test(safe_output, a_closed_pipe_ends_the_run) {
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        RUN("{ %s correct in --report out || echo status $? >&2; } | head -n 1", programs[i]);
        cr_assert_str_eq(complained.bytes, "status 141\n");
        expect_unharmed();
    }
    RUN("trap '' PIPE; { raygem correct in || echo status $? >&2; } | head -n 1");
    expect_in(complained.bytes, "Broken pipe\nstatus 1\n");
}

Test(safe_output, closed_streams_do_not_leak_into_files) {
    RUN("raygem correct in -o out 2>&- >&- <&-; cmp out ../good");
    expect_exit(1, "raygem correct in >&-");
}

Test(safe_output, the_output_may_be_the_input) {
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        RUN("cp in a; %s correct a -o ./a; cmp a ../good", programs[i]);
        RUN("cp in a; %s correct - -o a <a; cmp a ../good", programs[i]);
        expect_files("a in out");
    }
}

Test(safe_output, outputs_that_would_destroy_data_are_refused) {
    RUN("cp in ../copy; ln -s out ../link");
    expect_exit(2, "raygem correct in >>in");
    expect_exit(2, "raygem correct in -o out --report in");
    expect_exit(2, "raygem correct in -o new --report ../work/new");
    expect_exit(2, "raygem correct in --report -");
    RUN("cmp in ../copy");
    expect_unharmed();
}

Test(safe_output, links_are_followed) {
    RUN("mkdir folder; ln -s ../out folder/link; ln -s folder/link outer; ln -s new dangling;"
        "raygem correct in -o outer; test -L outer; test -L folder/link; cmp out ../good;"
        "raygem correct in -o dangling; test -L dangling; cmp new ../good");
    expect_exit(1, "ln -s loop loop; raygem correct in -o loop");
    expect_exit(1, "raygem correct in -o folder");
    expect_in(complained.bytes, "Is a directory");
}

Test(safe_output, pipes_and_descriptors_are_written_to_not_replaced) {
    RUN("mkfifo fifo; cmp fifo ../good & raygem correct in -o fifo; wait $!; test -p fifo");
    RUN("raygem correct in -o /dev/fd/3 3>>out; tail -n +2 out | cmp - ../good");
    RUN("raygem correct in -o /dev/stdout | cmp - ../good");
}

Test(safe_output, permissions_are_kept) {
    for (size_t i = 0; i < COUNT_OF(programs); i++) {
        RUN("umask 027; chmod 604 out; rm -f new; %s correct in -o out --report new;"
            "stat -c %%a out new",
            programs[i]);
        cr_assert_str_eq(printed.bytes, "604\n640\n");
    }
    if (geteuid() == 0) {
        RUN("chown 12:34 out; raygem correct in -o out; test $(stat -c %%u:%%g out) = 12:34");
    } else {
        expect_exit(1, "chmod 444 out; raygem correct in -o out");
    }
}
