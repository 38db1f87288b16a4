/* Vectors and matrices in row-major arrays of lanes. */

RAYGEM_INLINE vec3 vec3_at(const lane *v) { return vec3_of(v[0], v[1], v[2]); }

RAYGEM_INLINE void put_vec3(lane *to, vec3 v) {
    to[0] = v.x;
    to[1] = v.y;
    to[2] = v.z;
}

/* The 3x3 block that starts at `first`, in rows of `stride` lanes. */
RAYGEM_INLINE mat3 block_at(const lane *first, size_t stride) {
    return mat3_of(vec3_at(first), vec3_at(first + stride), vec3_at(first + 2 * stride));
}

RAYGEM_INLINE void put_block(lane *first, size_t stride, mat3 block) {
    put_vec3(first, block.x);
    put_vec3(first + stride, block.y);
    put_vec3(first + 2 * stride, block.z);
}

RAYGEM_INLINE mat3 mat3_at(const lane *v) { return block_at(v, 3); }
RAYGEM_INLINE void put_mat3(lane *to, mat3 a) { put_block(to, 3, a); }
