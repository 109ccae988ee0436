#include "pack/scatter.hpp"

#include "pack/sphere_grid.hpp"

namespace scree {
namespace {

// For one sphere, so that one which is too large for the region is soon given up.
constexpr double mostMisses = 2e6;

bool touches(const Wall& wall, const Tiling& tiling, const Vector& centre, double radius) {
  if (!wall.surface) return false;
  std::vector<uint32_t> elements;
  const auto touchesImage = [&](const Vector& shift) {
    wall.surface->elementsNear(wall.pose.undo(centre + shift), radius * (1 - 1e-9), elements);
    return !elements.empty();
  };
  if (!wall.repeats) return touchesImage({});
  const Bounds own = wall.surface->bounds();
  Bounds posed;
  for (int corner = 0; corner < 8; ++corner) posed.include(wall.pose.apply(own.corner(corner)));
  return tiling.anyImage(centre, radius, tiling.rangeOf(posed), touchesImage);
}

}  // namespace

std::vector<Vector> scatter(const Region& region, const Tiling& tiling, std::span<const double> radii,
                            const Obstacles& obstacles, Patience patience, Random& random) {
  double largest = 0;
  for (const double radius : radii) largest = std::max(largest, radius);
  for (size_t at = 3; at < obstacles.spheres.size(); at += 4)
    largest = std::max(largest, obstacles.spheres[at]);
  SphereGrid grid(tiling, largest);
  for (size_t at = 3; at < obstacles.spheres.size(); at += 4)
    grid.add(vectorAt(&obstacles.spheres[at - 3]), obstacles.spheres[at]);

  Site site(region, tiling);
  std::vector<Vector> centres;
  double tries = patience.store, misses = 0;
  while (centres.size() < radii.size() && tries > 0 && misses < mostMisses) {
    const double radius = radii[centres.size()];
    const auto centre = site.draw(radius, random);
    if (!centre) break;
    const auto blocks = [&](const Wall& wall) { return touches(wall, tiling, *centre, radius); };
    if (grid.overlaps(*centre, radius) || std::ranges::any_of(obstacles.walls, blocks)) {
      tries -= 1;
    } else if (!site.holds(*centre, radius)) {
      tries -= 1.0 / 16;
      ++misses;
    } else {
      misses = 0;
      grid.add(*centre, radius);
      centres.push_back(*centre);
      tries = std::min(tries + patience.refill, patience.store);
    }
  }
  return centres;
}

}  // namespace scree
