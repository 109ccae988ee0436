#pragma once

// A flexible structure: nodes, which are bodies with consecutive ids, and the cells that join them.
// Every rank has all of this. src/scene/structures/ makes it.

#include <array>
#include <cstdint>
#include <vector>

#include "math/bounds.hpp"
#include "math/matrix.hpp"

namespace scree {

struct Structure {
  // The number of a cell's nodes, less 2.
  enum class Kind : uint8_t { beams, membrane, solid };

  // A node says by one bit of `Form::torn` whether each of its cells has broken.
  static constexpr size_t mostCellsAtNode = 52;

  struct Cell {
    std::array<int, 4> nodes{};
    std::array<Vector, 4> gradients;  // of the shape functions at rest (1/m); of a beam, its direction
    double size = 0;                  // its volume (m3); of a beam, its length (m)
    Matrix plane;                     // the projection onto it
  };

  // A point, an edge or a triangle of the surface, from a node. The surface's force is the sum over all of
  // them with their `multiplicity`, by inclusion and exclusion (Li et al. 2023), so that seams do not show.
  struct Part {
    std::array<int, 3> nodes;
    int count;
  };

  Kind kind = Kind::beams;
  double firstId = 0;
  double young = 0, poisson = 0;
  double thickness = 0;       // m: a beam's diameter, or that of the skin of a solid
  double lawRadius = 0;       // m, which the laws take for that of its surface
  double gyration = 0;        // m2: the inertia of a node over its mass
  double strength = 0;        // Pa
  double relaxationTime = 0;  // s: its viscosity over its stiffness
  double pressure = 0;        // Pa, along the normals of its triangles
  std::vector<Vector> rest;
  std::vector<double> reach;       // each node's `Place::radius`, which holds its cells
  std::vector<int> component;      // nodes that no cells link have different ones
  std::vector<int> corners, skin;  // of the cells, and of a solid's outer triangles

  std::vector<Cell> cells;
  std::vector<std::vector<int>> cellsAt, facetsAt;  // by node
  std::vector<std::vector<Part>> partsAt;

  template <class Archive>
  void archive(Archive& fields) {
    fields(kind, firstId, young, poisson, thickness, lawRadius, gyration, strength, relaxationTime, pressure);
    fields(rest, reach, component, corners, skin);
  }

  // Checks what has been read, and works out the rest.
  void complete();

  [[nodiscard]] int cellSize() const { return 2 + static_cast<int>(kind); }
  [[nodiscard]] int facetSize() const { return kind == Kind::beams ? 2 : 3; }

  // The nodes of a beam or a triangle of the surface.
  [[nodiscard]] const int* facet(int index) const {
    return &(kind == Kind::solid ? skin : corners)[static_cast<size_t>(index) * facetSize()];
  }

  // Whether two nodes are too close at rest for their surfaces to touch as those of two bodies.
  [[nodiscard]] bool areNeighbours(int first, int second) const {
    return component[first] == component[second] &&
           length(rest[first] - rest[second]) < reach[first] + reach[second];
  }
};

}  // namespace scree
