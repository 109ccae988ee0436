#pragma once

// The terms of the energy ledger that add up over time (J).

#include <span>

#include "math/exact_sum.hpp"
#include "search/pair_lists.hpp"
#include "step/scene.hpp"

namespace scree {

// Whether this thread is the one that counts a contact which two threads or ranks may see.
inline bool counts(const Bodies& bodies, const Share& share, const Block& block, int slot) {
  const uint32_t first = block.ends[slot].first();
  return block.againstWalls || (share.owns(first) && isOwn(bodies.motion[first]));
}

struct alignas(64) Ledger {
  enum Term : uint8_t { gravitational, friction, viscous, damping, wallWork, appliedWork, termCount };
  std::array<ExactSum, termCount> terms;

  void addContacts(const Scene& scene, const Share& share, const Block& block, const StepPlan& plan);

  // The kinetic energy that a sphere gains as its radius grows by this part of itself.
  void addGrowth(const Scene& scene, size_t body, double growth);

  // The work of the periodic cell on a cell of a structure.
  void addCell(const Scene& scene, const Matrix& moment, const StepPlan& plan);

  // Integrates the bodies, and adds the work done on them by gravity, damping and the user.
  void integrate(const Scene& scene, const BodyView& bodies, const Integration& step, Movers movers,
                 Pace& pace);
};

}  // namespace scree
