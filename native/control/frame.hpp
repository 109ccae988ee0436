#pragma once

#include <array>
#include <vector>

#include "bodies/cell.hpp"
#include "shapes/wall.hpp"

namespace scree {

// The walls that are the faces x-, x+, y-, y+, z-, z+ of the sample, or -1.
using Faces = std::array<int, 6>;

// The parallelepiped of the sample. Along each axis it ends at the periodic cell, or at two parallel faces,
// or else is open and counts as 1 m long.
struct Frame {
  Vector origin;  // on each lower face
  Matrix edges;
  Matrix across;  // for each axis, the normal of its faces over their distance
  std::array<bool, 3> walled{};
  bool closed = true;  // no axis is open

  Frame(const Cell& cell, const Faces& faces, const std::vector<Wall>& walls);

  [[nodiscard]] double volume() const { return edges.determinant(); }

  // The corner of a face that is nearest to the origin.
  [[nodiscard]] Vector cornerOf(int face) const { return face % 2 == 0 ? origin : origin + edges[face / 2]; }

  // Whether the walls of an axis no longer lie across it.
  [[nodiscard]] bool isTilted(int axis) const {
    return walled[axis] && (across[axis][(axis + 1) % 3] != 0 || across[axis][(axis + 2) % 3] != 0);
  }
};

}  // namespace scree
