#include "control/frame.hpp"

namespace scree {

Frame::Frame(const Cell& cell, const Faces& faces, const std::vector<Wall>& walls)
    : across(cell.fractions.transposed()) {
  const auto exists = [&](int wall) { return wall >= 0 && walls.at(wall).surface; };
  Vector lowerFaces;  // in units of the edges
  for (int axis = 0; axis < 3; ++axis) {
    if (cell.isPeriodic(axis)) continue;
    across[axis][axis] = 1;
    const int lowerWall = faces[2 * static_cast<size_t>(axis)], upperWall = faces[2 * axis + 1];
    if (exists(lowerWall) && exists(upperWall)) {
      const Approach lower = walls[lowerWall].approachOfOrigin(), upper = walls[upperWall].approachOfOrigin();
      const double width = lower.distance + upper.distance;
      walled[axis] = width > 0 && lower.normal[axis] > 0 && length(lower.normal + upper.normal) < 1e-7;
      if (walled[axis]) {
        across[axis] = lower.normal * (1 / width);
        lowerFaces[axis] = -lower.distance / width;
      }
    }
    closed = closed && walled[axis];
  }
  edges = across.transposed().inverse();
  origin = edges.apply(lowerFaces);
}

}  // namespace scree
