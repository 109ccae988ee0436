#include "step/ledger.hpp"

namespace scree {

void Ledger::addContacts(const Scene& scene, const Share& share, const Block& block, const StepPlan& plan) {
  // The mean of the cell's strain in the steps before and after these forces.
  const Matrix strain = (scene.flow * block.timeStep + plan.cellGradient * scene.clock.timeStep) * 0.5;
  const bool strains = strain.norm() > 0 && !block.againstWalls;
  for (int slot = 0; slot < block.count; ++slot) {
    if (!counts(scene.bodies, share, block, slot)) continue;
    terms[friction].add(block.frictionLoss.at[slot]);
    terms[viscous].add(block.viscousLoss.at[slot]);
    if (strains && !block.isOpen(slot)) {
      terms[wallWork].add(-dot(block.force.get(slot), strain.apply(block.branchOf(slot))));
    }
    if (scene.materials.composition.coated) terms[appliedWork].add(block.extras.swellingWork.at[slot]);
    if (plan.growth != 0 || !scene.bodies.form.empty()) {
      const auto gainOf = [&](uint32_t body, double height) {
        const double own =
            scene.bodies.form.empty() ? 0 : scene.bodies.form[body].gain / scene.bodies.place[body].radius;
        return height * (own + (isFixed(scene.bodies.motion[body]) ? 0 : plan.growth));
      };
      const double height2 =
          block.shaped ? -dot(block.arm.get(slot), block.normal.get(slot)) : block.radius2.at[slot];
      const double height1 = block.shaped ? dot(block.branch.get(slot), block.normal.get(slot)) - height2
                                          : block.radius1.at[slot];
      const double gain = (block.againstWalls ? 0 : gainOf(block.ends[slot].first(), height1)) +
                          gainOf(block.ends[slot].second(), height2);
      if (gain != 0) terms[appliedWork].add(block.elasticNormalForce.at[slot] * gain);
    }
    if (!block.againstWalls) continue;
    const Wall& wall = scene.walls[block.ends[slot].first()];
    const double power = dot(block.force.get(slot), wall.velocityAt(wall.velocity, block.wallPoint.get(slot),
                                                                    block.normal.get(slot))) +
                         dot(block.couple.get(slot), wall.velocity.spin);
    terms[wallWork].add(power * (block.timeStep + scene.clock.timeStep) / 2);
  }
}

void Ledger::addCell(const Scene& scene, const Matrix& moment, const StepPlan& plan) {
  const Matrix strain =
      (scene.flow * scene.clock.lastStep() + plan.cellGradient * scene.clock.timeStep) * 0.5;
  terms[wallWork].add(dot(moment.x, strain.x) + dot(moment.y, strain.y) + dot(moment.z, strain.z));
}

void Ledger::addGrowth(const Scene& scene, size_t body, double growth) {
  const Motion& motion = scene.bodies.motion[body];
  if (!isOwn(motion)) return;
  const double mass = massOf(motion);
  terms[appliedWork].add(
      growth * (1.5 * mass * dot(motion.velocity, motion.velocity) + 5 * scene.rotationalEnergyOf(body)));
}

void Ledger::integrate(const Scene& scene, const BodyView& bodies, const Integration& step, Movers movers,
                       Pace& pace) {
  const auto [range, listed] = movers;
  const auto bodyAt = [&](uint32_t index) { return movers.listed ? movers.listed[index] : index; };
  std::array<Motion, blockSize> before;
  std::array<Load, blockSize> loads;
  for (uint32_t first = range.begin; first < range.end; first += blockSize) {
    const uint32_t count = std::min<uint32_t>(blockSize, range.end - first);
    for (uint32_t index = 0; index < count; ++index) {
      before[index] = bodies.motion[bodyAt(first + index)];
      loads[index] = bodies.load[bodyAt(first + index)];
    }
    scene.setup.kernels->integrate(bodies, step, {{first, first + count}, listed}, pace);

    for (uint32_t index = 0; index < count; ++index) {
      if (!listed && (before[index].tag & roleBits) != 0) continue;
      const uint32_t body = bodyAt(first + index);
      const Motion &old = before[index], &now = bodies.motion[body];
      const Load& empty = bodies.load[body];
      Load applied = bodies.applied ? bodies.applied[body] : Load{};
      for (const Load* column : {bodies.coupled, bodies.immersed}) {
        if (!column) continue;
        applied.force = applied.force + column[body].force;
        applied.torque = applied.torque + column[body].torque;
      }
      const double mass = massOf(now), inertia = inertiaOf(mass, bodies.place[body].radius);
      // The flow of the cell acts on a sphere like a force, -m L v.
      const Vector drag =
          step.increment ? step.increment->apply(old.velocity) * (-mass / step.kick) : Vector{};
      double byGravity = 0, byUser = 0, byCell = 0, damped = 0;
      const auto freedom = [&](int number, double massOrInertia, double from, double to, double contact,
                               double own, double weight) {
        const double distance = (from + to) / 2 * step.kick;
        if ((blockedOf(now) >> number) & 1U) {
          byUser -= contact * distance;  // whatever holds the velocity works against the contacts
          return;
        }
        byGravity += weight * distance;
        byUser += own * distance;
        const double flow = number < 3 ? drag[number] : 0;
        byCell += flow * distance;
        damped += (contact + own + weight + flow - massOrInertia * (to - from) / step.kick) * distance;
      };
      for (int axis = 0; axis < 3; ++axis) {
        freedom(axis, mass, old.velocity[axis], now.velocity[axis],
                loads[index].force[axis] - empty.force[axis], applied.force[axis], mass * step.gravity[axis]);
        if (isShaped(now)) continue;  // see grains/turning.hpp
        freedom(3 + axis, inertia, old.spin[axis], now.spin[axis],
                loads[index].torque[axis] - empty.torque[axis], applied.torque[axis], 0);
      }
      terms[gravitational].add(-byGravity);
      if (byUser != 0) terms[appliedWork].add(byUser);
      if (byCell != 0) terms[wallWork].add(byCell);
      if (step.damping != 0) terms[damping].add(damped);
    }
  }
}

}  // namespace scree
