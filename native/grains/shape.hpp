#pragma once

// The shape of a rigid grain is a list of pieces, in its own frame about its centre of mass.
// src/engine/shape-numbers.ts writes what the `archive` functions read.

#include <vector>

#include "grains/level_set.hpp"
#include "math/matrix.hpp"
#include "math/rotation.hpp"

namespace scree {

struct Face {
  Vector normal;
  double offset = 0;
  std::vector<int> corners;  // anticlockwise from outside

  template <class Archive>
  void archive(Archive& fields) {
    fields(normal, offset, corners);
  }
};

// A convex piece is a core and all that is within `rounding` of it. A capsule is a hull of two vertices.
struct Piece {
  enum class Kind : uint8_t { sphere, hull, cylinder, superquadric, levelSet };

  // Lengths are in metres at the scale 1.
  Vector centre;
  double bound = 0;      // the radius that holds it
  double lawRadius = 0;  // that of a sphere of its volume, which the laws take for its own
  Kind kind = Kind::sphere;
  bool byVolume = false;  // whether its contacts go by the volume of the overlap, where the other can
  Rotation rotation;
  double rounding = 0;
  Vector half;                     // the half axes of a superquadric, or of a cylinder along z
  double alongZ = 2, aroundZ = 2;  // a superquadric's exponents
  std::vector<Vector> vertices;
  std::vector<Face> faces;
  LevelSet field;

  template <class Archive>
  void archive(Archive& fields) {
    fields(kind, byVolume, centre, rotation.x, rotation.y, rotation.z, bound, lawRadius, rounding);
    fields(half, alongZ, aroundZ, vertices, faces);
    if (kind == Kind::levelSet) fields(field);
  }

  // The point of the core that is farthest in a direction.
  [[nodiscard]] Vector support(const Vector& direction) const;

  // The distance of a point from the piece is at least this, or it is inside.
  [[nodiscard]] double clearance(const Vector& point) const;

  [[nodiscard]] bool isSharpHull() const { return kind == Kind::hull && rounding == 0; }
};

struct GrainShape {
  static constexpr size_t mostPieces = 4096;

  double radius = 0, volume = 0;  // a grain's `Place::radius` over this one is its scale
  double sphericity = 1;          // the area of a sphere of its volume, over its own
  double springs = 1;             // the most that the weights of one flat contact add up to
  double easiest = 0;             // the mass over the least principal moment of inertia (1/m2)
  Matrix inertia;                 // over the mass (m2)
  std::vector<Piece> pieces;

  Matrix mobility;  // the inverse of `inertia`
  double equivalentRadius = 0, largestPiece = 0;
  bool onlySpheres = true;

  template <class Archive>
  void archive(Archive& fields) {
    fields(radius, volume, equivalentRadius, sphericity, springs, easiest, inertia, pieces);
  }

  // Checks what has been read, and works out the rest.
  void complete();
};

}  // namespace scree
