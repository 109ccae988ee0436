#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "grid/mapping.hpp"

namespace scree {
namespace {

// A k-d tree of points, in place: the middle of each range parts it along the axis that is noted there.
class PointTree {
 public:
  explicit PointTree(const std::vector<Vector>& points)
      : points_(points), order_(points.size()), axes_(points.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    divide(0, order_.size());
  }

  // Calls `visit(point, squared distance)` for those within `reach`, which it may shorten.
  template <class Visit>
  void search(const Vector& centre, const double& reach, const Visit& visit, size_t begin,
              size_t end) const {  // NOLINT(misc-no-recursion)
    if (begin >= end) return;
    const size_t middle = (begin + end) / 2;
    const Vector offset = centre - points_[order_[middle]];
    if (dot(offset, offset) <= reach * reach) visit(order_[middle], dot(offset, offset));
    const double beyond = offset[axes_[middle]];
    search(centre, reach, visit, beyond < 0 ? begin : middle + 1, beyond < 0 ? middle : end);
    if (std::abs(beyond) <= reach)
      search(centre, reach, visit, beyond < 0 ? middle + 1 : begin, beyond < 0 ? end : middle);
  }

 private:
  void divide(size_t begin, size_t end) {  // NOLINT(misc-no-recursion)
    if (end - begin < 2) return;
    Bounds bounds;
    for (size_t at = begin; at < end; ++at) bounds.include(points_[order_[at]]);
    const Vector size = bounds.size();
    const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
    const size_t middle = (begin + end) / 2;
    std::nth_element(order_.data() + begin, order_.data() + middle, order_.data() + end,
                     [&](uint32_t a, uint32_t b) { return points_[a][axis] < points_[b][axis]; });
    axes_[middle] = static_cast<uint8_t>(axis);
    divide(begin, middle);
    divide(middle + 1, end);
  }

  const std::vector<Vector>& points_;
  std::vector<uint32_t> order_;
  std::vector<uint8_t> axes_;
};

std::vector<Vector> pointsOf(std::span<const double> numbers) {
  std::vector<Vector> points;
  for (size_t at = 0; at + 3 <= numbers.size(); at += 3) points.push_back(vectorAt(&numbers[at]));
  return points;
}

// A Gaussian, lowered until it ends at three standard deviations: exp(4.5 (1 - squared)) - 1, to 0.1%.
double kernelAt(double squared) {
  const double part = 4.5 / 16 * (1 - squared);
  double value = 1 + part * (1 + part * (0.5 + part * (1.0 / 6 + part * (1.0 / 24))));
#pragma GCC unroll 4
  for (int round = 0; round < 4; ++round) value *= value;
  return value - 1;
}

// A cell's weight is its volume times the kernel at its centre, so the kernel must be wide enough to reach a
// few.
class CellMapping final : public Mapping {
 public:
  CellMapping(std::span<const double> centres, std::span<const double> volumes, const Bounds& bounds,
              const Cell& cell, double width)
      : centres_(pointsOf(centres)),
        volumes_(volumes.begin(), volumes.end()),
        tree_(centres_),
        bounds_(bounds),
        period_(cell.period),
        width_(width),
        unwrapped_(cell.halfShortest() * cell.halfShortest()) {
    if (centres_.empty() || centres_.size() != volumes_.size())
      throw std::invalid_argument("the cells' centres and volumes do not agree");
    for (const double volume : volumes_) sizes_.push_back(std::cbrt(volume));
    if (!(std::min({bounds.size().x, bounds.size().y, bounds.size().z}) > 0))
      throw std::invalid_argument("the box round the cells has no volume");
    layBoxes();
  }

  [[nodiscard]] size_t size() const override { return centres_.size(); }

  // Lists for each cell those that a sphere near its centre can reach. Long lists are left to the tree.
  void prepare(double diameter) override {
    if (diameter <= listedFor_) return;
    listedFor_ = 1.05 * diameter;
    starts_.assign(1, 0);
    near_.clear();
    for (uint32_t cell = 0; cell < size(); ++cell) {
      const double reach = reachOf(cell, listedFor_) + 0.9 * sizes_[cell];
      const auto first = static_cast<Offset>(near_.size());
      if (reach < 3.3 * sizes_[cell]) {
        search(centres_[cell], reach, [&](uint32_t other, double) {
          near_.push_back({static_cast<float>(0.9999 * std::sqrt(squaredTo(centres_[cell], other))), other});
        });
      }
      std::sort(near_.begin() + first, near_.end());
      near_.erase(std::unique(near_.begin() + first, near_.end()), near_.end());
      starts_.push_back(near_.size());
    }
  }

  void append(const Vector& centre, double diameter, Weights& weights) const override {
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      if (std::isinf(period_[axis]) &&
          !(centre[axis] >= bounds_.lower[axis] && centre[axis] <= bounds_.upper[axis]))
        return;
    }
    // A kernel needs no more than a cell whose list holds all that it reaches.
    const uint32_t hint = cellOfBox_[boxOf(centre)];
    const uint32_t home = width_ > 0 && isListed(centre, hint) ? hint : nearest(centre, hint);
    const size_t first = weights.cells.size();
    const double reach = reachOf(home, diameter), squaredReach = reach * reach;
    // At first `shares` holds the squared distances.
    if (width_ > 0 && isListed(centre, home)) {
      uint32_t* cells = weights.cells.extend(starts_[home + 1] - starts_[home]);
      double* squares = weights.shares.extend(starts_[home + 1] - starts_[home]);
      size_t count = 0;
      const Vector point = centre, *centres = centres_.data();
      const double unwrapped = unwrapped_;
      forEachAround(home, reach + std::sqrt(squaredTo(centre, home)), [&](uint32_t cell) {
        const Vector offset = point - centres[cell];
        double squared = dot(offset, offset);
        if (squared > unwrapped) squared = squaredTo(point, cell);
        cells[count] = cell;
        squares[count] = squared;
        count += squared < squaredReach ? 1 : 0;
      });
      weights.cells.resize(first + count);
      weights.shares.resize(first + count);
    } else if (width_ > 0) {
      search(centre, reach, [&](uint32_t cell, double squared) {
        weights.cells.push(cell);
        weights.shares.push(squared);
      });
    }
    const uint32_t* cells = weights.cells.data() + first;
    double* shares = weights.shares.data() + first;
    const size_t count = weights.shares.size() - first;
    const double perSquare = 1 / squaredReach;
    double sum = 0;
    for (size_t at = 0; at < count; ++at)
      sum += shares[at] = volumes_[cells[at]] * kernelAt(shares[at] * perSquare);
    const double scale = sum > 0 ? 1 / sum : 0;
    for (size_t at = 0; at < count; ++at) shares[at] *= scale;
    if (sum > 0) return;
    weights.cells.push(nearest(centre, home));
    weights.shares.push(1);
  }

 private:
  // Three standard deviations, and less than half a period.
  [[nodiscard]] double reachOf(uint32_t cell, double diameter) const {
    return std::min(std::max(3 * width_ * diameter, 1.3 * sizes_[cell]),
                    0.499 * std::min({period_.x, period_.y, period_.z}));
  }

  template <class Visit>
  void forEachAround(uint32_t cell, double distance, const Visit& visit) const {
    const auto* end = near_.data() + starts_[cell + 1];
    for (const auto* at = near_.data() + starts_[cell]; at < end && at->first <= distance; ++at)
      visit(at->second);
  }

  [[nodiscard]] size_t boxOf(const Vector& point) const {
    size_t box = 0;
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; ++axis) {
      double share = (point[axis] - bounds_.lower[axis]) / (bounds_.upper[axis] - bounds_.lower[axis]);
      if (!(share >= 0 && share < 1)) share -= std::floor(share);
      const double count = static_cast<double>(boxes_[axis]);
      box = box * boxes_[axis] + static_cast<size_t>(std::min(count - 1, share * count));
    }
    return box;
  }

  // Each box of a lattice names a cell in it or near it, from which a search sets out.
  void layBoxes() {
    const Vector sides = bounds_.size();
    const double spacing = std::cbrt(sides.x * sides.y * sides.z / static_cast<double>(size()));
    for (int axis = 0; axis < 3; ++axis)
      boxes_[axis] = static_cast<size_t>(std::min(1024.0, std::max(1.0, std::round(sides[axis] / spacing))));
    cellOfBox_.assign(boxes_[0] * boxes_[1] * boxes_[2], UINT32_MAX);
    for (uint32_t cell = 0; cell < size(); ++cell) cellOfBox_[boxOf(centres_[cell])] = cell;
    uint32_t last = 0;
    for (uint32_t& cell : cellOfBox_) last = cell = cell == UINT32_MAX ? last : cell;
  }

  [[nodiscard]] double squaredTo(const Vector& point, uint32_t cell) const {
    Vector offset = point - centres_[cell];
    if (dot(offset, offset) <= unwrapped_) return dot(offset, offset);
    for (int axis = 0; axis < 3; ++axis) {
      if (std::abs(offset[axis]) > period_[axis] / 2)
        offset[axis] -= period_[axis] * std::round(offset[axis] / period_[axis]);
    }
    return dot(offset, offset);
  }

  [[nodiscard]] bool isListed(const Vector& point, uint32_t cell) const {
    return starts_[cell + 1] > starts_[cell] && squaredTo(point, cell) <= 0.81 * sizes_[cell] * sizes_[cell];
  }

  [[nodiscard]] uint32_t nearest(const Vector& point, uint32_t best) const {
    double least = squaredTo(point, best);
    const auto compare = [&](uint32_t cell, double squared) {
      if (squared > least || (squared == least && cell > best)) return;
      least = squared;
      best = cell;
    };
    // A walk through the lists ends with the nearest, once it sets out from near enough.
    for (int hop = 0; hop < 2; ++hop) {
      const bool isLast = isListed(point, best);
      forEachAround(best, 2 * std::sqrt(least),
                    [&](uint32_t cell) { compare(cell, squaredTo(point, cell)); });
      if (isLast) return best;
    }
    double reach = std::sqrt(least) * (1 + 1e-9);
    search(point, reach, [&](uint32_t cell, double squared) {
      compare(cell, squared);
      reach = std::sqrt(least) * (1 + 1e-9);
    });
    return best;
  }

  // With the periodic images.
  template <class Visit>
  void search(const Vector& point, const double& reach, const Visit& visit) const {
    Vector within = point, other;
    for (int axis = 0; axis < 3; ++axis) {
      if (std::isinf(period_[axis])) continue;
      within[axis] -= period_[axis] * std::floor((point[axis] - bounds_.lower[axis]) / period_[axis]);
      other[axis] = within[axis] < bounds_.center()[axis] ? period_[axis] : -period_[axis];
    }
    for (int image = 0; image < 8; ++image) {
      Vector shifted = within;
      bool matters = true;
      for (int axis = 0; axis < 3; ++axis) {
        if (((image >> axis) & 1) == 0) continue;
        shifted[axis] += other[axis];
        matters = matters && other[axis] != 0 &&
                  std::abs(shifted[axis] - bounds_.center()[axis]) < period_[axis] / 2 + reach;
      }
      if (matters) tree_.search(shifted, reach, visit, 0, size());
    }
  }

  std::vector<Vector> centres_;
  std::vector<double> volumes_, sizes_;
  PointTree tree_;
  Bounds bounds_;
  Vector period_;
  double width_, listedFor_ = -1;
  double unwrapped_;  // m2: no periodic image is nearer than a point within this
  std::vector<size_t> starts_;
  std::vector<std::pair<float, uint32_t>> near_;  // by distance, which is rounded down
  std::array<size_t, 3> boxes_{};
  std::vector<uint32_t> cellOfBox_;
};

}  // namespace

std::unique_ptr<Mapping> makeCellMapping(std::span<const double> centres, std::span<const double> volumes,
                                         const Bounds& bounds, const Cell& cell, double width) {
  return std::make_unique<CellMapping>(centres, volumes, bounds, cell, width);
}

}  // namespace scree
