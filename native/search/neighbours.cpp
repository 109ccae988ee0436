#include "search/neighbours.hpp"

#include "math/parallel.hpp"

namespace scree {

Travel noTravel() { return {Bounds{}.lower, Bounds{}.upper, 0, false}; }

BodyView Neighbours::view(Scene& scene) const {
  Bodies& bodies = scene.bodies;
  return {.place = bodies.place.data(),
          .motion = bodies.motion.data(),
          .orientation = bodies.orientation.data(),
          .load = bodies.load.data(),
          .applied = bodies.applied.empty() ? nullptr : bodies.applied.data(),
          .origin = {origin_[0].data(), origin_[1].data(), origin_[2].data()},
          .cell = scene.setup.cell};
}

void Neighbours::reorder(Scene& scene, std::span<const uint32_t> order) {
  valid_ = false;
  if (!released_) pairs.release();
  released_ = true;
  newIndex_.reset(scene.bodies.size());
  if (order.size() < newIndex_.size()) std::fill(newIndex_.begin(), newIndex_.end(), noBody);
  for (uint32_t body = 0; body < order.size(); ++body) newIndex_[order[body]] = body;
  pairs.renumber({newIndex_.data(), newIndex_.size()});
  walls.renumber({newIndex_.data(), newIndex_.size()});
  scene.bodies.reorder(order, threads_);
}

// A step costs about (pairs) (1 + k margin / r) in touch tests, and closing / margin of a rebuild.
// The sum is least at margin / r = sqrt(costRatio (closing / r) / pairs), with `costRatio` measured.
double Neighbours::bestMargin(const Scene& scene, double closingPerStep) const {
  constexpr double costRatio = 60;
  if (scene.setup.margin > 0) return scene.setup.margin;
  const double best = std::sqrt(costRatio * closingPerStep * meanRadius_ / std::max(pairsPerBody_, 0.1));
  return std::clamp(best, 0.03 * meanRadius_, 2 * meanRadius_);
}

void Neighbours::update(Scene& scene) {
  if (valid_) return;
  Bodies& bodies = scene.bodies;
  const Setup& setup = scene.setup;
  const size_t count = bodies.size();
  const size_t worthwhile = setup.threadShare > 0 ? count / setup.threadShare : setup.threads;
  threads_ = static_cast<int>(std::clamp<size_t>(worthwhile, 1, setup.threads));

  Bounds velocities;
  double radii = 0, sampled = 0;
  for (size_t body = 0; body < count; body += count / 4096 + 1) {
    velocities.include(bodies.motion[body].velocity);
    radii += bodies.place[body].radius;
    ++sampled;
  }
  meanRadius_ = count > 0 ? radii / sampled : 1;
  const double guess = count > 0 ? length(velocities.size()) * scene.clock.timeStep : 0;
  margin_ = bestMargin(scene, age_ > 0 ? closing_ / static_cast<double>(age_) : guess);
  // Travel is measured to the nearest image, which must not be mistaken for another.
  for (int axis = 0; axis < 3; ++axis) margin_ = std::min(margin_, setup.cell.period[axis] / 8);

  reorder(scene, grid_.sort(bodies, setup.cell, margin_, threads_));

  bodies.load.reset(count + 1);
  auto* radius = reinterpret_cast<double*>(bodies.load.data());
  for (Buffer<double>& origin : origin_) origin.reset(count + 8);
  inShares(threads_, count + 8, [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      const Place place = body < count ? bodies.place[body] : Place{};
      for (int axis = 0; axis < 3; ++axis) origin_[axis][body] = place.position[axis];
      radius[body] = place.radius;
    }
  });
  const SearchView search{
      {origin_[0].data(), origin_[1].data(), origin_[2].data()}, radius, setup.cell, margin_};
  pairs.build(grid_, bodies, search, *setup.kernels, threads_, scene.historyStride());
  released_ = false;
  walls.build(scene.walls, bodies, pairs, setup.cell, margin_, scene.historyStride());
  bodies.resetLoads(threads_);

  if (count > 0) pairsPerBody_ = static_cast<double>(pairs.size()) / static_cast<double>(count);
  valid_ = true;
  closing_ = 0;
  age_ = 0;
  ++builds_;
}

void Neighbours::recordTravel(const Scene& scene, const Travel& travel) {
  ++age_;
  if (scene.bodies.size() == 0) return;
  // Only relative motion closes a gap between spheres, so a scene that moves as a whole keeps its lists.
  const double farthest = std::sqrt(travel.farthestSquared);
  closing_ = std::min(length(travel.upper - travel.lower), 2 * farthest);
  // Travel must also stay short enough to tell periodic images apart.
  const Vector& period = scene.setup.cell.period;
  const bool farRound = farthest > std::min({period.x, period.y, period.z}) / 8;
  if (!scene.walls.empty()) closing_ = std::max(closing_, farthest + walls.travel(scene.walls));
  const bool tooWide =
      age_ % 1000 == 0 && bestMargin(scene, closing_ / static_cast<double>(age_)) < margin_ / 2;
  if (closing_ > 0.99 * margin_ || farRound || tooWide) valid_ = false;
}

}  // namespace scree
