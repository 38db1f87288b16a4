/* Umbrella: lanes and small linear algebra. See prelude.h. */

#include <raygem/kernel/prelude.h>

#include <raygem/kernel/lane.h>

#include <raygem/kernel/algebra.h>

#include <raygem/kernel/arrays.h>

#include <raygem/kernel/rotation.h>
