#include "random.h"

#include <math.h>

#include "geometry.h"

/* SplitMix64 */
uint64_t random_bits(random_source *source) {
    uint64_t bits = source->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

size_t random_index(random_source *source, size_t count) { return random_bits(source) % count; }

double random_between(random_source *source, double low, double high) {
    return low + (high - low) * ((double)(random_bits(source) >> 11) + 0.5) * 0x1p-53;
}

double random_normal(random_source *source) {
    const double radius = sqrt(-2 * log(random_between(source, 0, 1)));
    return radius * cos(random_between(source, 0, 2 * M_PI));
}

void random_normals(random_source *source, double deviation, size_t count, double *numbers) {
    for (size_t i = 0; i < count; i++) {
        numbers[i] = deviation * random_normal(source);
    }
}

void random_rotation(random_source *source, double rotation[9]) {
    double quaternion[4];
    random_normals(source, 1, 4, quaternion);
    rotation_from_quaternion(quaternion, rotation);
}
