#pragma once

// Bodies and contact histories are stored as rows of four doubles. These functions load one whole
// row for each lane and transpose in registers, which is faster than a gather of each column.
// `rowOf(lane)` gives the address of a lane's row.

#include "math/row.hpp"

namespace scree {
inline namespace SCREE_LANES {

struct Rows {
  LaneVector vector;
  Lanes scalar;
};

#if defined(__AVX512F__)

// Each register holds two rows: lanes 0 and 2, 1 and 3, 4 and 6, 5 and 7.
template <class RowOf>
inline Rows loadRows(RowOf rowOf) {
  const auto both = [&](int lane) {
    const __m512d low = _mm512_castpd256_pd512(_mm256_loadu_pd(rowOf(lane)));
    return _mm512_maskz_insertf64x4(0xFF, low, _mm256_loadu_pd(rowOf(lane + 2)), 1);
  };
  const __m512d a = both(0), b = both(1), c = both(4), d = both(5);
  const __m512d lowAb = _mm512_maskz_unpacklo_pd(0xFF, a, b), highAb = _mm512_maskz_unpackhi_pd(0xFF, a, b);
  const __m512d lowCd = _mm512_maskz_unpacklo_pd(0xFF, c, d), highCd = _mm512_maskz_unpackhi_pd(0xFF, c, d);
  return {{_mm512_maskz_shuffle_f64x2(0xFF, lowAb, lowCd, 0x88),
           _mm512_maskz_shuffle_f64x2(0xFF, highAb, highCd, 0x88),
           _mm512_maskz_shuffle_f64x2(0xFF, lowAb, lowCd, 0xDD)},
          _mm512_maskz_shuffle_f64x2(0xFF, highAb, highCd, 0xDD)};
}

inline void toRows(const Rows& lanes, Row4* rows) {
  const auto split = [&](int lane, __m512d front, __m512d back) {
    const Lanes early = _mm512_permutex2var_pd(front, _mm512_setr_epi64(0, 1, 8, 9, 2, 3, 10, 11), back);
    const Lanes late = _mm512_permutex2var_pd(front, _mm512_setr_epi64(4, 5, 12, 13, 6, 7, 14, 15), back);
    rows[lane] = {{Row4::Part{early[0], early[1], early[2], early[3]}}};
    rows[lane + 2] = {{_mm512_maskz_extractf64x4_pd(0xFF, early, 1)}};
    rows[lane + 4] = {{Row4::Part{late[0], late[1], late[2], late[3]}}};
    rows[lane + 6] = {{_mm512_maskz_extractf64x4_pd(0xFF, late, 1)}};
  };
  const auto& [x, y, z] = lanes.vector;
  split(0, _mm512_maskz_unpacklo_pd(0xFF, x, y), _mm512_maskz_unpacklo_pd(0xFF, z, lanes.scalar));
  split(1, _mm512_maskz_unpackhi_pd(0xFF, x, y), _mm512_maskz_unpackhi_pd(0xFF, z, lanes.scalar));
}

#elif defined(__AVX2__)

inline Rows transpose(Lanes a, Lanes b, Lanes c, Lanes d) {
  const Lanes lowAb = _mm256_unpacklo_pd(a, b), highAb = _mm256_unpackhi_pd(a, b);
  const Lanes lowCd = _mm256_unpacklo_pd(c, d), highCd = _mm256_unpackhi_pd(c, d);
  return {{_mm256_permute2f128_pd(lowAb, lowCd, 0x20), _mm256_permute2f128_pd(highAb, highCd, 0x20),
           _mm256_permute2f128_pd(lowAb, lowCd, 0x31)},
          _mm256_permute2f128_pd(highAb, highCd, 0x31)};
}

template <class RowOf>
inline Rows loadRows(RowOf rowOf) {
  return transpose(load(rowOf(0)), load(rowOf(1)), load(rowOf(2)), load(rowOf(3)));
}

inline void toRows(const Rows& lanes, Row4* rows) {
  const Rows turned = transpose(lanes.vector.x, lanes.vector.y, lanes.vector.z, lanes.scalar);
  rows[0] = {{turned.vector.x}};
  rows[1] = {{turned.vector.y}};
  rows[2] = {{turned.vector.z}};
  rows[3] = {{turned.scalar}};
}

#else

template <class RowOf>
inline Rows loadRows(RowOf rowOf) {
  const double *a = rowOf(0), *b = rowOf(1);
  return {{Lanes{a[0], b[0]}, Lanes{a[1], b[1]}, Lanes{a[2], b[2]}}, Lanes{a[3], b[3]}};
}

inline void toRows(const Rows& lanes, Row4* rows) {
  for (int lane = 0; lane < width; ++lane) {
    rows[lane] = {
        {Lanes{lanes.vector.x[lane], lanes.vector.y[lane]}, Lanes{lanes.vector.z[lane], lanes.scalar[lane]}}};
  }
}

#endif

template <class RowOf>
inline void storeRows(RowOf rowOf, const Rows& lanes) {
  Row4 rows[width];
  toRows(lanes, rows);
#pragma GCC unroll 8
  for (int lane = 0; lane < width; ++lane) rows[lane].storeAt(rowOf(lane));
}

// For each 8-bit mask, the positions of its set bits and their number.
struct SetBits {
  alignas(64) uint8_t positions[256][8]{};
  uint8_t count[256]{};

  constexpr SetBits() {
    for (unsigned mask = 0; mask < 256; ++mask) {
      for (unsigned bit = 0; bit < 8; ++bit) {
        if ((mask >> bit) & 1U) positions[mask][count[mask]++] = bit;
      }
    }
  }
};

inline constexpr SetBits setBits;

// Appends `base + bit` for each set bit of an 8-bit mask, without a branch. It writes 8 entries.
inline uint32_t* appendSetBits(uint32_t* target, unsigned mask, uint32_t base) {
  using Eight = uint32_t __attribute__((vector_size(32)));
#if defined(__AVX2__)
  const __m128i bytes = _mm_loadl_epi64(reinterpret_cast<const __m128i*>(setBits.positions[mask]));
  const Eight positions = reinterpret_cast<Eight>(_mm256_cvtepu8_epi32(bytes)) + base;
#else
  Eight positions;
  for (int bit = 0; bit < 8; ++bit) positions[bit] = base + setBits.positions[mask][bit];
#endif
  __builtin_memcpy(target, &positions, sizeof positions);
  return target + setBits.count[mask];
}

}  // namespace SCREE_LANES
}  // namespace scree
