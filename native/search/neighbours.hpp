#pragma once

// Keeps the lists valid: decides when to rebuild them, and with what margin. Neither choice can
// change a result, because no contact is ever missed and sums do not depend on order.

#include "grains/lists.hpp"
#include "ranks/halo.hpp"
#include "search/balance.hpp"
#include "search/wall_lists.hpp"
#include "step/scene.hpp"

namespace scree {

class Neighbours {
 public:
  PairLists pairs;
  WallLists walls;
  GrainLists grains;
  Halo halo;
  Balance balance;

  // Call after any change to the scene that could bring two bodies together.
  void invalidate() { valid_ = false; }

  [[nodiscard]] bool isValid() const { return valid_; }

  // Takes the touching pairs out of the lists, into `pairs.held`.
  void release();

  void update(Scene& scene);

  // Call after each step, once the walls have moved. No fragment has grown by more than `gain` (m).
  void recordStep(const Scene& scene, const Bounds& velocities, const StepPlan& plan, double gain);

  // Call if a wall has shifted since then.
  void recordWalls(const Scene& scene);

  // Call if radii have grown since then, by at most this (m).
  void recordSwelling(double growth);

  [[nodiscard]] TouchTest touchTest(bool commit) const;

  // Whether the bodies here, ghosts included, are of more than one material.
  [[nodiscard]] bool mixesMaterials() const { return mixesMaterials_; }

  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] double margin() const { return margin_; }
  [[nodiscard]] uint64_t builds() const { return builds_; }
  [[nodiscard]] double secondsBuilding() const { return secondsBuilding_; }

  // How far the walls have lately moved in a step (m).
  [[nodiscard]] double wallPace() const { return wallPace_; }

  // The most that the cell's strain and the growth of radii closed a gap that matters in the last step (m).
  [[nodiscard]] double squeeze() const { return squeeze_; }

  // Of any sphere here, times the reach of the laws (m).
  [[nodiscard]] double largestRadius() const { return largestRadius_; }

 private:
  void reorder(Scene& scene, std::span<const uint32_t> order);
  SearchView prepareSearch(Scene& scene) const;
  [[nodiscard]] double bestMargin(const Scene& scene, double closingPerStep) const;

  Grid grid_;
  bool valid_ = false, released_ = true, mixesMaterials_ = false;
  int threads_ = 1;
  double margin_ = 0;
  double closing_ = 0;       // the most by which any gap can have shrunk since the last build
  double pairClosing_ = 0;   // the same, between spheres
  double sphereTravel_ = 0;  // the farthest that any sphere can have moved
  double roundOff_ = 0;      // the most that rounding positions can add to either in a step
  double meanRadius_ = 0, pairsPerBody_ = 3;
  double largestRadius_ = 0, squeeze_ = 0;
  double wallTravel_ = 0, wallPace_ = 0;
  double buildSeconds_ = 0, secondsBuilding_ = 0;
  uint64_t age_ = 0, builds_ = 0;
};

}  // namespace scree
