#include "text/encoding.h"

#include <string.h>

#include "base/buffer.h"
#include "base/utf8.h"

enum { BYTE_ORDER_MARK = 0xfeff, NO_BREAK_SPACE = 0xa0, INVISIBLE = 0 };

static uint32_t unit_at(const unsigned char *bytes, encoding from) {
    uint32_t unit = 0;
    for (size_t i = 0; i < from.unit_size; i++) {
        unit = unit << 8 | bytes[from.big_endian ? i : from.unit_size - 1 - i];
    }
    return unit;
}

static bool is_ascii(uint32_t unit) { return unit > 0 && unit < 0x80; }

encoding detect_encoding(const unsigned char *head, size_t size) {
    static const encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        const size_t unit_size = wide[i].unit_size;
        const uint32_t first = size >= unit_size ? unit_at(head, wide[i]) : 0;
        const uint32_t second = size >= 2 * unit_size ? unit_at(head + unit_size, wide[i]) : 0;
        if (first == BYTE_ORDER_MARK || (is_ascii(first) && is_ascii(second))) {
            return wide[i];
        }
    }
    return (encoding){.unit_size = 1};
}

/* Surrogates become U+FFFD: no number or column name that we know has one. */
char *decode_units(char *to, const unsigned char *units, size_t count, encoding from) {
    for (size_t i = 0; i < count; i++) {
        const uint32_t unit = unit_at(units + i * from.unit_size, from);
        if (unit < 0x80) {
            *to++ = (char)unit;
        } else {
            to = encode_utf8(to, unit);
        }
    }
    return to;
}

static uint32_t plain_form(uint32_t code) {
    static const struct {
        uint32_t first, last, plain;
    } ranges[] = {{NO_BREAK_SPACE, NO_BREAK_SPACE, ' '},
                  {0x2000, 0x200a, ' '},
                  {0x200b, 0x200f, INVISIBLE},
                  {0x2010, 0x2013, '-'},
                  {0x201c, 0x201e, '"'},
                  {0x202f, 0x202f, ' '},
                  {0x2212, 0x2212, '-'},
                  {0x3000, 0x3000, ' '},
                  {BYTE_ORDER_MARK, BYTE_ORDER_MARK, INVISIBLE}};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (code >= ranges[i].first && code <= ranges[i].last) {
            return ranges[i].plain;
        }
    }
    const bool full_width = code >= 0xff01 && code <= 0xff5e;
    return full_width ? code - 0xff01 + '!' : code;
}

static bool all_ascii(const char *begin, const char *end) {
    unsigned char bits = 0;
    for (const char *at = begin; at < end; at++) {
        bits |= (unsigned char)*at;
    }
    return bits < 0x80;
}

char *simplify_typography(char *begin, char *end) {
    if (all_ascii(begin, end)) {
        return end;
    }
    char *to = begin;
    for (const char *at = begin; at < end;) {
        uint32_t code;
        const size_t length = decode_utf8(at, &code);
        if (length == 0) {
            *to++ = (char)((unsigned char)*at == NO_BREAK_SPACE ? ' ' : *at);
        } else if (plain_form(code) != INVISIBLE) {
            to = encode_utf8(to, plain_form(code));
        }
        at += length > 0 ? length : 1;
    }
    *to = '\0';
    return to;
}
