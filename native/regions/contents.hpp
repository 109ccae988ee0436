#pragma once

// What a region holds of a subdomain's own spheres and of their periodic images.

#include "measure/report.hpp"
#include "regions/region.hpp"
#include "step/scene.hpp"

namespace scree {

// Exact `sums`: the centres inside; then the volume, mass and momentum of the parts inside. `volume` is the
// region's own.
Report measureRegion(const Scene& scene, const Region& region, double volume);

// The `id` and `mass` of those with a centre inside, or else of those with none.
Report spheresIn(const Scene& scene, const Region& region, bool outside);

// `spheres`: x, y, z and radius of at least all that reach into the region.
Report spheresTouching(const Scene& scene, const Region& region);

// The lowest `id` of a sphere nearby that could cross the region's bounds within `interval`, or `noBody`.
Report findLeaper(const Scene& scene, const Region& region, double interval);

}  // namespace scree
