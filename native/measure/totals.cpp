#include "math/parallel.hpp"
#include "measure/measure.hpp"
#include "measure/sphere_contacts.hpp"

namespace scree {
namespace {

Bounds boundsOf(const Scene& scene, size_t body) {
  const Place& place = scene.bodies.place[body];
  const GrainShape* shape = scene.shapeOf(body);
  Bounds bounds;
  if (!shape) {
    bounds.include(place.position, scene.sizeOf(body));
    return bounds;
  }
  const Rotation turn =
      Rotation::of(scene.bodies.orientation[body].axis, scene.bodies.orientation[body].scalar);
  for (const Piece& piece : shape->pieces) {
    const Placed placed = Placed::of(piece, place.position, turn, place.radius / shape->radius);
    for (const Vector& node : piece.field.nodes) bounds.include(placed.outOf(node));
    for (int side = 0; side < 6 && piece.kind != Piece::Kind::levelSet; ++side)
      bounds.include(placed.support(Matrix::identity()[side / 2] * (side % 2 == 0 ? 1 : -1)),
                     placed.rounding);
  }
  return bounds;
}

struct alignas(64) Totals {
  enum Sum : uint8_t {
    translational,
    rotational,
    elastic,
    contactForce,
    netForce,
    mass,
    solidVolume,
    diameter,
    freeMass,
    momentum,
    stress = momentum + 3,
    fabric = stress + 9,
    momentumFlux = fabric + 6,
    comingFriction = momentumFlux + 6,
    comingViscous,
    sumCount
  };
  std::array<ExactSum, sumCount> sums;
  double spheres = 0, pairContacts = 0, wallContacts = 0, movable = 0;
  double held = 0, heldContacts = 0;  // spheres with two contacts or more, and the sum of their contacts
  Bounds bounds;

  // Adds a a^T times a weight, in the order xx, yy, zz, xy, yz, zx.
  void addSquare(int first, const Vector& a, double weight) {
    for (int axis = 0; axis < 3; ++axis) {
      sums[first + axis].add(weight * a[axis] * a[axis]);
      sums[first + 3 + axis].add(weight * a[axis] * a[(axis + 1) % 3]);
    }
  }

  void addContact(const Block& block, int slot) {
    if (block.leads(slot)) ++(block.againstWalls ? wallContacts : pairContacts);
    const Vector force = block.force.get(slot);
    sums[elastic].add(block.normalEnergy.at[slot] + block.shearEnergy.at[slot]);
    sums[contactForce].add(length(force));
    if (!block.againstWalls && block.leads(slot)) addSquare(fabric, block.normal.get(slot), 1);
    addMoment(outer(-force, block.branchOf(slot)));
  }

  // Love-Weber, tension positive.
  void addMoment(const Matrix& moment) {
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 3; ++column) sums[stress + 3 * row + column].add(moment[column][row]);
    }
  }

  void addSphere(const Scene& scene, size_t body, uint32_t contacts) {
    const Bodies& bodies = scene.bodies;
    const Place& place = bodies.place[body];
    const Motion& motion = bodies.motion[body];
    if (!isOwn(motion)) return;
    ++spheres;
    const double ownMass = massOf(motion);
    bounds.include(boundsOf(scene, body));
    sums[mass].add(ownMass);
    sums[solidVolume].add(scene.solidVolumeOf(body));
    sums[diameter].add(2 * scene.sizeOf(body));
    held += contacts >= 2 ? 1 : 0;
    heldContacts += contacts >= 2 ? contacts : 0;
    if (isFixed(motion)) return;
    sums[freeMass].add(ownMass);
    for (int axis = 0; axis < 3; ++axis) sums[momentum + axis].add(ownMass * motion.velocity[axis]);
    addSquare(momentumFlux, motion.velocity, ownMass);
    sums[translational].add(ownMass * dot(motion.velocity, motion.velocity) / 2);
    sums[rotational].add(scene.rotationalEnergyOf(body));
    if (motion.inverseMass < 0) return;
    ++movable;
    Vector net = bodies.load[body].force - emptyLoad(place, motion).force + scene.gravity * ownMass;
    if (!bodies.applied.empty()) net = net + bodies.applied[body].force;
    if (!bodies.coupled.empty()) net = net + bodies.coupled[body].force;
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
    held += other.held;
    heldContacts += other.heldContacts;
    bounds.include(other.bounds);
  }
};

// A sphere's overlap with a plane is not part of the sample that the planes hold.
Bounds clipToPlanes(Bounds bounds, const std::vector<Wall>& walls) {
  for (const Wall& wall : walls) {
    if (!wall.surface || wall.repeats || bounds.empty()) continue;
    const Approach origin = wall.approachOfOrigin();
    const Vector& normal = origin.normal;
    for (int axis = 0; axis < 3; ++axis) {
      if (normal[axis] == 1) bounds.lower[axis] = std::max(bounds.lower[axis], -origin.distance);
      if (normal[axis] == -1) bounds.upper[axis] = std::min(bounds.upper[axis], origin.distance);
    }
  }
  return bounds;
}

// A sample whose faces close it is as large as they are far apart. Reports its volume, or 0 if it is no such
// sample, and then 1 for each axis whose faces are tilted.
Buffer<double> fitToFaces(Bounds& bounds, const Frame& frame) {
  Buffer<double> values = numbers({0.0});
  for (int axis = 0; axis < 3; ++axis) {
    values.push(frame.isTilted(axis) ? 1 : 0);
    if (!frame.closed || !frame.walled[axis]) continue;
    values[0] = frame.volume();
    if (frame.isTilted(axis)) continue;
    bounds.lower[axis] = frame.origin[axis];
    bounds.upper[axis] = frame.origin[axis] + frame.edges[axis][axis];
  }
  return values;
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
  SphereContacts contacts(subdomain, false);
  subdomain.lookAhead(
      [&](const Block& block, int thread) {
        contacts.add(block, thread);
        for (int slot = 0; slot < block.count; ++slot) {
          if (!counts(scene.bodies, subdomain.neighbours.pairs.shares[thread], block, slot)) continue;
          if (!block.isOpen(slot)) shares[thread].addContact(block, slot);
          if (!block.composition || !scene.setup.ledger) continue;
          shares[thread].sums[Totals::comingFriction].add(block.frictionLoss.at[slot]);
          shares[thread].sums[Totals::comingViscous].add(block.viscousLoss.at[slot]);
        }
      },
      [&] {
        inShares(threads, scene.bodies.size(), [&](size_t begin, size_t end, int thread) {
          for (size_t body = begin; body < end; ++body)
            shares[thread].addSphere(scene, body, contacts.count(body));
        });
      });
  Totals total;
  for (int thread = 0; thread < threads && !scene.structures.empty(); ++thread) {
    subdomain.neighbours.grains.webs.inspect(
        scene, thread, [&](const Webs::Link& link, const CellResponse& response, const auto& nodes) {
          if (!link.counts()) return;
          total.sums[Totals::elastic].add(response.energy);
          total.addMoment(momentOf(response, nodes));
        });
  }
  for (const Totals& share : shares) total.add(share);
  Report report;
  report["counts"] = numbers(
      {total.spheres, total.movable, total.pairContacts, total.wallContacts, total.held, total.heldContacts});
  report["sums"] = digitsOf(total.sums);
  report["ledger"] = digitsOf(subdomain.ledger().terms);
  report["cell"] = numbers(scene.cell.edges);
  report["strain"] = numbers(scene.deformation.strain.transposed());
  report["gradient"] = numbers(scene.deformation.gradient.transposed());
  Bounds bounds = clipToPlanes(total.bounds, scene.walls);
  report["frame"] = fitToFaces(bounds, scene.frame());
  reportBounds(report, bounds);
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
  for (size_t wall = 0; wall < walls.size(); ++wall) {
    if (!walls[wall].flex) continue;
    Buffer<double> nodes;
    for (const Vector& node : walls[wall].flex->nodes) writeVector(nodes.extend(3), node);
    report["nodes" + std::to_string(wall)] = std::move(nodes);
  }
  Bounds spheres;
  for (const Place& place : subdomain.scene.bodies.place) spheres.include(place.position, place.radius);
  reportBounds(report, spheres);
  return report;
}

}  // namespace scree
