#include "commands/arguments.h"

#include <errno.h>
#include <getopt.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "numbers/parse.h"

/* getopt_long gives a letter for a short option, and this plus its index for a long one. */
enum { FIRST_LONG_CODE = 256, MOST_OPTIONS = 20 };

static bool refuse_value(const command_option *option, const char *text, const char *expected) {
    return FAIL_USAGE("--%s takes %s, not \"%s\"", option->name, expected, text);
}

static bool set_choice(const command_option *option, const char *text) {
    const char *word = option->argument;
    for (int position = 0; *word != '\0'; position++) {
        const size_t length = strcspn(word, "|");
        if (length == strlen(text) && strncmp(word, text, length) == 0) {
            memcpy(option->value, &position, sizeof position);
            return true;
        }
        word += length + (word[length] == '|');
    }
    return refuse_value(option, text, option->argument);
}

static bool parse_real(const char *text, double *value) {
    const char *end = text + strlen(text);
    number parsed = {0};
    const bool whole_text = parse_number(text, end, false, &parsed) == end;
    *value = parsed.value;
    return whole_text && isfinite(*value) && *value >= 0;
}

/* Also in the form 1e6. */
static bool parse_count(const char *text, uint64_t *count) {
    char *end;
    errno = 0;
    *count = strtoull(text, &end, 10);
    if (is_digit(*text) && *end == '\0') {
        return errno == 0;
    }
    double real;
    if (!parse_real(text, &real) || real != floor(real) || real > 0x1p53) {
        return false;
    }
    *count = (uint64_t)real;
    return true;
}

static bool set_option(const command_option *option, const char *text) {
    uint64_t count;
    switch (option->kind) {
    case OPTION_FLAG:
        *(bool *)option->value = true;
        return true;
    case OPTION_PATH:
    case OPTION_NAME:
        *(const char **)option->value = text;
        return *text != '\0' ||
               refuse_value(option, text, option->kind == OPTION_PATH ? "a path" : "a name");
    case OPTION_CHOICE:
        return set_choice(option, text);
    case OPTION_INT:
        if (!parse_count(text, &count) || count > INT_MAX) {
            return refuse_value(option, text, "a whole number from 0 to 2147483647");
        }
        *(int *)option->value = (int)count;
        return true;
    case OPTION_COUNT:
        return parse_count(text, option->value) ||
               refuse_value(option, text, "a whole number from 0 up");
    default:
        return parse_real(text, option->value) || refuse_value(option, text, "a number from 0 up");
    }
}

static void print_option(const command_option *option) {
    char letter[] = {'-', option->letter, ',', '\0'};
    char usage[64];
    snprintf(usage, sizeof usage, "%s %s", option->name, option->argument ? option->argument : "");
    printf("  %3s --%-29s %s\n", option->letter != '\0' ? letter : "", usage, option->help);
}

static void print_help(const char *command, const command_syntax *syntax) {
    printf("Usage: raygem %s%s\n\n%s\n\nOptions:\n", command, syntax->synopsis,
           syntax->description);
    for (size_t i = 0; i < syntax->option_count; i++) {
        print_option(&syntax->options[i]);
    }
    print_option(&(command_option){.name = "help", .letter = 'h', .help = "show this help"});
}

static const command_option *option_with_code(const command_syntax *syntax, int code) {
    for (size_t i = 0; i < syntax->option_count; i++) {
        if (code == FIRST_LONG_CODE + (int)i || code == syntax->options[i].letter) {
            return &syntax->options[i];
        }
    }
    return NULL;
}

static bool apply_code(const command_syntax *syntax, int code, char **argv) {
    const command_option *option = option_with_code(syntax, code);
    if (option != NULL) {
        return set_option(option, optarg);
    }
    if (code == ':') {
        return FAIL_USAGE("%s needs a value", argv[optind - 1]);
    }
    const char letter[] = {'-', (char)optopt, '\0'};
    return FAIL_USAGE("unknown option %s; see raygem %s --help",
                      optopt > 0 && optopt < FIRST_LONG_CODE ? letter : argv[optind - 1], argv[0]);
}

static step parse_options(const command_syntax *syntax, int argc, char **argv) {
    struct option names[MOST_OPTIONS + 2] = {{"help", no_argument, NULL, 'h'}};
    char letters[2 * MOST_OPTIONS + 3] = ":h";
    for (size_t i = 0; i < syntax->option_count && i < MOST_OPTIONS; i++) {
        const command_option *option = &syntax->options[i];
        const bool has_value = option->kind != OPTION_FLAG;
        names[i + 1] = (struct option){option->name, has_value, NULL, FIRST_LONG_CODE + (int)i};
        if (option->letter != '\0') {
            sprintf(letters + strlen(letters), "%c%s", option->letter, has_value ? ":" : "");
        }
    }
    for (int code; (code = getopt_long(argc, argv, letters, names, NULL)) != -1;) {
        if (code == 'h') {
            print_help(argv[0], syntax);
            return STEP_END;
        }
        if (!apply_code(syntax, code, argv)) {
            return STEP_FAILED;
        }
    }
    return STEP_OK;
}

static bool check_operands(const char *command, const command_syntax *syntax, operands rest) {
    const size_t least = syntax->operand != NULL;
    if (rest.count < least) {
        return FAIL_USAGE("%s is missing (- is standard input); see raygem %s --help",
                          syntax->operand, command);
    }
    return rest.count == least || syntax->takes_many ||
           FAIL_USAGE("unexpected argument \"%s\"; see raygem %s --help", rest.items[least],
                      command);
}

bool parse_arguments(const command_syntax *syntax, int argc, char **argv, operands *rest,
                     exit_code *code) {
    const step outcome = parse_options(syntax, argc, argv);
    *rest = (operands){argv + optind, (size_t)(argc - optind)};
    const bool proceed = outcome == STEP_OK && check_operands(argv[0], syntax, *rest);
    *code = conclude(proceed || outcome == STEP_END);
    return proceed;
}
