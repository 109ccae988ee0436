#pragma once

// Everything that reads a subdomain. None of it changes the course of the run. Forces are those
// that the next step applies. The layout of each report is typed in src/engine/subdomain.ts.

#include <string>
#include <vector>

#include "measure/report.hpp"
#include "step/subdomain.hpp"

namespace scree {

// Counts, exact sums and extremes over spheres and contacts.
Report measureTotals(Subdomain& subdomain);

// Exact sums of the force on each wall and its torque about the origin, each wall's pose, and the spheres'
// bounds.
Report measureWalls(Subdomain& subdomain);

struct Slabs {
  int axis;
  double from, to;  // m, in the coordinates of Cell::along
  int count;
};

// For each slab, exact sums of the solid volume, mass, momentum, and stress times volume.
Report measureProfile(Subdomain& subdomain, const Slabs& slabs);

// The mass and number that each sieve is the first to let pass, and then of the rest; the extreme diameters.
Report measureSizes(Subdomain& subdomain, std::span<const double> diameters);

// Named fields of the spheres, in order of id.
Report readSpheres(Subdomain& subdomain, const std::vector<std::string>& fields);

// Named fields of the contacts, in no order.
Report readContacts(Subdomain& subdomain, const std::vector<std::string>& fields, bool singlePrecision);

// For each material, the smallest radius that can move and the smallest of all; infinite if there is none.
Report smallestRadii(Subdomain& subdomain);

// The critical time step of a dense packing around one sphere, and the duration of one undamped contact.
Report packingLimit(Subdomain& subdomain, unsigned material, double radius, unsigned partner, bool wall);

// The critical time step of the contacts that exist, and any sign of a faulty scene.
Report inspect(Subdomain& subdomain);

// Sums, as 32-bit words, of a hash of each body and each contact's history.
Report hashState(Subdomain& subdomain);

}  // namespace scree
