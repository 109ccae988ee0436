#pragma once

// The periodic images of a point. Ranges are in coordinates along the normals of the cell's faces.

#include <cmath>
#include <stdexcept>

#include "bodies/cell.hpp"
#include "math/bounds.hpp"

namespace scree {

class Tiling {
 public:
  explicit Tiling(const Cell& cell)
      : cell_(cell),
        fromAlong_(cell.skewed ? cell.normals.inverse() : Matrix::identity()),
        near_(cell.halfShortest()) {}

  [[nodiscard]] double period(int axis) const { return cell_.period[axis]; }
  [[nodiscard]] bool isSkewed() const { return cell_.skewed; }
  [[nodiscard]] Vector along(const Vector& point) const { return cell_.along(point); }
  [[nodiscard]] Vector pointAt(const Vector& along) const { return fromAlong_.apply(along); }
  [[nodiscard]] Vector normal(int axis) const {
    return (cell_.skewed ? cell_.normals.transposed() : Matrix::identity())[axis];
  }

  // Right for offsets that have an image within half the shortest period.
  [[nodiscard]] double squaredDistance(const Vector& offset) const {
    if (const double squared = dot(offset, offset); squared < near_ * near_) return squared;
    const Vector nearest = cell_.nearestImage(offset);
    return dot(nearest, nearest);
  }

  // The range of a box. Where it has no end along a periodic axis, it ends at the cell's face.
  [[nodiscard]] Bounds rangeOf(const Bounds& box) const {
    Bounds range{{}, {}};
    for (int axis = 0; axis < 3; ++axis) {
      const Vector weights = normal(axis);
      for (int part = 0; part < 3; ++part) {
        if (weights[part] == 0) continue;
        range.lower[axis] += weights[part] * (weights[part] > 0 ? box.lower : box.upper)[part];
        range.upper[axis] += weights[part] * (weights[part] > 0 ? box.upper : box.lower)[part];
      }
      if (period(axis) == infinity) continue;
      if (range.lower[axis] == -infinity) range.lower[axis] = 0;
      if (range.upper[axis] == infinity) range.upper[axis] = period(axis);
    }
    return range;
  }

  // Calls `visit(shift)` for each image of a point that is within `reach` of a range, until it returns true.
  template <class Visit>
  bool anyImage(const Vector& point, double reach, const Bounds& range, const Visit& visit) const {
    const Vector place = along(point);
    Vector first, count{1, 1, 1};
    for (int axis = 0; axis < 3; ++axis) {
      const double below = range.lower[axis] - reach - place[axis],
                   above = range.upper[axis] + reach - place[axis];
      if (period(axis) == infinity) {
        if (below > 0 || above < 0) return false;
        continue;
      }
      // With room for round-off.
      first[axis] = std::ceil(below / period(axis) - 1e-12);
      count[axis] = std::floor(above / period(axis) + 1e-12) - first[axis] + 1;
      if (!(count[axis] > 0)) return false;
    }
    if (count.x * count.y * count.z > 1e6) {
      throw std::runtime_error(
          "a region spans a million periodic cells. Check its unit, or cut it to one period.");
    }
    for (int x = 0; x < count.x; ++x) {
      for (int y = 0; y < count.y; ++y) {
        for (int z = 0; z < count.z; ++z) {
          if (visit(cell_.edges.apply(first + Vector{1.0 * x, 1.0 * y, 1.0 * z}))) return true;
        }
      }
    }
    return false;
  }

 private:
  Cell cell_;
  Matrix fromAlong_;
  double near_;
};

}  // namespace scree
