#pragma once

// Spheres that come one at a time, and a test for overlap with them. There is a hashed grid for each factor
// of two in radius, so empty space costs nothing.

#include <vector>

#include "regions/tiling.hpp"

namespace scree {

class SphereGrid {
 public:
  // No sphere may have a radius above `largest`.
  SphereGrid(const Tiling& tiling, double largest) : tiling_(tiling), largest_(largest) {}

  void add(const Vector& centre, double radius);
  [[nodiscard]] bool overlaps(const Vector& centre, double radius) const;

 private:
  static constexpr uint32_t none = UINT32_MAX;
  using Index = Vector3<int64_t>;

  struct Entry {
    Vector centre;
    double radius;
    uint32_t next;  // in its bucket
  };

  struct Level {
    Vector perLength;  // cells in a metre
    Index cells;       // in a period; 0 if there is none
    double largest = 0;
    std::vector<Entry> entries;
    std::vector<uint32_t> buckets;
    size_t sorted = 0;

    [[nodiscard]] int64_t indexOf(double along, int axis) const;
    [[nodiscard]] size_t bucketOf(Index index) const;
  };

  [[nodiscard]] size_t bucketOf(const Level& level, const Vector& centre) const;
  [[nodiscard]] bool overlaps(const Level& level, const Vector& centre, double radius) const;
  void sort(Level& level) const;

  const Tiling& tiling_;
  double largest_;
  std::vector<Level> levels_;
};

}  // namespace scree
