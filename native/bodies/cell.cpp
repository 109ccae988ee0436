#include "bodies/cell.hpp"

#include <cmath>
#include <stdexcept>

#include "math/bounds.hpp"

namespace scree {
namespace {

// Remaps the cell: an edge that leans by over half of another is shortened by that one (Lagrange's
// reduction). The lattice of images stays as it is, so no contact notices. An edge is left alone by those
// along whose axis it has no part, which keeps a cell in simple shear upright.
void shortenEdges(Matrix& edges) {
  for (bool changed = true; changed;) {
    changed = false;
    for (int axis = 0; axis < 3; ++axis) {
      for (int other = 0; other < 3; ++other) {
        if (other == axis || edges[axis][other] == 0) continue;
        const double lean = dot(edges[axis], edges[other]) / dot(edges[other], edges[other]);
        if (!(std::abs(lean) > 0.5 + 1e-9)) continue;
        edges[axis] = edges[axis] - edges[other] * std::round(lean);
        changed = true;
      }
    }
  }
}

}  // namespace

Cell Cell::of(const Matrix& edges) {
  Cell cell;
  cell.edges = edges;
  Matrix whole = edges;
  for (int axis = 0; axis < 3; ++axis) {
    if (length(edges[axis]) == 0) whole[axis][axis] = 1;
    for (int row = 0; row < 3; ++row)
      cell.skewed = cell.skewed || (row == axis ? whole[axis][row] <= 0 : whole[axis][row] != 0);
  }
  if (!(whole.determinant() > 0 && whole.norm() < infinity))
    throw std::invalid_argument("the periodic cell has no volume");
  Matrix rows = whole.inverse().transposed(), normals;
  for (int axis = 0; axis < 3; ++axis) {
    const double width = cell.skewed ? 1 / length(rows[axis]) : whole[axis][axis];
    const bool periodic = length(edges[axis]) > 0;
    cell.period[axis] = periodic ? width : infinity;
    normals[axis] = periodic ? rows[axis] * width : whole[axis];
    if (!periodic) rows[axis] = {};
  }
  cell.fractions = rows.transposed();
  cell.normals = normals.transposed();
  return cell;
}

Vector Cell::nearestImage(const Vector& offset) const {
  const Vector whole = fractions.apply(offset);
  return offset - edges.apply(Vector{std::round(whole.x), std::round(whole.y), std::round(whole.z)});
}

Vector Cell::intoCell(Vector position) const {
  if (skewed) {
    const Vector whole = fractions.apply(position);
    return position - edges.apply(Vector{std::floor(whole.x), std::floor(whole.y), std::floor(whole.z)});
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (!isPeriodic(axis)) continue;
    position[axis] = std::fmod(position[axis], period[axis]);  // exact, and so the same on any machine
    if (position[axis] < 0) position[axis] += period[axis];
    if (position[axis] >= period[axis]) position[axis] = 0;
  }
  return position;
}

Cell Cell::deformed(const Matrix& increment) const {
  Matrix moved = edges + increment * edges;
  shortenEdges(moved);
  return of(moved);
}

}  // namespace scree
