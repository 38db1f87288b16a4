/* Umbrella: pose hypotheses, made, corrected and scored a lane each. See prelude.h; in C++, include
 * <raygem/pose.h> too before you open a namespace. */

#include <raygem/pose.h>

/* clang-format off */
#include <raygem/kernel/correction.h>
#include <raygem/kernel/pose/match.h>
#include <raygem/kernel/pose/miss.h>
#include <raygem/kernel/pose/cholesky.h>
#include <raygem/kernel/pose/gauss_newton.h>
#include <raygem/kernel/pose/gram.h>
#include <raygem/kernel/pose/polish.h>
#include <raygem/kernel/pose/readings.h>
#include <raygem/kernel/pose/fit.h>
#include <raygem/kernel/pose/linear.h>
#include <raygem/kernel/pose/six_rays.h>
#include <raygem/kernel/pose/three_pairs.h>
#include <raygem/kernel/pose/polynomial.h>
#include <raygem/kernel/pose/roots.h>
#include <raygem/kernel/pose/five_point.h>
#include <raygem/kernel/pose/five_plus_one.h>
#include <raygem/kernel/pose/three_quadrics.h>
#include <raygem/kernel/pose/three_points.h>
#include <raygem/kernel/pose/three_lines.h>
/* clang-format on */
