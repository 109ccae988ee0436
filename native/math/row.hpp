#pragma once

// One row of four doubles in registers: a vector and a scalar, as bodies and histories are stored.

#include "math/lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

// A comparison gives a row of masks.
struct Row4 {
  static constexpr int partWidth = width < 4 ? width : 4, partCount = 4 / partWidth;
  using Part = double __attribute__((vector_size(8 * partWidth)));
  using PartBits = int64_t __attribute__((vector_size(8 * partWidth)));

  Part parts[partCount]{};

  static Row4 at(const void* source) {
    Row4 row;
    for (int part = 0; part < partCount; ++part) {
      __builtin_memcpy(&row.parts[part], static_cast<const char*>(source) + part * sizeof(Part),
                       sizeof(Part));
    }
    return row;
  }

  static Row4 of(const Vector& vector, double scalar) {
    const double values[4] = {vector.x, vector.y, vector.z, scalar};
    return at(values);
  }

  static Row4 all(double value) {
    Row4 row;
    for (Part& part : row.parts) part = value - Part{};
    return row;
  }

  void storeAt(double* target) const {
    for (int part = 0; part < partCount; ++part, target += partWidth)
      __builtin_memcpy(target, &parts[part], sizeof(Part));
  }

  [[nodiscard]] Vector vector() const {
    double values[4];
    storeAt(values);
    return vectorAt(values);
  }

  template <class Operation>
  [[nodiscard]] Row4 with(const Row4& other, Operation operation) const {
    Row4 row;
    for (int part = 0; part < partCount; ++part)
      row.parts[part] = reinterpret_cast<Part>(operation(parts[part], other.parts[part]));
    return row;
  }

  // Zero where the mask is not set.
  [[nodiscard]] Row4 where(const Row4& mask) const {
    return with(mask,
                [](Part a, Part b) { return reinterpret_cast<PartBits>(a) & reinterpret_cast<PartBits>(b); });
  }

  [[nodiscard]] bool isAllSet() const {
    int64_t all = -1;
    for (const Part& part : parts) {
      for (int entry = 0; entry < partWidth; ++entry) all &= reinterpret_cast<PartBits>(part)[entry];
    }
    return all != 0;
  }
};

// clang-format off
inline Row4 operator+(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x + y; }); }
inline Row4 operator-(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x - y; }); }
inline Row4 operator*(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x * y; }); }
inline Row4 operator<(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x < y; }); }
inline Row4 operator<=(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x <= y; }); }
inline Row4 minimum(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x < y ? x : y; }); }
inline Row4 maximum(const Row4& a, const Row4& b) { return a.with(b, [](auto x, auto y) { return x > y ? x : y; }); }
// clang-format on

}  // namespace SCREE_LANES
}  // namespace scree
