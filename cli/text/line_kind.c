#include "text/line_kind.h"

#include <strings.h>

#include "base/buffer.h"
#include "text/fields.h"

#define DIVIDERS SEPARATORS "\"\n\v\f\x1a"

static const char *skip_spaces(const char *at) {
    while (is_space(*at)) {
        at++;
    }
    return at;
}

bool is_blank(span line) {
    return !is_digit(*line.begin) && strspn(line.begin, DIVIDERS) == length_of(line);
}

const char *comment_text(span line) {
    const char *at = skip_spaces(line.begin);
    at += *at == '"'; /* a spreadsheet quotes a comment that holds its separator */
    return starts_comment(at) ? at + strspn(at, "#%/") : NULL;
}

bool is_code_fence(span line) { return strncmp(skip_spaces(line.begin), "```", 3) == 0; }

static bool is_number(span token) {
    number parsed;
    return parse_number(token.begin, token.end, true, &parsed) == token.end;
}

static bool marks_missing_value(span token) {
    static const char *const marks[] = {"na", "n/a", "<na>", "null", "none", "missing", "?"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (length_of(token) == strlen(marks[i]) &&
            strncasecmp(token.begin, marks[i], length_of(token)) == 0) {
            return true;
        }
    }
    return length_of(token) > 1 && *token.begin == '#' && !is_digit(token.begin[1]);
}

bool resembles_number(span token) {
    const char *at = token.begin;
    while (at < token.end && strchr("+-.([{'$~<>=", *at) != NULL) {
        at++;
    }
    return (at < token.end && is_digit(*at)) || is_number(token) || marks_missing_value(token);
}

static bool is_date_or_time(span token) {
    size_t marks = 0;
    for (const char *at = token.begin + 1; at + 1 < token.end; at++) {
        if (is_digit(at[-1]) && is_digit(at[1])) {
            marks += *at == ':' ? 2 : strchr("-./", *at) != NULL;
        }
    }
    return marks >= 2;
}

bool resembles_data(span line, size_t width) {
    size_t tokens = 0;
    size_t numbers = 0;
    size_t near_numbers = 0;
    for (const char *at = line.begin; *(at += strspn(at, DIVIDERS)) != '\0';) {
        if (starts_comment(at) && tokens > 0 && is_space(at[-1])) {
            break;
        }
        const span token = {at, at + strcspn(at, DIVIDERS)};
        tokens++;
        numbers += is_number(token);
        near_numbers += resembles_number(token) && !is_date_or_time(token);
        at = token.end;
    }
    const bool mostly_numbers = 2 * near_numbers > tokens && 2 * near_numbers >= width;
    return (tokens > 0 && numbers == tokens) || mostly_numbers;
}

bool is_display_caption(span line) {
    const char *at = skip_spaces(line.begin);
    if (strncmp(at, "Column", 6) == 0) {
        return is_digit(*skip_spaces(at + 6 + (at[6] == 's'))) && strpbrk(at, ",;\t") == NULL &&
               strstr(at + 1, "Column") == NULL;
    }
    number factor;
    at = parse_number(at, line.end, false, &factor);
    return at != NULL && *skip_spaces(at) == '*';
}

/* Three numbers, so that "Out[3]:" and "[2024-01-05]" do not count. */
static bool numbers_follow(const char *at, const char *end) {
    number parsed;
    for (int i = 0; i < 3 && at != NULL; i++) {
        at += strspn(at, ", \t");
        if (i > 0 && *at == '\0') {
            return true;
        }
        at = parse_number(at, end, false, &parsed);
        at = at != NULL && (*at == ',' || *at == '\0' || is_space(*at)) ? at : NULL;
    }
    return at != NULL;
}

const char *find_array_start(span line) {
    const char *first = skip_spaces(line.begin);
    if (is_digit(first[strspn(first, "+-.")])) {
        return NULL; /* any brackets are in a row's comment or note */
    }
    for (const char *at = line.begin; (at = strchr(at, '[')) != NULL;) {
        const char *content = at + strspn(at, "[ \t");
        const bool nested = memchr(at + 1, '[', (size_t)(content - at - 1)) != NULL;
        if (*content == '\0' || nested || numbers_follow(content, line.end)) {
            return at;
        }
        at = content;
    }
    return NULL;
}
