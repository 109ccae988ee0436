#pragma once

// How the bodies and the fluid act on each other. A difference of pressure pushes each body of a throat on
// its share of the area, and a body that moves sweeps fluid across that same share. As one is the transpose
// of the other, the fluid can only take energy from the bodies, and its effect on the time step can be
// bounded.

#include "pores/network.hpp"

namespace scree {

// Adds to each pore the rate at which the bodies' velocities enlarge it (m3/s). Those of faces count only
// along their surface.
inline void addSwept(const Network& network, std::span<const Vector> velocities, std::span<double> rates) {
  for (const Throat& throat : network.throats) {
    const auto& [a, b, c] = throat.bodies;
    const double swept = dot(
        velocities[a] * throat.areas[0] + velocities[b] * throat.areas[1] + velocities[c] * throat.areas[2],
        throat.normal);
    rates[throat.from] += swept;
    rates[throat.to] -= swept;
  }
}

// The force on each body from `dropAcross(throat)`, without the pressure on the faces.
template <class Drop>
std::vector<Vector> throatForces(const Network& network, const Drop& dropAcross) {
  std::vector<Vector> forces(network.sample.count() + 6);
  for (const Throat& throat : network.throats) {
    const Vector push = throat.normal * dropAcross(throat);
    for (int body = 0; body < 3; ++body)
      forces[throat.bodies[body]] = forces[throat.bodies[body]] + push * throat.areas[body];
  }
  return forces;
}

// By how much the faces across each axis have grown since the meshing.
inline Vector faceGrowth(const Network& network, const Box& now) {
  const Vector& then = network.box.faceArea;
  return {now.faceArea.x / then.x, now.faceArea.y / then.y, now.faceArea.z / then.z};
}

// Adds the pressure `pressureAt(patch)` on the faces as they are now.
template <class Pressure>
void pressFaces(const Network& network, const Sample& now, const Pressure& pressureAt,
                std::vector<Vector>& forces) {
  const Vector growth = faceGrowth(network, now.box());
  for (const Patch& patch : network.patches) {
    Vector& force = forces[now.count() + patch.face];
    force = force - now.faces[patch.face].normal *
                        (pressureAt(patch) * patch.area * growth[static_cast<int>(patch.face / 2)]);
  }
}

}  // namespace scree
