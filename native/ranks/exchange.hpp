#pragma once

// One rank's side of an exchange, in which spheres go to the rank whose region they are in and each
// rank gets new ghosts. src/parallel/exchange.ts calls these in order. Where a report holds several
// parcels, the names of each start with its number and a slash.

#include "ranks/parcel.hpp"

namespace scree {

// Positions of up to `count` own spheres, evenly spread through the storage.
Report sampleSpheres(Subdomain& subdomain, size_t count);

// Drops the ghosts, and packs the spheres that now belong elsewhere, by rank. `cuts` has an axis and a
// position for each rank: the ranks from `low` to `high` are split by the cut of rank (low + high) / 2.
Report emigrate(Subdomain& subdomain, std::span<const double> cuts, size_t rank);

// `regions`: for each octave of radius, the centre and half size of the box round the own spheres'
// centres, and their largest radius. `totals`: their number, the sum of radii, the last time step, and
// the widest gap that a law holds beyond its reach. A radius counts with that reach.
// `velocities`: their bounds, the lower ones negated. `cell`: the periods, and 1 if it is skewed.
Report describeOwn(Subdomain& subdomain);

// Packs, for each neighbour, the spheres that are within `skin` plus `held` of touching anything in its
// regions. `regionEnds` says where each neighbour's regions end.
Report chooseGhosts(Subdomain& subdomain, std::span<const double> regions,
                    std::span<const uint32_t> regionEnds, double skin, double held);

// Call once for each neighbour, in the same order.
void addGhosts(Subdomain& subdomain, const ParcelView& parcel);

// Boxes are coarse: about half of those ghosts are near no own sphere. This builds the lists and drops
// them. It reports, by each neighbour's number, the rows of its parcel that are kept.
Report keepNeededGhosts(Subdomain& subdomain);

// Sends a neighbour only those rows from now on.
void trimExports(Subdomain& subdomain, size_t neighbour, std::span<const uint32_t> rows);

}  // namespace scree
