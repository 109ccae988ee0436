#pragma once

// `Lanes` is one vector register of doubles, as wide as the flags of this translation unit allow.
// Each operation is the IEEE one in every lane, so results do not depend on the width.
// The inline namespace keeps the linker from mixing the code of different instruction sets.

#include <cstdint>

#include "math/vector.hpp"

#if defined(__AVX512F__)
#define SCREE_LANES avx512_lanes
#define SCREE_WIDTH 8
#elif defined(__AVX2__)
#define SCREE_LANES avx2_lanes
#define SCREE_WIDTH 4
#else
#define SCREE_LANES baseline_lanes
#define SCREE_WIDTH 2
#endif

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace scree {
inline namespace SCREE_LANES {

constexpr int width = SCREE_WIDTH;

using Lanes = double __attribute__((vector_size(8 * width)));
using Bits = decltype(Lanes{} < Lanes{});  // 64-bit integers; a comparison gives 0 or all ones
using LaneVector = Vector3<Lanes>;

inline Lanes splat(double value) { return value - Lanes{}; }
inline LaneVector splat(const Vector& value) { return {splat(value.x), splat(value.y), splat(value.z)}; }

inline Lanes load(const double* source) {
  Lanes lanes;
  __builtin_memcpy(&lanes, source, sizeof lanes);
  return lanes;
}

inline void store(double* target, Lanes lanes) { __builtin_memcpy(target, &lanes, sizeof lanes); }

inline Bits bitsOf(Lanes lanes) { return reinterpret_cast<Bits>(lanes); }
inline Lanes fromBits(Bits bits) { return reinterpret_cast<Lanes>(bits); }

inline Lanes select(Bits mask, Lanes yes, Lanes no) { return mask ? yes : no; }

inline LaneVector select(Bits mask, const LaneVector& yes, const LaneVector& no) {
  return {mask ? yes.x : no.x, mask ? yes.y : no.y, mask ? yes.z : no.z};
}

inline Lanes magnitude(Lanes a) { return fromBits(bitsOf(a) & INT64_MAX); }

// `minimum` and `maximum` give b when either is NaN. `packMask` gives one bit for each lane.
#if defined(__AVX512F__)
inline Lanes minimum(Lanes a, Lanes b) { return _mm512_maskz_min_pd(0xFF, a, b); }
inline Lanes maximum(Lanes a, Lanes b) { return _mm512_maskz_max_pd(0xFF, a, b); }
inline Lanes squareRoot(Lanes a) { return _mm512_maskz_sqrt_pd(0xFF, a); }
inline unsigned packMask(Bits mask) { return _mm512_movepi64_mask(reinterpret_cast<__m512i>(mask)); }
#elif defined(__AVX2__)
inline Lanes minimum(Lanes a, Lanes b) { return _mm256_min_pd(a, b); }
inline Lanes maximum(Lanes a, Lanes b) { return _mm256_max_pd(a, b); }
inline Lanes squareRoot(Lanes a) { return _mm256_sqrt_pd(a); }
inline unsigned packMask(Bits mask) { return _mm256_movemask_pd(fromBits(mask)); }
#else
inline Lanes minimum(Lanes a, Lanes b) { return a < b ? a : b; }
inline Lanes maximum(Lanes a, Lanes b) { return a > b ? a : b; }
#if defined(__SSE2__)
inline Lanes squareRoot(Lanes a) { return _mm_sqrt_pd(a); }
inline unsigned packMask(Bits mask) { return _mm_movemask_pd(fromBits(mask)); }
#else
inline Lanes squareRoot(Lanes a) { return Lanes{__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
inline unsigned packMask(Bits mask) { return (mask[0] & 1) | (mask[1] & 2); }
#endif
#endif

inline bool any(Bits mask) { return packMask(mask) != 0; }

}  // namespace SCREE_LANES
}  // namespace scree
