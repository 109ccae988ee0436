#pragma once

// The forces of one cell on its nodes. Each is the gradient of an energy that a rigid motion does not change.

#include "bodies/rows.hpp"
#include "structures/structure.hpp"

namespace scree {

// Positions and velocities may be relative to any one point and velocity.
struct NodeState {
  Vector position, velocity, spin;
  Orientation orientation{};
};

struct NodeLoad {
  Vector force, torque;
};

struct CellResponse {
  std::array<NodeLoad, 4> elastic, viscous;
  double energy = 0;  // J
  double stress = 0;  // Pa: the greatest tension

  // For the time step. No mode meets more at each node: N/m, and N m for turning.
  std::array<double, 4> stiffness{};
  double turningStiffness = 0;
};

// Its mean stress times its volume, tension positive (N m).
inline Matrix momentOf(const CellResponse& response, const std::array<NodeState, 4>& nodes) {
  Matrix moment;
  for (int node = 1; node < 4; ++node)
    moment =
        moment + outer(-(response.elastic[node].force + response.viscous[node].force), nodes[node].position);
  return moment;
}

// Without `detailed`, the stress is only right for a structure that can break, and the stiffness is left out.
CellResponse respond(const Structure& structure, const Structure::Cell& cell,
                     const std::array<NodeState, 4>& nodes, bool detailed);

}  // namespace scree
