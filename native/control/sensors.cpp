#include "control/sensors.hpp"

#include <stdexcept>

#include "step/ledger.hpp"

namespace scree {
namespace {

unsigned intervalOf(const Drive& drive) {
  if (drive.kind() == Drive::Kind::support) return 1;
  return drive.kind() == Drive::Kind::servo || drive.kind() == Drive::Kind::pid ? servoInterval : 0;
}

// No motion of the contact meets more resistance over `span`, dashpots included (N/m).
double stiffnessOver(double span, const Block& block, int slot) {
  return std::max(block.normalStiffness.at[slot] + block.normalDamping.at[slot] / span,
                  block.shearStiffness.at[slot] + block.shearDamping.at[slot] / span);
}

}  // namespace

unsigned Sensors::interval(const Scene& scene) {
  unsigned shortest = scene.deformation.hasServo() ? servoInterval : 0;
  for (const Wall& wall : scene.walls) {
    for (const Stroke& stroke : wall.strokes()) {
      const unsigned own = wall.surface ? intervalOf(stroke.drive) : 0;
      if (own > 0 && (shortest == 0 || own < shortest)) shortest = own;
    }
  }
  return shortest;
}

void Sensors::arm(const Scene& scene, int threads) {
  const uint64_t ending = scene.clock.step() + 1;
  servosDue_ = ending % servoInterval == 0 && scene.deformation.hasServo();
  moments_ = servosDue_ ? scene.deformation.momentsWanted(scene.cell) : 0;
  span_ = servoInterval * scene.clock.timeStep;
  gauges_.clear();
  for (uint32_t wall = 0; wall < scene.walls.size(); ++wall) {
    const std::vector<Stroke>& strokes = scene.walls[wall].strokes();
    for (uint32_t stroke = 0; stroke < strokes.size() && scene.walls[wall].surface; ++stroke) {
      const unsigned every = intervalOf(strokes[stroke].drive);
      if (every > 0 && ending % every == 0) gauges_.push_back({wall, stroke});
    }
  }
  armed_ = servosDue_ || !gauges_.empty();
  if (!armed_) return;
  shares_.resize(threads);
  for (std::vector<ExactSum>& sums : shares_) sums.assign(sumCount + pushSize * gauges_.size(), {});
}

void Sensors::read(const Scene& scene, const Share& share, const Block& block, int thread) {
  std::vector<ExactSum>& sums = shares_[thread];
  for (int slot = 0; slot < block.count; ++slot) {
    if (block.isOpen(slot) || !counts(scene.bodies, share, block, slot)) continue;
    if (block.againstWalls) readWall(scene, block, slot, sums);
    if (moments_ == 0) continue;
    const Vector force = block.force.get(slot), branch = block.branchOf(slot);
    const double distance = block.shaped
                                ? length(branch)
                                : block.radius1.at[slot] + block.radius2.at[slot] - block.overlap.at[slot];
    for (unsigned left = moments_; left != 0; left &= left - 1) {
      const int component = std::countr_zero(left);
      sums[moment + component].add(-force[component / 3] * branch[component % 3]);
    }
    sums[stiffness].add(stiffnessOver(span_, block, slot) * distance * distance);
  }
}

void Sensors::readCell(const CellResponse& response, const std::array<NodeState, 4>& nodes, int thread) {
  const Matrix own = momentOf(response, nodes);
  for (int component = 0; component < 9; ++component)
    shares_[thread][moment + component].add(own[component % 3][component / 3]);
  shares_[thread][stiffness].add(response.stiffness[1] * dot(nodes[1].position, nodes[1].position) / 2);
}

void Sensors::readWall(const Scene& scene, const Block& block, int slot, std::vector<ExactSum>& sums) const {
  const uint32_t wall = block.ends[slot].first();
  const Vector force = -block.force.get(slot);
  for (size_t axis = 0; axis < 3 && servosDue_; ++axis) {
    if (scene.deformation.loading().faces[2 * axis + 1] != static_cast<int>(wall)) continue;
    ExactSum* face = &sums[faces + 5 * axis];
    for (int row = 0; row < 3; ++row) face[row].add(force[row]);
    face[3].add(stiffnessOver(span_, block, slot));
    face[4].add(1);
  }
  const auto isBefore = [&](const Gauge& gauge) { return gauge.wall < wall; };
  for (auto gauge = std::partition_point(gauges_.begin(), gauges_.end(), isBefore);
       gauge != gauges_.end() && gauge->wall == wall; ++gauge) {
    const Vector& axis = scene.walls[wall].strokes()[gauge->stroke].axis;
    const double along = dot(block.normal.get(slot), axis), aside = 1 - along * along;
    const double normalStiffness = block.normalStiffness.at[slot],
                 shearStiffness = block.shearStiffness.at[slot];
    ExactSum* push = &sums[sumCount + pushSize * (gauge - gauges_.begin())];
    push[0].add(dot(force, axis));
    push[1].add(normalStiffness * along * along + shearStiffness * aside);
    push[2].add(block.normalDamping.at[slot] * along * along + block.shearDamping.at[slot] * aside);
    push[3].add(1);
  }
}

std::vector<ExactSum> Sensors::collect(const Scene& scene) {
  if (!armed_) return {};
  std::vector<ExactSum> sums = shares_[0];
  for (size_t thread = 1; thread < shares_.size(); ++thread) {
    for (size_t sum = 0; sum < sums.size(); ++sum) sums[sum].add(shares_[thread][sum]);
  }
  const Bodies& bodies = scene.bodies;
  for (size_t body = 0; body < bodies.size() && servosDue_; ++body) {
    if (!isOwn(bodies.motion[body])) continue;
    sums[mass].add(massOf(bodies.motion[body]));
    sums[diameter].add(2 * scene.sizeOf(body));
  }
  return sums;
}

void Sensors::steer(Scene& scene, const std::vector<ExactSum>& sums) const {
  if (!armed_ || sums.size() != sumCount + pushSize * gauges_.size())
    throw std::logic_error("the ranks have not read the same sensors");
  // A force that is not finite has lost a sphere, and that stops the run.
  if (!std::all_of(sums.begin(), sums.end(), [](const ExactSum& sum) { return sum.isFinite(); })) return;
  const double time = scene.clock.time(), timeStep = scene.clock.lastStep();
  if (servosDue_) {
    SampleState state;
    for (int component = 0; component < 9; ++component)
      state.moment[component % 3][component / 3] = sums[moment + component].value();
    state.stiffness = sums[stiffness].value();
    for (int axis = 0; axis < 3; ++axis) {
      const ExactSum* face = &sums[faces + 5 * axis];
      const int wall = scene.deformation.loading().faces[2 * axis + 1];
      const CoupledLoad coupled = wall < 0 ? CoupledLoad{} : scene.walls[wall].coupled;
      state.faceForce[axis] = Vector{face[0].value(), face[1].value(), face[2].value()} + coupled.force;
      state.faceStiffness[axis] = face[3].value() + coupled.stiffness;
      state.faceDamping[axis] = coupled.damping;
      state.volumeStiffness[axis] = coupled.volumeStiffness;
      state.faceContacts[axis] = face[4].value();
    }
    const double diameters = sums[diameter].value();
    state.massPerDiameter = diameters > 0 ? sums[mass].value() / diameters : 0;
    scene.deformation.steer(state, scene.frame(), time, timeStep);
  }
  const ExactSum* push = sums.data() + sumCount;
  for (const auto [wall, stroke] : gauges_) {
    Wall& steered = scene.walls[wall];
    const auto& [force, ownStiffness, fluidDamping, volumeStiffness] = steered.coupled;
    // The other axes may be steered too.
    const double fluidStiffness = ownStiffness + 3 * volumeStiffness;
    const double along = push[0].value() + dot(force, steered.strokes()[stroke].axis);
    steered.steer(stroke,
                  {along, push[1].value() + fluidStiffness, push[2].value(), push[3].value(), fluidDamping},
                  time, timeStep);
    push += pushSize;
  }
}

}  // namespace scree
