#pragma once

// Making bonds. On several ranks, an exchange must follow `bondPairs` before any other command.

#include <span>

#include "measure/report.hpp"
#include "step/subdomain.hpp"

namespace scree {

struct Bonding {
  bool relaxed;
  double weibullModulus;  // 0 for equal strengths
  uint32_t seed;
};

// `pairs`: the ids, lower first, of the listed pairs with an own end whose law has a bond and whose centres
// are within this times the sum of their radii. `gaps`: theirs (m). `thin`: 1 if the cell is too thin for
// that.
Report findBondable(Subdomain& subdomain, double within);

// For each id: its material, its radius and its position if it is an own sphere, and zeros otherwise.
Report describeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids);

// From two such rows for each pair: the two materials, the distance of the centres and the gap.
Report measurePairs(const Cell& cell, std::span<const double> rows);

// Bonds the pairs that have an own end and no bond yet. Returns how many of those start with an own sphere.
size_t bondPairs(Subdomain& subdomain, std::span<const uint32_t> ids, std::span<const double> gaps,
                 const Bonding& how);

// Likewise, for the spheres whose centres are within this times their radius of one of these walls.
size_t bondWalls(Subdomain& subdomain, std::span<const uint32_t> walls, double within, const Bonding& how);

// The most by which a held pair is farther apart than the search reaches (m). The lists must have been
// released.
double widestHeldGap(const Subdomain& subdomain);

}  // namespace scree
