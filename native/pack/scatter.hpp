#pragma once

// Random sequential addition: each sphere takes the first random place that is free. One that finds none
// ends the work, and is never swapped for a smaller one.

#include "pack/site.hpp"
#include "shapes/wall.hpp"

namespace scree {

struct Obstacles {
  std::span<const double> spheres;  // x, y, z and radius of each
  std::span<const Wall> walls;
};

// Tries are paid from a store, which starts full. A try that only misses the region costs a sixteenth.
struct Patience {
  double store;
  double refill;  // for each sphere that is placed
};

// The centres of the first spheres, as far as they found room.
std::vector<Vector> scatter(const Region& region, const Tiling& tiling, std::span<const double> radii,
                            const Obstacles& obstacles, Patience patience, Random& random);

}  // namespace scree
