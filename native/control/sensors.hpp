#pragma once

// What servos and supports read. The sums are taken from the forces of a step as it applies them, and are
// exact, so that every rank steers alike however the spheres are shared out.

#include <vector>

#include "math/exact_sum.hpp"
#include "search/pair_lists.hpp"
#include "step/scene.hpp"
#include "structures/cell_forces.hpp"

namespace scree {

class Sensors {
 public:
  // The steps from one reading to the next; 0 if nothing is steered.
  static unsigned interval(const Scene& scene);

  // Call at the start of a step. Decides what that step is to read.
  void arm(const Scene& scene, int threads);

  [[nodiscard]] bool readsWalls() const { return armed_; }
  [[nodiscard]] bool readsPairs() const { return moments_ != 0; }

  void read(const Scene& scene, const Share& share, const Block& block, int thread);
  void readCell(const CellResponse& response, const std::array<NodeState, 4>& nodes, int thread);

  // This rank's sums, after the step.
  std::vector<ExactSum> collect(const Scene& scene);

  // Takes the sums over all ranks.
  void steer(Scene& scene, const std::vector<ExactSum>& sums) const;

 private:
  enum Sum : uint8_t { moment, stiffness = moment + 9, mass, diameter, faces, sumCount = faces + 3 * 5 };
  static constexpr size_t pushSize = 4;

  struct Gauge {
    uint32_t wall, stroke;
  };

  void readWall(const Scene& scene, const Block& block, int slot, std::vector<ExactSum>& sums) const;

  bool armed_ = false, servosDue_ = false;
  unsigned moments_ = 0;
  double span_ = 0;
  std::vector<Gauge> gauges_;  // in order of wall
  std::vector<std::vector<ExactSum>> shares_;
};

}  // namespace scree
