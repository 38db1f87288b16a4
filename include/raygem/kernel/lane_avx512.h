/* AVX-512, whose masks have registers of their own. */

#if RAYGEM_LANE_BITS == 64
typedef __mmask8 mask;
#define RAYGEM_X86(operation) _mm512_##operation##_pd
#define RAYGEM_COMPARE _mm512_cmp_pd_mask
#else
typedef __mmask16 mask;
#define RAYGEM_X86(operation) _mm512_##operation##_ps
#define RAYGEM_COMPARE _mm512_cmp_ps_mask
#endif

RAYGEM_INLINE mask less(lane a, lane b) { return RAYGEM_COMPARE(a, b, _CMP_LT_OQ); }
RAYGEM_INLINE mask at_most(lane a, lane b) { return RAYGEM_COMPARE(a, b, _CMP_LE_OQ); }
RAYGEM_INLINE mask equal(lane a, lane b) { return RAYGEM_COMPARE(a, b, _CMP_EQ_OQ); }
RAYGEM_INLINE mask invert(mask m) { return (mask)~m; }
RAYGEM_INLINE unsigned lanes_set(mask m) { return m; }
RAYGEM_INLINE unsigned signs_set(lane_bits a) {
    return RAYGEM_BY_PRECISION(_mm512_movepi64_mask((__m512i)a), _mm512_movepi32_mask((__m512i)a));
}
RAYGEM_INLINE lane pick(mask m, lane yes, lane no) { return RAYGEM_X86(mask_blend)(m, no, yes); }
RAYGEM_INLINE lane minimum(lane a, lane b) { return RAYGEM_X86(min)(a, b); }
RAYGEM_INLINE lane maximum(lane a, lane b) { return RAYGEM_X86(max)(a, b); }
RAYGEM_INLINE lane square_root(lane a) { return RAYGEM_X86(sqrt)(a); }
RAYGEM_INLINE lane rough_reciprocal(lane a) { return RAYGEM_X86(rcp14)(a); }
RAYGEM_INLINE lane rough_reciprocal_root(lane a) { return RAYGEM_X86(rsqrt14)(a); }
