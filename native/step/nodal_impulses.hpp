#pragma once

// What the contacts have given to the nodes of flexing walls, summed exactly.

#include <map>

#include "math/exact_sum.hpp"
#include "step/block.hpp"
#include "step/scene.hpp"

namespace scree {

struct NodalImpulses {
  // By wall and node (N s). Only those that have been touched are here.
  std::map<std::pair<uint32_t, int>, std::array<ExactSum, 3>> sums;

  void add(const Scene& scene, const Block& block) {
    for (int slot = 0; slot < block.count; ++slot) {
      const uint32_t index = block.ends[slot].first();
      const Wall& wall = scene.walls[index];
      if (!wall.flex || block.isOpen(slot)) continue;
      const Vector point = block.wallPoint.get(slot);
      const Flex::Foot foot = wall.flex->footOf(point, *wall.surface->facets());
      const auto forces = wall.flex->spread(foot, point, -block.force.get(slot), -block.couple.get(slot));
      for (int corner = 0; corner < 3; ++corner) {
        auto& sum = sums[{index, foot.nodes[corner]}];
        for (int axis = 0; axis < 3; ++axis) sum[axis].add(forces[corner][axis] * scene.clock.timeStep);
      }
    }
  }
};

}  // namespace scree
