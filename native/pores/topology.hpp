#pragma once

// Which spheres and faces enclose each pore, and which pores are neighbours. The pores are the tetrahedra of
// the regular triangulation, in which a face is a sphere of huge radius (Chareyre et al. 2012).

#include <compare>

#include "pores/sample.hpp"

namespace scree {

constexpr uint32_t noPore = UINT32_MAX;

// A periodic image of a sphere, or a face.
struct Corner {
  uint32_t body;  // a sphere's place in `Topology::rows`; the faces follow the spheres
  std::array<int8_t, 3> image;

  [[nodiscard]] uint64_t key() const {
    const auto byte = [&](int axis) { return static_cast<uint64_t>(image[axis] + 128); };
    return (uint64_t{body} << 24) | (byte(0) << 16) | (byte(1) << 8) | byte(2);
  }
  bool operator==(const Corner& other) const { return key() == other.key(); }
  auto operator<=>(const Corner& other) const { return key() <=> other.key(); }
  [[nodiscard]] bool isImage() const { return (image[0] | image[1] | image[2]) != 0; }

  [[nodiscard]] Vector periods() const { return {1.0 * image[0], 1.0 * image[1], 1.0 * image[2]}; }
};

struct Tetrahedron {
  std::array<Corner, 4> corners;  // ascending, so spheres come first; the first is no image

  // Opposite each corner: 4 times the neighbour's index, plus the number of its own opposite corner.
  std::array<uint32_t, 4> links;
};

// It follows from the sample alone, whatever order CGAL works in. Checkpoints rely on that.
struct Topology {
  std::vector<uint32_t> rows;      // of the sample, along a space-filling curve
  std::vector<double> weights;     // by body; squared radii, which differ in their last digits to settle ties
  std::vector<Tetrahedron> pores;  // in order of their corners

  explicit Topology(const Sample& sample);
};

}  // namespace scree
