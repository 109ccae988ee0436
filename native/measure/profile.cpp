// Sums over the spheres in bins: of position along an axis, or of size.

#include <stdexcept>

#include "measure/measure.hpp"
#include "measure/sphere_contacts.hpp"

namespace scree {
namespace {

enum Sum : uint8_t { solidVolume, mass, momentum, moment = momentum + 3, sumCount = moment + 9 };

// The part of a sphere's volume that lies below a height, given in radii from its centre.
double partBelow(double height) {
  height = std::clamp(height, -1.0, 1.0);
  return 0.5 + height * (0.75 - 0.25 * height * height);
}

}  // namespace

Report measureProfile(Subdomain& subdomain, const Slabs& slabs) {
  const auto [axis, from, to, count] = slabs;
  const Scene& scene = subdomain.scene;
  const double period = scene.cell.period[axis], thickness = (to - from) / count;
  if (!(thickness > 0 && to - from <= 1.001 * period)) throw std::invalid_argument("the slabs are faulty");
  SphereContacts contacts(subdomain, true);
  subdomain.lookAhead([&](const Block& block, int thread) { contacts.add(block, thread); }, nullptr);

  std::vector<ExactSum> sums(size_t{sumCount} * count);
  const auto addImage = [&](size_t body, double centre, const Vector& velocity) {
    const double radius = scene.sizeOf(body), ownMass = massOf(scene.bodies.motion[body]);
    const auto slabAt = [&](double height) {
      return static_cast<int>(
          std::clamp(std::floor((height - slabs.from) / thickness), -1.0, 1.0 * slabs.count));
    };
    const int last = std::min(slabAt(centre + radius), slabs.count - 1);
    for (int slab = std::max(slabAt(centre - radius), 0); slab <= last; ++slab) {
      const auto below = [&](int face) {
        return partBelow((slabs.from + face * thickness - centre) / radius);
      };
      const double part = below(slab + 1) - below(slab);
      ExactSum* own = &sums[size_t{sumCount} * slab];
      own[solidVolume].add(part * scene.solidVolumeOf(body));
      own[mass].add(part * ownMass);
      for (int row = 0; row < 3; ++row) {
        own[momentum + row].add(part * ownMass * velocity[row]);
        for (int column = 0; column < 3; ++column)
          own[moment + 3 * row + column].add(part * contacts.moment(body)[column][row]);
      }
    }
  };
  for (size_t body = 0; body < scene.bodies.size(); ++body) {
    if (!isOwn(scene.bodies.motion[body])) continue;
    const Place& place = scene.bodies.place[body];
    const double centre = scene.cell.along(place.position)[axis];
    if (period == infinity) {
      addImage(body, centre, scene.velocityOf(body));
      continue;
    }
    // The slabs span one period at most, and a sphere half of one.
    const double first = std::ceil((from - scene.sizeOf(body) - centre) / period);
    for (const double image : {first, first + 1}) {
      addImage(body, centre + image * period,
               scene.velocityOf(body) + scene.flow.apply(scene.cell.edges[axis] * image));
    }
  }
  return reportOf("sums", digitsOf(sums));
}

Report measureSizes(Subdomain& subdomain, std::span<const double> diameters) {
  const Bodies& bodies = subdomain.scene.bodies;
  std::vector<ExactSum> masses(diameters.size() + 1);
  std::vector<double> counts(masses.size());
  double smallest = infinity, largest = 0;
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (!isOwn(bodies.motion[body]) || subdomain.scene.structureOf(body)) continue;
    const double diameter = 2 * subdomain.scene.sizeOf(body);
    const size_t sieve = std::lower_bound(diameters.begin(), diameters.end(), diameter) - diameters.begin();
    masses[sieve].add(massOf(bodies.motion[body]));
    ++counts[sieve];
    smallest = std::min(smallest, diameter);
    largest = std::max(largest, diameter);
  }
  Report report;
  report["masses"] = digitsOf(masses);
  report["counts"] = numbers(counts);
  report["extremes"] = numbers({-smallest, largest});
  return report;
}

}  // namespace scree
