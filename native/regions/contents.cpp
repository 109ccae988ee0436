#include "regions/contents.hpp"

#include "regions/tiling.hpp"
#include "regions/volumes.hpp"

namespace scree {
namespace {

class Finder {
 public:
  Survey survey;
  const Tiling tiling;
  const Bounds range;

  Finder(const Scene& scene, const Region& region)
      : survey(region), tiling(scene.cell), range(tiling.rangeOf(region.bounds)) {}

  // Calls `visit(centre)` for each image within `reach` of the region's range, until it returns true.
  template <class Visit>
  bool anyImage(const Place& place, double reach, const Visit& visit) const {
    return tiling.anyImage(place.position, reach, range,
                           [&](const Vector& shift) { return visit(place.position + shift); });
  }
};

template <class Visit>
void forEachOwn(const Bodies& bodies, const Visit& visit) {
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (isOwn(bodies.motion[body])) visit(body, bodies.place[body]);
  }
}

// Rays go through whichever is smaller, the sphere or the region.
double shareOf(Survey& survey, const Region& region, double volume, const Vector& centre, double radius) {
  if (length(region.bounds.size()) < 2 * radius) {
    if (const auto share = shareCovered(survey, region.bounds, centre, radius))
      return *share * volume / volumeOf(radius);
  }
  return shareInside(survey, centre, radius);
}

}  // namespace

Report measureRegion(const Scene& scene, const Region& region, double volume) {
  enum Sum : uint8_t { centres, solidVolume, mass, momentum, sumCount = momentum + 3 };
  std::array<ExactSum, sumCount> sums;
  Finder finder(scene, region);
  forEachOwn(scene.bodies, [&](size_t body, const Place& place) {
    finder.anyImage(place, scene.sizeOf(body), [&](const Vector& centre) {
      const double share = shareOf(finder.survey, region, volume, centre, scene.sizeOf(body));
      if (finder.survey.contains(centre)) sums[centres].add(1);
      if (share == 0) return false;
      const double part = share * massOf(scene.bodies.motion[body]);
      const Vector velocity = scene.velocityOf(body) + scene.flow.apply(centre - place.position);
      sums[solidVolume].add(share * scene.solidVolumeOf(body));
      sums[mass].add(part);
      for (int axis = 0; axis < 3; ++axis) sums[momentum + axis].add(part * velocity[axis]);
      return false;
    });
  });
  Report report;
  report["sums"] = digitsOf(sums);
  return report;
}

Report spheresIn(const Scene& scene, const Region& region, bool outside) {
  Finder finder(scene, region);
  Buffer<uint32_t> ids;
  Buffer<double> masses;
  forEachOwn(scene.bodies, [&](size_t body, const Place& place) {
    if (finder.anyImage(place, 0, [&](const Vector& centre) { return finder.survey.contains(centre); }) ==
        outside)
      return;
    ids.push(scene.bodies.id[body]);
    masses.push(massOf(scene.bodies.motion[body]));
  });
  Report report;
  report["id"] = std::move(ids);
  report["mass"] = std::move(masses);
  return report;
}

Report spheresTouching(const Scene& scene, const Region& region) {
  Finder finder(scene, region);
  Buffer<double> spheres;
  forEachOwn(scene.bodies, [&](size_t, const Place& place) {
    const double reach = place.radius * (1 + 1e-6);
    const auto touches = [&](const Vector& centre) {
      return finder.survey.locate(centre, reach) != Verdict::outside;
    };
    if (!finder.anyImage(place, reach, touches)) return;
    writeVector(spheres.extend(3), place.position);
    spheres.push(place.radius);
  });
  Report report;
  report["spheres"] = std::move(spheres);
  return report;
}

Report findLeaper(const Scene& scene, const Region& region, double interval) {
  const Finder finder(scene, region);
  const Vector sides = finder.range.size();
  uint32_t lowest = noBody;
  forEachOwn(scene.bodies, [&](size_t body, const Place& place) {
    const Vector travel = scene.velocityOf(body) * interval, along = finder.tiling.along(travel);
    bool leaps = false;
    for (int axis = 0; axis < 3; ++axis)
      leaps = leaps || (sides[axis] < scene.cell.period[axis] && std::abs(along[axis]) > sides[axis]);
    if (!leaps) return;
    const double reach = std::min(length(travel), scene.cell.halfShortest());
    if (finder.anyImage(place, reach, [](const Vector&) { return true; }))
      lowest = std::min(lowest, scene.bodies.id[body]);
  });
  Report report;
  report["id"] = numbers({static_cast<double>(lowest)});
  return report;
}

}  // namespace scree
