/* One table of options serves a command's parsing and its help. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "base/buffer.h"
#include "table/writer.h"
#include "text/options.h"

typedef enum option_kind {
    OPTION_FLAG,   /* sets a bool */
    OPTION_PATH,   /* a const char * */
    OPTION_NAME,   /* the same, for what is no path */
    OPTION_CHOICE, /* an enum: the word's position in `argument`, "first|second" */
    OPTION_INT,    /* an int from 0 up */
    OPTION_COUNT,  /* a uint64_t */
    OPTION_REAL    /* a finite double from 0 up */
} option_kind;

typedef struct command_option {
    const char *name;
    char letter;
    option_kind kind;
    void *value;
    const char *argument, *help;
} command_option;

typedef struct command_syntax {
    const char *synopsis, *description;
    const command_option *options;
    size_t option_count;
    const char *operand; /* its name; NULL if the command takes none */
    bool takes_many;
} command_syntax;

typedef struct operands {
    char **items;
    size_t count;
} operands;

/* False if the command is over: its help was asked for, or its usage is wrong. That has then been
 * printed, and `code` is set. */
bool parse_arguments(const command_syntax *syntax, int argc, char **argv, operands *rest,
                     exit_code *code);

/* Options that several commands share. */
command_option output_option(const char **path);
command_option format_option(output_format *format);
command_option backend_option(raygem_backend *backend);
command_option threads_option(int *threads);
command_option decimal_option(decimal_choice *decimal);
command_option header_option(header_choice *header);
command_option quiet_option(bool *quiet);

#endif
