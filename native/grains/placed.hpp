#pragma once

// What the narrow phases are given, and what they find.

#include <vector>

#include "grains/shape.hpp"

namespace scree {

// A piece where it is now. Without `piece` it is a rounded simplex: a sphere, a beam or a triangle.
struct Placed {
  const Piece* piece = nullptr;
  Vector centre;
  Rotation rotation;
  double scale = 1;
  double bound = 0, rounding = 0, lawRadius = 0;  // m
  Simplex simplex;

  static Placed sphere(const Vector& centre, double radius) {
    return {nullptr, centre, {}, 1, radius, radius, radius, {{centre}, 1}};
  }

  static Placed of(const Simplex& simplex, double rounding, double lawRadius) {
    Vector centre;
    for (int corner = 0; corner < simplex.count; ++corner) centre = centre + simplex.corners[corner];
    centre = centre * (1.0 / simplex.count);
    double squared = 0;
    for (int corner = 0; corner < simplex.count; ++corner)
      squared = std::max(squared, dot(simplex.corners[corner] - centre, simplex.corners[corner] - centre));
    return {nullptr, centre, {}, 1, std::sqrt(squared) + rounding, rounding, lawRadius, simplex};
  }

  // Of a grain at `origin`.
  static Placed of(const Piece& piece, const Vector& origin, const Rotation& turn, double scale) {
    const Vector centre = origin + turn.apply(piece.centre) * scale;
    if (piece.kind == Piece::Kind::sphere) return sphere(centre, piece.bound * scale);
    return {&piece,
            centre,
            turn.after(piece.rotation),
            scale,
            piece.bound * scale,
            piece.rounding * scale,
            piece.lawRadius * scale,
            {}};
  }

  [[nodiscard]] bool is(Piece::Kind kind) const { return piece && piece->kind == kind; }
  [[nodiscard]] bool isSphere() const { return simplex.count == 1; }
  [[nodiscard]] bool isSmooth() const { return isSphere() || is(Piece::Kind::superquadric); }

  [[nodiscard]] Vector outOf(const Vector& own) const { return centre + rotation.apply(own) * scale; }
  [[nodiscard]] Vector into(const Vector& point) const { return rotation.undo(point - centre) * (1 / scale); }

  // Of its core.
  [[nodiscard]] Vector support(const Vector& direction) const {
    if (piece) return outOf(piece->support(rotation.undo(direction)));
    int best = 0;
    for (int corner = 1; corner < simplex.count; ++corner)
      best = dot(simplex.corners[corner] - simplex.corners[best], direction) > 0 ? corner : best;
    return simplex.corners[best];
  }

  // As that of Piece.
  [[nodiscard]] double clearance(const Vector& point) const {
    return piece ? scale * piece->clearance(into(point))
                 : length(simplex.nearest(point).point - point) - rounding;
  }
};

// A point of contact. Its force is `weight` times that of the law at its overlap.
struct ContactPoint {
  Vector place, normal;  // the normal goes from the first body to the second
  double overlap = 0, weight = 1;
  Vector leaning;        // how the weight changes as the second body turns (1/rad)
  double massShare = 0;  // if above 0, the factor on the mass that the dashpots are tuned to
  uint32_t node = 0;     // of a level set, from 1
};

using ContactPoints = std::vector<ContactPoint>;

}  // namespace scree
