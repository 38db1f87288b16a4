/* Mutates sound files and reads them. Usage: fuzz_readers [ROUNDS [SEED [CORPUS_FOLDER]]]
 * With a folder, it also saves the sound files there, for libFuzzer to start from. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "read_anything.h"

#define SIX "1.5 -2 3e-3 4. .5 nan"
#define SIX_CSV "1.5,-2,3e-3,\"4\",0.5,Inf"
#define TWELVE_DE "1,5;-2;3;4;0,5;6;7;8;9;1,234;11;12"
#define ROW_CSV SIX_CSV "," SIX_CSV "," SIX_CSV "," SIX_CSV "," SIX_CSV "," SIX_CSV
#define BLOCK SIX "\n" SIX "\n" SIX "\n" SIX "\n" SIX "\n" SIX "\n"
#define NESTED "[[" SIX "]\n[" SIX "]\n[" SIX "]\n[" SIX "]\n[" SIX "]\n[" SIX "]]"

static const char *const texts[] = {
    "Title 1\r\n# note\r\n" ROW_CSV "\r\n\r\n" ROW_CSV "\r\n" ROW_CSV,
    "0," ROW_CSV "\n1," ROW_CSV " # last\n",
    "c1 c2 c3 c4 c5 c6\n" BLOCK "\nA(:,:,2) =\n" BLOCK BLOCK,
    "array([" NESTED ",\n" NESTED "], dtype=float32)\n",
    "\xef\xbb\xbfid;dz2;ox1;oy1;oz1;dx1;dy1;dz1;ox2;oy2;oz2;dx2;dy2\na;" TWELVE_DE "\n",
    ",0,1,2,3,4,5,6,7,8,9,10,11\n0," SIX_CSV "," SIX_CSV "\n"};

static const struct {
    const char *dictionary;
    size_t size;
} arrays[] = {{"{'descr': '<f8', 'fortran_order': False, 'shape': (3, 6, 6), }", 864},
              {"{'descr': '>f4', 'fortran_order': True, 'shape': (3, 36), }", 432},
              {"{'descr': '>f8', 'fortran_order': True, 'shape': (6, 6), }", 288},
              {"{'descr': '<f4', 'fortran_order': False, 'shape': (2, 12), }", 96}};

static const char *const tokens[] = {",",
                                     ";",
                                     "\t",
                                     " ",
                                     "\n",
                                     "\r",
                                     "\"",
                                     "#",
                                     "[",
                                     "]",
                                     "(",
                                     ")",
                                     "'",
                                     "-",
                                     ".",
                                     "e",
                                     "0",
                                     "6",
                                     "...",
                                     "#N/A",
                                     "1e-999",
                                     "99999999999999999999",
                                     "\xe2\x88\x92",
                                     "\xff\xfe",
                                     "True",
                                     "ox1"};

enum { SOUND_FILE_COUNT = 2 * COUNT_OF(texts) + COUNT_OF(arrays) };

static void make_sound_file(size_t index, buffer *file) {
    file->size = 0;
    if (index < COUNT_OF(texts)) {
        append_text(file, texts[index]);
    } else if (index < 2 * COUNT_OF(texts)) {
        append_text(file, "\xff\xfe");
        for (const char *at = texts[index - COUNT_OF(texts)]; *at != '\0'; at++) {
            append(file, (char[]){*at, 0}, 2);
        }
    } else {
        const size_t array = index - 2 * COUNT_OF(texts);
        const char *dictionary = arrays[array].dictionary;
        const uint32_t length = (uint32_t)strlen(dictionary);
        append_format(file, "\x93NUMPY%c%c", 1 + (int)array % 3, 0);
        append(file, &length, array % 3 == 0 ? 2 : 4);
        append_text(file, dictionary);
        append_format(file, "%0*d", (int)arrays[array].size, 0);
    }
}

static size_t below(size_t limit) { return limit > 0 ? (size_t)lrand48() % limit : 0; }

/* Replaces a short stretch, or the whole tail, by a token, a byte or another stretch. */
static void mutate(buffer *file) {
    const size_t start = below(below(2) && file->size > 80 ? 80 : file->size);
    const char *token = tokens[below(COUNT_OF(tokens))];
    const size_t from = below(file->size);
    buffer changed = {0};
    append(&changed, file->bytes, start);
    switch (below(4)) {
    case 0:
        append(&changed, file->bytes + from, below(file->size - from));
        break;
    case 1:
        append(&changed, &(char){(char)below(256)}, below(2));
        break;
    default:
        append_text(&changed, token);
    }
    const size_t resume = start + (below(2) ? changed.size - start : below(below(20) ? 4 : 4000));
    if (resume < file->size) {
        append(&changed, file->bytes + resume, file->size - resume);
    }
    free_buffer(file);
    *file = changed;
}

static bool save(const char *folder, size_t index, const buffer *file) {
    char path[4096];
    snprintf(path, sizeof path, "%s/sound-%zu", folder, index);
    FILE *saved = fopen(path, "wb");
    if (saved == NULL) {
        return false;
    }
    const bool written = fwrite(file->bytes, 1, file->size, saved) == file->size;
    return fclose(saved) == 0 && written;
}

int main(int argc, char **argv) {
    const size_t rounds = argc > 1 ? strtoul(argv[1], NULL, 10) : 10000;
    srand48(argc > 2 ? strtol(argv[2], NULL, 10) : 1);
    buffer file = {0};
    bool sound = true;
    for (size_t i = 0; i < SOUND_FILE_COUNT && sound; i++) {
        make_sound_file(i, &file);
        sound = read_anything((uint8_t *)file.bytes, file.size) > 0 &&
                (argc <= 3 || save(argv[3], i, &file));
        if (!sound) {
            fprintf(stderr, "sound file %zu was not read, or not saved\n", i);
        }
    }
    size_t accepted = 0;
    for (size_t round = 0; round < rounds && sound; round++) {
        make_sound_file(below(SOUND_FILE_COUNT), &file);
        for (size_t changes = 1 + below(4); changes > 0; changes--) {
            mutate(&file);
        }
        accepted += read_anything((uint8_t *)file.bytes, file.size) > 0;
    }
    free_buffer(&file);
    printf("%zu of %zu mutants were read, and the rest refused\n", accepted, rounds);
    return sound ? EXIT_SUCCESS : EXIT_FAILURE;
}
