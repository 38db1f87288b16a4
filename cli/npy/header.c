#include "npy/header.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "numbers/parse.h"

enum { MAGIC_SIZE = sizeof NPY_MAGIC - 1, LONGEST_HEADER = 1 << 20 };

/* The header is a Python dictionary. Each take_ function moves past what it names, if it is next.
 */
static bool take(const char **at, const char *token) {
    *at += strspn(*at, " \t\r\n");
    const bool found = strncmp(*at, token, strlen(token)) == 0;
    *at += found ? strlen(token) : 0;
    return found;
}

static bool take_string(const char **at, excerpt *content) {
    if (!take(at, "'") && !take(at, "\"")) {
        return false;
    }
    const char *end = strchr(*at, (*at)[-1]);
    if (end == NULL) {
        return false;
    }
    *content = excerpt_of(*at, end);
    *at = end + 1;
    return true;
}

static bool take_truth(const char **at, bool *truth) {
    *truth = take(at, "True");
    return *truth || take(at, "False");
}

static bool take_shape(const char **at, npy_shape *shape) {
    if (!take(at, "(")) {
        return false;
    }
    for (shape->rank = 0; !take(at, ")");) {
        if (!is_digit(**at) || shape->rank == NPY_MOST_AXES) {
            return false;
        }
        char *end;
        shape->axes[shape->rank++] = strtoull(*at, &end, 10);
        *at = end + (*end == 'L'); /* Python 2's long integers */
        if (!take(at, ",")) {
            return take(at, ")");
        }
    }
    return true;
}

/* Returns what is wrong, or NULL. */
static const char *parse_dictionary(const char *at, npy_header *header, excerpt *type) {
    bool has_type = false;
    bool has_order = false;
    bool has_shape = false;
    if (!take(&at, "{")) {
        return "it is not a dictionary";
    }
    for (excerpt key; take_string(&at, &key) && take(&at, ":"); take(&at, ",")) {
        if (strcmp(key.text, "descr") == 0) {
            if (take(&at, "[")) {
                return "the array is structured, not plain float32 or float64";
            }
            has_type = take_string(&at, type);
        } else if (strcmp(key.text, "fortran_order") == 0) {
            has_order = take_truth(&at, &header->fortran_order);
        } else if (strcmp(key.text, "shape") == 0) {
            has_shape = take_shape(&at, &header->shape);
            if (!has_shape) {
                return "its shape is not a short tuple of sizes";
            }
        } else {
            return "it has an unknown key";
        }
    }
    if (!take(&at, "}") || !take(&at, "") || *at != '\0') {
        return "its dictionary is malformed";
    }
    return has_type && has_order && has_shape ? NULL : "it lacks descr, fortran_order or shape";
}

static bool parse_header(const char *name, const char *text, npy_header *header) {
    excerpt type = {""};
    const char *fault = parse_dictionary(text, header, &type);
    if (fault != NULL) {
        return FAIL_IN(name, "cannot use the NPY header: %s", fault);
    }
    header->big_endian = type.text[0] == '>';
    const char *kind = type.text + (strspn(type.text, "<>=|") > 0);
    header->real_size = strcmp(kind, "f8") == 0 ? 8 : strcmp(kind, "f4") == 0 ? 4 : 0;
    return header->real_size > 0 ||
           FAIL_IN(name, "has dtype '%s', not float32 or float64: convert it with astype(float)",
                   type.text);
}

static bool read_exactly(source *input, void *bytes, size_t size) {
    size_t got;
    return source_read(input, bytes, size, &got) &&
           (got == size || FAIL_IN(input->name, "is truncated: it ends inside its NPY header"));
}

bool read_npy_header(source *input, npy_header *header) {
    unsigned char start[MAGIC_SIZE + 2];
    if (!read_exactly(input, start, sizeof start)) {
        return false;
    }
    const int major = start[MAGIC_SIZE];
    const int minor = start[MAGIC_SIZE + 1];
    if (major < 1 || major > 3 || minor != 0) {
        return FAIL_IN(input->name, "has NPY version %d.%d, not 1.0, 2.0 or 3.0", major, minor);
    }
    uint32_t length = 0;
    if (!read_exactly(input, &length, major == 1 ? 2 : 4)) {
        return false;
    }
    if (length > LONGEST_HEADER) {
        return FAIL_IN(input->name, "claims an absurd NPY header of %" PRIu32 " bytes", length);
    }
    char *text = allocate(length + 1);
    text[length] = '\0';
    const bool ok = read_exactly(input, text, length) && parse_header(input->name, text, header);
    free(text);
    return ok;
}

shape_text describe_shape(const npy_shape *shape) {
    shape_text described = {"("};
    char *to = described.text + 1;
    for (size_t i = 0; i < shape->rank; i++) {
        to += sprintf(to, "%s%" PRIu64, i > 0 ? ", " : "", shape->axes[i]);
    }
    sprintf(to, "%s", shape->rank == 1 ? ",)" : ")");
    return described;
}

void format_npy_header(char bytes[NPY_WRITTEN_HEADER_SIZE], size_t real_size,
                       const npy_shape *shape) {
    enum { PREFIX_SIZE = MAGIC_SIZE + 4, TEXT_SIZE = NPY_WRITTEN_HEADER_SIZE - PREFIX_SIZE };
    const int used =
        sprintf(bytes, "%s%c%c%c%c{'descr': '<f%d', 'fortran_order': False, 'shape': %.48s, }",
                NPY_MAGIC, 1, 0, TEXT_SIZE, 0, (int)real_size, describe_shape(shape).text);
    memset(bytes + used, ' ', (size_t)(NPY_WRITTEN_HEADER_SIZE - used));
    bytes[NPY_WRITTEN_HEADER_SIZE - 1] = '\n';
}
