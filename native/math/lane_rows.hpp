#pragma once

// Bodies and contact histories are stored as rows of four doubles. These functions load one whole
// row for each lane and transpose in registers, which is faster than a gather of each column.
// `rowOf(lane)` gives the address of a lane's row.

#include "math/lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

struct Rows {
  LaneVector vector;
  Lanes scalar;
};

#if defined(__AVX512F__)

// Transposes the 4 x 4 block in each half of four registers.
inline Rows transpose(Lanes a, Lanes b, Lanes c, Lanes d) {
  const __m512i even = _mm512_setr_epi64(0, 1, 8, 9, 4, 5, 12, 13);
  const __m512i odd = _mm512_setr_epi64(2, 3, 10, 11, 6, 7, 14, 15);
  const Lanes lowAb = _mm512_maskz_unpacklo_pd(0xFF, a, b), highAb = _mm512_maskz_unpackhi_pd(0xFF, a, b);
  const Lanes lowCd = _mm512_maskz_unpacklo_pd(0xFF, c, d), highCd = _mm512_maskz_unpackhi_pd(0xFF, c, d);
  return {{_mm512_permutex2var_pd(lowAb, even, lowCd), _mm512_permutex2var_pd(highAb, even, highCd),
           _mm512_permutex2var_pd(lowAb, odd, lowCd)},
          _mm512_permutex2var_pd(highAb, odd, highCd)};
}

template <class RowOf>
inline Rows loadRows(RowOf rowOf) {
  const auto both = [&](int lane) -> Lanes {
    const __m512d low = _mm512_castpd256_pd512(_mm256_loadu_pd(rowOf(lane)));
    return _mm512_maskz_insertf64x4(0xFF, low, _mm256_loadu_pd(rowOf(lane + 4)), 1);
  };
  return transpose(both(0), both(1), both(2), both(3));
}

template <class Use>
inline void forEachRow(const Rows& rows, Use use) {
  const Rows turned = transpose(rows.vector.x, rows.vector.y, rows.vector.z, rows.scalar);
  const auto both = [&](int lane, Lanes pair) {
    use(lane, __m256d{pair[0], pair[1], pair[2], pair[3]});
    use(lane + 4, _mm512_maskz_extractf64x4_pd(0xFF, pair, 1));
  };
  both(0, turned.vector.x);
  both(1, turned.vector.y);
  both(2, turned.vector.z);
  both(3, turned.scalar);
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

template <class Use>
inline void forEachRow(const Rows& rows, Use use) {
  const Rows turned = transpose(rows.vector.x, rows.vector.y, rows.vector.z, rows.scalar);
  use(0, turned.vector.x);
  use(1, turned.vector.y);
  use(2, turned.vector.z);
  use(3, turned.scalar);
}

#endif

#if defined(__AVX2__)

template <class RowOf>
inline void storeRows(RowOf rowOf, const Rows& rows) {
  forEachRow(rows, [&](int lane, __m256d row) { _mm256_storeu_pd(rowOf(lane), row); });
}

// Lanes may share a row.
template <class RowOf>
inline void addRows(RowOf rowOf, const Rows& rows) {
  forEachRow(rows, [&](int lane, __m256d row) {
    double* target = rowOf(lane);
    _mm256_storeu_pd(target, _mm256_loadu_pd(target) + row);
  });
}

#else

template <class RowOf>
inline Rows loadRows(RowOf rowOf) {
  const double *a = rowOf(0), *b = rowOf(1);
  return {{Lanes{a[0], b[0]}, Lanes{a[1], b[1]}, Lanes{a[2], b[2]}}, Lanes{a[3], b[3]}};
}

template <class RowOf>
inline void storeRows(RowOf rowOf, const Rows& rows) {
  for (int lane = 0; lane < width; ++lane) {
    double* target = rowOf(lane);
    store(target, Lanes{rows.vector.x[lane], rows.vector.y[lane]});
    store(target + 2, Lanes{rows.vector.z[lane], rows.scalar[lane]});
  }
}

// Lanes may share a row.
template <class RowOf>
inline void addRows(RowOf rowOf, const Rows& rows) {
  for (int lane = 0; lane < width; ++lane) {
    double* target = rowOf(lane);
    store(target, load(target) + Lanes{rows.vector.x[lane], rows.vector.y[lane]});
    store(target + 2, load(target + 2) + Lanes{rows.vector.z[lane], rows.scalar[lane]});
  }
}

#endif

// For each 8-bit mask, the positions of its set bits and their number.
struct SetBits {
  alignas(32) uint32_t positions[256][8]{};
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
  Eight positions;
  __builtin_memcpy(&positions, setBits.positions[mask], sizeof positions);
  positions += base;
  __builtin_memcpy(target, &positions, sizeof positions);
  return target + setBits.count[mask];
}

}  // namespace SCREE_LANES
}  // namespace scree
