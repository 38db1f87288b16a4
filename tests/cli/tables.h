/* Tables with known content, and the readers called directly. */
#ifndef TESTS_TABLES_H
#define TESTS_TABLES_H

#include "sandbox.h"
#include "table/reader.h"

/* The numbers of every test table, in order. Each is exact in a float and in six decimals. */
double nth_value(size_t index);

/* Writes the file "table" from a pattern, in which these stand for more:
 *   {36,}   the next 36 values, separated by commas (or by whatever follows the count)
 *   {6;;}   the same with decimal commas: the separator is doubled
 *   <36,m>  36 column names, m0 to m35, separated by commas
 * Returns how many values it took. */
size_t write_pattern(const char *pattern);

/* Writes an NPY file by hand. */
void write_npy(const char *path, int version, const char *dictionary, const void *bytes,
               size_t size);

/* Reads every record as doubles, into memory that lasts until the next call. NULL on failure. */
const double *load_table(const char *path, const schema *table, text_options options,
                         size_t *count);

/* The file holds exactly the first `count` values. */
void expect_values(const char *path, const schema *table, text_options options, size_t count,
                   const char *label);

/* Reading fails, and the message has the file's name, this line (0: none) and this cause. */
void expect_refusal(const char *path, const schema *table, uint64_t line, const char *cause);

#endif
