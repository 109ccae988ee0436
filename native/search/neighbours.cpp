#include "search/neighbours.hpp"

#include <utility>

#include "math/parallel.hpp"

namespace scree {

TouchTest Neighbours::touchTest(bool commit) const {
  const double levelsPerMetre = gapLevels / margin_;
  // A tenth of a level allows for round-off.
  const auto farthest =
      static_cast<uint8_t>(nearestPair + std::min<double>(pairClosing_ * levelsPerMetre + 0.1, gapLevels));
  return {commit, farthest, commit && age_ == 0 ? levelsPerMetre : 0};
}

void Neighbours::release() {
  valid_ = false;
  if (!released_) pairs.release();
  if (!released_) grains.release();
  released_ = true;
}

// Keeps only the bodies in `order`, in that order, with their contacts.
void Neighbours::reorder(Scene& scene, std::span<const uint32_t> order) {
  release();
  Buffer<uint32_t>& newIndex = grid_.scratch();
  newIndex.reset(scene.bodies.size());
  if (order.size() < newIndex.size()) std::fill(newIndex.begin(), newIndex.end(), noBody);
  for (uint32_t body = 0; body < order.size(); ++body) newIndex[order[body]] = body;
  pairs.renumber({newIndex.data(), newIndex.size()});
  walls.renumber({newIndex.data(), newIndex.size()});
  halo.renumber({newIndex.data(), newIndex.size()});
  scene.bodies.reorder(order, threads_);
}

// A step costs about (pairs) (1 + k margin / r) in touch tests, and closing / margin of a rebuild.
// The sum is least at margin / r = sqrt(costRatio (closing / r) / pairs), with `costRatio` measured.
double Neighbours::bestMargin(const Scene& scene, double closingPerStep) const {
  constexpr double costRatio = 40;
  if (scene.setup.margin > 0) return scene.setup.margin;
  const double best = std::sqrt(costRatio * closingPerStep * meanRadius_ / std::max(pairsPerBody_, 0.1));
  return std::clamp(best, 0.03 * meanRadius_, 2 * meanRadius_);
}

// The search wants each coordinate in an array of its own. The loads lend the room.
SearchView Neighbours::prepareSearch(Scene& scene) const {
  Bodies& bodies = scene.bodies;
  const size_t count = bodies.size(), padded = count + 8;
  bodies.load.reset(padded);
  auto* columns = reinterpret_cast<double*>(bodies.load.data());
  auto* ghosts = halo.imports.empty() ? nullptr : reinterpret_cast<uint8_t*>(columns + 4 * padded);
  const double wider = std::max(halo.skin - margin_, 0.0), reach = scene.reach();
  inShares(threads_, padded, [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body) {
      const Place place = body < count ? bodies.place[body] : Place{};
      for (int axis = 0; axis < 3; ++axis) columns[axis * padded + body] = place.position[axis];
      columns[3 * padded + body] = place.radius * reach;
      if (body >= count) continue;
      bodies.motion[body].tag &= ~deferredBit;
      if (!ghosts) continue;
      ghosts[body] = isOwn(bodies.motion[body]) ? 0 : 1;
      columns[3 * padded + body] += ghosts[body] * wider;
    }
  });
  return {{columns, columns + padded, columns + 2 * padded},
          columns + 3 * padded,
          ghosts,
          &scene.cell,
          margin_,
          wider};
}

void Neighbours::update(Scene& scene) {
  if (valid_) return;
  const Stopwatch stopwatch;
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
  // Between rebuilds, a sphere near a wall must not move so far that it is taken for its own image.
  margin_ = std::min(margin_, scene.cell.halfShortest() / 4);

  reorder(scene, grid_.sort(bodies, scene.cell, scene.reach(), std::max(margin_, halo.skin), threads_));
  const SearchView search = prepareSearch(scene);
  pairs.build(grid_, bodies, search, *setup.kernels, balance.divide(threads_), scene.historyStride());
  released_ = false;
  walls.build(scene.walls, bodies, pairs, scene.cell, {scene.materials.composition.wallReach, margin_},
              scene.historyStride());
  if (scene.hasShapes()) grains.build(scene, pairs, walls);
  bodies.resetLoads(threads_);

  mixesMaterials_ = false;
  for (size_t body = 1; body < count && !mixesMaterials_ && scene.materials.count > 1; ++body)
    mixesMaterials_ = materialOf(bodies.motion[body]) != materialOf(bodies.motion[0]);
  if (count > 0)
    pairsPerBody_ = static_cast<double>(pairs.size() + pairs.shares[0].shaped.size() * threads_) /
                    static_cast<double>(count);
  roundOff_ = 4 * std::numeric_limits<double>::epsilon() * grid_.extent();
  largestRadius_ = grid_.largestRadius();
  valid_ = true;
  closing_ = pairClosing_ = sphereTravel_ = wallTravel_ = 0;
  age_ = 0;
  ++builds_;
  buildSeconds_ = stopwatch.seconds();
  secondsBuilding_ += buildSeconds_;
}

void Neighbours::recordStep(const Scene& scene, const Bounds& velocities, const StepPlan& plan, double gain) {
  ++age_;
  const Matrix& increment = plan.cellIncrement;
  const double stretch = (increment + increment.transposed()).norm() / 2;
  const double growth = 1.01 * std::max(plan.growth, 0.0) * largestRadius_ + gain * scene.reach();
  largestRadius_ += growth;
  squeeze_ = stretch * (2 * largestRadius_ + std::max(margin_, halo.skin)) + 2 * growth;
  if (velocities.empty()) return;
  // Only relative motion closes a gap between spheres, so a scene that moves as a whole keeps its lists.
  const double timeStep = scene.clock.lastStep();
  closing_ = pairClosing_ +=
      length(velocities.size()) * timeStep * (1 + increment.norm()) + squeeze_ + roundOff_;
  if (!scene.walls.empty()) {
    Vector fastest;
    for (int axis = 0; axis < 3; ++axis)
      fastest[axis] = std::max(-velocities.lower[axis], velocities.upper[axis]);
    sphereTravel_ += length(fastest) * timeStep + growth * scene.materials.composition.wallReach + roundOff_;
    const double wallTravel = walls.travel(scene.walls);
    wallPace_ = std::abs(wallTravel - std::exchange(wallTravel_, wallTravel));
    closing_ = std::max(closing_, sphereTravel_ + wallTravel);
  }
  const bool tooWide =
      age_ % 1000 == 0 && bestMargin(scene, closing_ / static_cast<double>(age_)) < margin_ / 2;
  if (closing_ > 0.99 * margin_ || tooWide || balance.isWorthMending(buildSeconds_)) valid_ = false;
}

void Neighbours::recordSwelling(double growth) {
  largestRadius_ += growth;
  sphereTravel_ += growth;
  pairClosing_ += 2 * growth;
  closing_ += 2 * growth;
  if (closing_ > 0.99 * margin_) valid_ = false;
}

void Neighbours::recordWalls(const Scene& scene) {
  if (valid_ && sphereTravel_ + walls.travel(scene.walls) > 0.99 * margin_) valid_ = false;
}

}  // namespace scree
