#include "math/parallel.hpp"
#include "measure/measure.hpp"

namespace scree {
namespace {

struct alignas(64) Totals {
  enum Sum : uint8_t {
    translational,
    rotational,
    elastic,
    contactForce,
    netForce,
    mass,
    solidVolume,
    stress,
    sumCount = stress + 9
  };
  std::array<ExactSum, sumCount> sums;
  double spheres = 0, pairContacts = 0, wallContacts = 0, movable = 0;
  Bounds bounds;

  void addContact(const Block& block, int slot) {
    ++(block.againstWalls ? wallContacts : pairContacts);
    const Vector force = block.force.get(slot);
    sums[elastic].add(block.normalEnergy.at[slot] + block.shearEnergy.at[slot]);
    sums[contactForce].add(length(force));
    // Love-Weber, tension positive. The branch runs from centre 1, or the wall's surface, to centre 2.
    const Vector branch =
        block.normal.get(slot) * (block.radius1.at[slot] + block.radius2.at[slot] - block.overlap.at[slot]);
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 3; ++column)
        sums[stress + 3 * row + column].add(-force[row] * branch[column]);
    }
  }

  void addSphere(const Scene& scene, size_t body) {
    const Bodies& bodies = scene.bodies;
    const Place& place = bodies.place[body];
    const Motion& motion = bodies.motion[body];
    if (!isOwn(motion)) return;
    ++spheres;
    const double ownMass = massOf(motion);
    bounds.include(place.position, place.radius);
    sums[mass].add(ownMass);
    sums[solidVolume].add(volumeOf(place.radius));
    if (isFixed(motion)) return;
    sums[translational].add(ownMass * dot(motion.velocity, motion.velocity) / 2);
    sums[rotational].add(inertiaOf(ownMass, place.radius) * dot(motion.spin, motion.spin) / 2);
    if (motion.inverseMass < 0) return;
    ++movable;
    Vector net = bodies.load[body].force - emptyLoad(place, motion).force + scene.gravity * ownMass;
    if (!bodies.applied.empty()) net = net + bodies.applied[body].force;
    for (int axis = 0; axis < 3; ++axis) {
      if ((blockedOf(motion) >> axis) & 1U) net[axis] = 0;
    }
    sums[netForce].add(length(net));
  }

  void add(const Totals& other) {
    for (size_t sum = 0; sum < sums.size(); ++sum) sums[sum].add(other.sums[sum]);
    spheres += other.spheres;
    pairContacts += other.pairContacts;
    wallContacts += other.wallContacts;
    movable += other.movable;
    bounds.include(other.bounds);
  }
};

// A sphere's overlap with a plane is not part of the sample that the planes hold.
Bounds clipToPlanes(Bounds bounds, const std::vector<Wall>& walls) {
  for (const Wall& wall : walls) {
    if (!wall.surface || wall.repeats || bounds.empty()) continue;
    const Approach origin = wall.surface->approach(0, wall.pose.undo({}), infinity);
    const Vector normal = wall.pose.rotation.apply(origin.normal);
    for (int axis = 0; axis < 3; ++axis) {
      if (normal[axis] == 1) bounds.lower[axis] = std::max(bounds.lower[axis], -origin.distance);
      if (normal[axis] == -1) bounds.upper[axis] = std::min(bounds.upper[axis], origin.distance);
    }
  }
  return bounds;
}

void reportBounds(Report& report, const Bounds& bounds) {
  report["lower"] = numbers({bounds.lower.x, bounds.lower.y, bounds.lower.z});
  report["upper"] = numbers({bounds.upper.x, bounds.upper.y, bounds.upper.z});
}

}  // namespace

Report measureTotals(Subdomain& subdomain) {
  const int threads = subdomain.prepare();
  const Scene& scene = subdomain.scene;
  std::vector<Totals> shares(threads);
  subdomain.lookAhead(
      [&](const Block& block, int thread) {
        for (int slot = 0; slot < block.count; ++slot) {
          if (block.overlap.at[slot] >= 0 &&
              counts(subdomain.scene.bodies, subdomain.neighbours.pairs.shares[thread], block, slot)) {
            shares[thread].addContact(block, slot);
          }
        }
      },
      [&] {
        inShares(threads, scene.bodies.size(), [&](size_t begin, size_t end, int thread) {
          for (size_t body = begin; body < end; ++body) shares[thread].addSphere(scene, body);
        });
      });
  Totals total;
  for (const Totals& share : shares) total.add(share);
  Report report;
  report["counts"] = numbers({total.spheres, total.movable, total.pairContacts, total.wallContacts});
  report["sums"] = digitsOf(total.sums);
  report["ledger"] = digitsOf(subdomain.ledger().terms);
  reportBounds(report, clipToPlanes(total.bounds, scene.walls));
  return report;
}

Report measureWalls(Subdomain& subdomain) {
  const std::vector<Wall>& walls = subdomain.scene.walls;
  std::vector<std::vector<ExactSum>> shares(subdomain.prepare(), std::vector<ExactSum>(6 * walls.size()));
  const BlockVisitor addLoads = [&](const Block& block, int thread) {
    for (int slot = 0; slot < block.count; ++slot) {
      const Vector force = -block.force.get(slot);
      const Vector torque = cross(block.wallPoint.get(slot), force) - block.couple.get(slot);
      ExactSum* sums = &shares[thread][size_t{6} * block.ends[slot].first()];
      for (int axis = 0; axis < 3; ++axis) {
        sums[axis].add(force[axis]);
        sums[3 + axis].add(torque[axis]);
      }
    }
  };
  subdomain.lookAhead(addLoads, nullptr, true);
  for (size_t thread = 1; thread < shares.size(); ++thread) {
    for (size_t sum = 0; sum < shares[0].size(); ++sum) shares[0][sum].add(shares[thread][sum]);
  }
  Buffer<double> poses;
  for (const Wall& wall : walls) {
    const Rotation& rotation = wall.pose.rotation;
    for (const Vector& column : {rotation.x, rotation.y, rotation.z, wall.pose.shift})
      writeVector(poses.extend(3), column);
  }
  Report report;
  report["loads"] = digitsOf(shares[0]);
  report["poses"] = std::move(poses);
  Bounds spheres;
  for (const Place& place : subdomain.scene.bodies.place) spheres.include(place.position, place.radius);
  reportBounds(report, spheres);
  return report;
}

}  // namespace scree
