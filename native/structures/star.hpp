#pragma once

// A node carries the part of a structure's surface that is round it: its star. A contact on a beam or a
// triangle is computed for each of its nodes, and each takes the share of its shape function. So it is an
// ordinary pair of bodies, which ranks and threads treat as any other.

#include "grains/narrow_phase.hpp"
#include "structures/structure.hpp"

namespace scree {

struct Star {
  struct Part {
    Placed placed;
    std::array<uint32_t, 3> bodies;  // the node itself first
    int multiplicity;
  };

  std::vector<Part> parts;
  const Structure* structure = nullptr;
  double bound = 0;  // the radius about the node that holds it now

  void moveBy(const Vector& shift) {
    for (Part& part : parts) {
      part.placed.centre = part.placed.centre + shift;
      for (Vector& corner : part.placed.simplex.corners) corner = corner + shift;
    }
  }
};

// A star, or else one rigid piece.
struct Surfaced {
  const Star* star = nullptr;
  Placed piece;
};

struct StarPoint {
  // Where a point is on a star.
  struct Foothold {
    const Star::Part* part = nullptr;
    Foot foot;
  };

  ContactPoint point;
  std::array<Foothold, 2> on;
};

// Returns a lower bound of the gap.
double meetStars(const Surfaced& first, const Surfaced& second, double reach, std::vector<StarPoint>& points);

}  // namespace scree
