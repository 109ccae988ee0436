#pragma once

// Changes to the spheres between steps.

#include <optional>
#include <span>

#include "step/subdomain.hpp"

namespace scree {

// Flat arrays; any but the first three may be empty, for their defaults.
struct NewSpheres {
  uint32_t firstId;
  unsigned material;
  std::span<const double> position, radius;
  std::span<const double> velocity, spin, orientation;
  std::span<const uint32_t> blocked;
  std::span<const uint32_t> shape;  // as in Form
  unsigned structure;               // likewise
  std::span<const double> mass;     // by default that of the material and the volume
  std::span<const double> fullRadius;
  double growingSteps;
};

struct SphereChanges {
  std::optional<Vector> velocity, spin, force, torque;
  std::optional<unsigned> blocked;
};

void addSpheres(Subdomain& subdomain, const NewSpheres& spheres);

// Fits the range of the force sums to each sphere from `first` on. Their loads must then be reset.
void setForceRanges(Subdomain& subdomain, size_t first);

// Throws if a body that is no sphere has neither a shape nor a structure.
void requireForm(const Scene& scene, size_t body);

// Sets `Materials::followsMass`.
void findFollowsMass(Subdomain& subdomain);

// Ids that are not in this subdomain are passed over. Ghosts change too.
void changeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids, const SphereChanges& changes);
void removeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids);

}  // namespace scree
