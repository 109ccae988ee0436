#pragma once

// A region is a Boolean formula whose terms say that a point is below some level of a border. Parts that
// share a border, such as two boxes that abut, share its terms, so the formula knows that no gap is between
// them.

#include <string>

#include "regions/border.hpp"

namespace scree {

// The parts of a region, each before those that it combines; see src/pack/region-arguments.ts.
struct RegionPlan {
  std::vector<std::string> kinds;
  std::span<const double> numbers, vertices;
  std::span<const uint32_t> triangles;
  Bounds bounds;
};

class Region {
 public:
  struct Node {
    enum Kind : uint8_t { below, opposite, all, any } kind;
    std::vector<uint32_t> children;
    uint32_t border = 0;
    double level = 0;
  };

  struct Family {
    std::shared_ptr<const Boundary> border;
    std::vector<double> key;     // equal for borders that are the same
    std::vector<double> levels;  // those in use
  };

  explicit Region(RegionPlan plan);

  // Joins the region with, or cuts it to, the points outside or between two planes.
  void addOutside(const Vector& normal, double from, double to);
  void keepBetween(const Vector& normal, double from, double to);

  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] const Node& node(uint32_t index) const { return nodes_[index]; }
  [[nodiscard]] uint32_t root() const { return root_; }

  // Holds the region, and may be infinite.
  Bounds bounds;

 private:
  uint32_t read(RegionPlan& plan, size_t& part);
  uint32_t readRound(const std::string& kind, RegionPlan& plan);
  uint32_t combine(Node::Kind kind, std::vector<uint32_t> children);
  uint32_t below(std::unique_ptr<Boundary> border, std::vector<double> key, double level, double scale);
  uint32_t behind(const Vector& point, const Vector& normal);
  uint32_t between(const Vector& from, const Vector& to, const Vector& normal);

  std::vector<Family> families_;
  std::vector<Node> nodes_;
  uint32_t root_;
};

}  // namespace scree
