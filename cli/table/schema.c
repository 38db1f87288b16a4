#include "table/schema.h"

const schema matrix_schema = {.width = MATRIX_SIZE,
                              .short_width = MATRIX_SIDE,
                              .command = "correct",
                              .row_widths = "36 (or 6, in 6x6 blocks)",
                              .shapes = "(n, 6, 6), (n, 36) or (6, 6)"};

static const char *const ray_pair_names[POSE_ROW_SIZE] = {"ox1", "oy1", "oz1", "dx1", "dy1", "dz1",
                                                          "ox2", "oy2", "oz2", "dx2", "dy2", "dz2"};

const schema ray_pair_schema = {.width = POSE_ROW_SIZE,
                                .short_width = POSE_ROW_SIZE,
                                .names = ray_pair_names,
                                .command = "relpose",
                                .lookalike = &point_ray_schema,
                                .row_widths = "12",
                                .shapes = "(n, 12)"};

static const char *const line_ray_names[POSE_ROW_SIZE] = {"px", "py", "pz", "qx", "qy", "qz",
                                                          "ox", "oy", "oz", "dx", "dy", "dz"};

const schema line_ray_schema = {.width = POSE_ROW_SIZE,
                                .short_width = POSE_ROW_SIZE,
                                .names = line_ray_names,
                                .command = "abspose",
                                .lookalike = &ray_pair_schema,
                                .narrower = &point_ray_schema,
                                .row_widths = "12 for a line or 9 for a point",
                                .shapes = "(n, 12) or (n, 9)"};

static const char *const point_ray_names[POINT_ROW_SIZE] = {"px", "py", "pz", "ox", "oy",
                                                            "oz", "dx", "dy", "dz"};

const schema point_ray_schema = {.width = POINT_ROW_SIZE,
                                 .short_width = POINT_ROW_SIZE,
                                 .names = point_ray_names,
                                 .command = "abspose",
                                 .lookalike = &ray_pair_schema,
                                 .row_widths = "9",
                                 .shapes = "(n, 9)"};
