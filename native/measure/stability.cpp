// Bounds on the time step. With dashpots that lag half a step, leapfrog is stable while
//   dt^2 K / m + 2 dt C / m < 4
// where K and C bound the stiffness and damping that a body feels in any mode (Gershgorin).
// A tangential spring counts 3.5 times, since it turns a sphere as well as moving it, and every
// spring counts twice if its other end can move too.

#include <numbers>
#include <stdexcept>

#include "math/parallel.hpp"
#include "measure/measure.hpp"
#include "step/probe.hpp"

namespace scree {
namespace {

double criticalStep(double stiffnessPerMass, double dampingPerMass) {
  return 4 / (dampingPerMass + std::sqrt(dampingPerMass * dampingPerMass + 4 * stiffnessPerMass));
}

// Rolling and twisting springs act at the lever R*.
double shearWeight(const Scene& scene, double effectiveRadius, double radius) {
  const double lever = effectiveRadius / radius;
  return 3.5 + (scene.materials.rolling ? 2.5 * lever * lever : 0);
}

// The largest of some measure and the bodies that show it. Ties go to the lowest ids.
struct Extreme {
  double value = 0;
  uint32_t first = noBody, second = noBody;

  void offer(const Extreme& other) {
    const bool lowerIds = std::pair(other.first, other.second) < std::pair(first, second);
    if (other.value > value || (other.value == value && lowerIds)) *this = other;
  }
};

struct alignas(64) Findings {
  enum Kind : uint8_t { frequency, pairOverlap, wallOverlap, coincidence, pace, kindCount };
  std::array<Extreme, kindCount> extremes;
};

// Adds springs and dashpots to a body's Load, in place of its offsets. Terms are rounded up
// to a power of two that follows from the body, so that their sum is exact.
void addResistance(Scene& scene, uint32_t body, double stiffness, double damping) {
  const Place& place = scene.bodies.place[body];
  const Motion& motion = scene.bodies.motion[body];
  const auto roundUp = [](double term, double scale) {
    const double quantum = 0x1p-36 * std::bit_cast<double>(std::bit_cast<uint64_t>(scale) & exponentBits);
    return static_cast<double>(static_cast<int64_t>(std::min(term / quantum, 0x1p60)) + 1) * quantum;
  };
  const double stiffnessScale = emptyLoad(place, motion).force.x / place.radius;
  scene.bodies.load[body].forceOffset += roundUp(stiffness, stiffnessScale);
  scene.bodies.load[body].torqueOffset += roundUp(damping, std::sqrt(stiffnessScale * massOf(motion)));
}

// At least the mass over the least moment of inertia (1/m2). Only the nodes of beams are turned by contacts.
double easeOfTurning(const Scene& scene, uint32_t body) {
  if (const GrainShape* shape = scene.shapeOf(body)) {
    const double scale = scene.bodies.place[body].radius / shape->radius;
    return shape->easiest / (scale * scale);
  }
  const Structure* structure = scene.structureOf(body);
  if (structure) return structure->kind == Structure::Kind::beams ? 1 / structure->gyration : 0;
  return 2.5 / (scene.bodies.place[body].radius * scene.bodies.place[body].radius);
}

void addSprings(Scene& scene, const Block& block, int slot, uint32_t body, bool partnerMoves) {
  double along = 1,
         across = shearWeight(scene, block.effectiveRadius.at[slot], scene.bodies.place[body].radius);
  if (block.shaped) {
    if (block.weight.at[slot] < 0) return;
    const bool isSecond = body == block.ends[slot].second();
    const Vector normal = block.normal.get(slot);
    Vector arm = block.arm.get(slot) + (isSecond ? Vector{} : block.branch.get(slot));
    if (scene.structureOf(body)) arm = normal * scene.sizeOf(body);
    const double ease = easeOfTurning(scene, body),
                 rolling = scene.materials.rolling ? block.effectiveRadius.at[slot] : 0;
    along += ease * dot(cross(arm, normal), cross(arm, normal));
    across = 1 + ease * (dot(arm, arm) + rolling * rolling);
  }
  const double ends = partnerMoves ? 2 : 1;
  addResistance(
      scene, body,
      ends * std::max(along * block.normalStiffness.at[slot], across * block.shearStiffness.at[slot]),
      ends * std::max(along * block.normalDamping.at[slot], across * block.shearDamping.at[slot]));
}

void addCells(Subdomain& subdomain, int thread) {
  Scene& scene = subdomain.scene;
  subdomain.neighbours.grains.webs.inspect(
      scene, thread, [&](const Webs::Link& link, const CellResponse& response, const auto&) {
        for (unsigned left = link.owned; left != 0; left &= left - 1) {
          const int node = std::countr_zero(left);
          const double stiffness =
              std::max(response.stiffness[node], response.turningStiffness / link.structure->gyration);
          if (!isFixed(scene.bodies.motion[link.bodies[node]]))
            addResistance(scene, link.bodies[node], stiffness, stiffness * link.structure->relaxationTime);
        }
      });
}

// The radius of a sphere that its contacts shake as fast, whether their stiffness goes with the radius or
// not.
double quickRadius(const Scene& scene, uint32_t body) {
  const double radius = scene.bodies.place[body].radius;
  if (!isShaped(scene.bodies.motion[body])) return radius;
  const GrainShape* shape = scene.shapeOf(body);
  const double lawRadius =
      shape ? shape->largestPiece * radius / shape->radius : scene.structureOf(body)->lawRadius;
  const double weight = shape ? shape->springs * (1 + easeOfTurning(scene, body) * radius * radius) / 3.5 : 1;
  const double cube = scene.solidVolumeOf(body) / (volumeOf(1) * weight);
  return std::min(cubeRoot(cube), std::sqrt(cube / lawRadius));
}

void inspectContact(Scene& scene, const Share& share, const Block& block, int slot, Findings& findings) {
  const Bodies& bodies = scene.bodies;
  const uint32_t first = block.ends[slot].first(), second = block.ends[slot].second();
  const double overlap = block.overlap.at[slot];
  const bool secondMoves = !isFixed(bodies.motion[second]);
  if (block.againstWalls) {
    if (secondMoves) addSprings(scene, block, slot, second, false);
    if (bodies.motion[second].inverseMass < 0) return;
    findings.extremes[Findings::wallOverlap].offer(
        {overlap / block.radius2.at[slot], first, bodies.id[second]});
    return;
  }
  if (!std::isfinite(block.normal.x.at[slot])) {
    findings.extremes[Findings::coincidence].offer({1, bodies.id[first], bodies.id[second]});
    return;
  }
  const auto isOurs = [&](uint32_t body) { return share.owns(body) && isOwn(bodies.motion[body]); };
  const bool firstMoves = !isFixed(bodies.motion[first]);
  if (firstMoves && isOurs(first)) addSprings(scene, block, slot, first, secondMoves);
  if (secondMoves && isOurs(second)) addSprings(scene, block, slot, second, firstMoves);
  // Spheres slide through each other along a smooth joint.
  if ((!firstMoves && !secondMoves) || (block.composition && block.extras.status.at[slot] == double{jointed}))
    return;
  const double ratio = overlap / std::min(block.radius1.at[slot], block.radius2.at[slot]);
  findings.extremes[Findings::pairOverlap].offer({ratio, bodies.id[first], bodies.id[second]});
}

}  // namespace

Report smallestRadii(Subdomain& subdomain) {
  const Bodies& bodies = subdomain.scene.bodies;
  std::vector<double> movable(subdomain.scene.materials.count, infinity), all = movable;
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (!isOwn(bodies.motion[body])) continue;
    const unsigned material = materialOf(bodies.motion[body]);
    const double radius = quickRadius(subdomain.scene, body);
    all[material] = std::min(all[material], radius);
    if (!isFixed(bodies.motion[body])) movable[material] = std::min(movable[material], radius);
  }
  Report report;
  report["movable"] = numbers(movable);
  report["all"] = numbers(all);
  return report;
}

// Contacts in all directions, each overlapping by 1% of the radius: three walls, or eight equal spheres.
// That is more than a frictional packing has, which makes up for small spheres wedged between large ones.
// Where shear adds little, the twelve normal elements of a close-packed crystal are the tighter bound.
Report packingLimit(Subdomain& subdomain, unsigned material, double radius, unsigned partner, bool wall) {
  const Scene& scene = subdomain.scene;
  if (std::max(material, partner) >= scene.materials.count)
    throw std::invalid_argument("there is no such material");
  const double springs = wall ? 3 : 2 * 8, crystalSprings = wall ? 3 : 2 * 12;
  const double mass = volumeOf(radius) * scene.materials.density[material];
  const Probe probe{partner, material, wall ? 0 : radius, radius, wall ? mass : mass / 2, 0.01 * radius};
  const Block& block = press(subdomain, {&probe, 1});
  const double weight = shearWeight(scene, block.effectiveRadius.at[0], radius);
  const auto perMass = [&](const Scalars& normal, const Scalars& shear) {
    return std::max(springs * (normal.at[0] + 2 * weight * shear.at[0]), crystalSprings * normal.at[0]) / 3 /
           mass;
  };
  Report report;
  report["limits"] =
      numbers({criticalStep(perMass(block.normalStiffness, block.shearStiffness),
                            perMass(block.normalDamping, block.shearDamping)),
               std::numbers::pi * std::sqrt(probe.effectiveMass / block.normalStiffness.at[0])});
  return report;
}

Report inspect(Subdomain& subdomain) {
  const int threads = subdomain.prepare();
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  std::vector<Findings> shares(threads);
  inShares(threads, bodies.size(), [&](size_t begin, size_t end, int) {
    for (size_t body = begin; body < end; ++body)
      bodies.load[body].forceOffset = bodies.load[body].torqueOffset = 0;
  });
  subdomain.lookAhead(
      [&](const Block& block, int thread) {
        for (int slot = 0; slot < block.count; ++slot) {
          if (block.isOpen(slot)) continue;
          inspectContact(scene, subdomain.neighbours.pairs.shares[thread], block, slot, shares[thread]);
        }
      },
      [&] {
        if (!scene.structures.empty()) onThreads(threads, [&](int thread) { addCells(subdomain, thread); });
        inShares(threads, bodies.size(), [&](size_t begin, size_t end, int thread) {
          auto& extremes = shares[thread].extremes;
          for (size_t body = begin; body < end; ++body) {
            const Motion& motion = bodies.motion[body];
            if (!isOwn(motion)) continue;
            const double perMass = std::abs(motion.inverseMass);
            const double step = criticalStep(bodies.load[body].forceOffset * perMass,
                                             bodies.load[body].torqueOffset * perMass);
            extremes[Findings::frequency].offer({1 / step, bodies.id[body], noBody});
            extremes[Findings::pace].offer(
                {length(motion.velocity) /
                     (scene.structureOf(body) ? bodies.place[body].radius : scene.sizeOf(body)),
                 bodies.id[body], noBody});
          }
        });
      });
  Buffer<double> values;
  for (size_t kind = 0; kind < Findings::kindCount; ++kind) {
    Extreme extreme;
    for (const Findings& share : shares) extreme.offer(share.extremes[kind]);
    writeVector(values.extend(3),
                {extreme.value, static_cast<double>(extreme.first), static_cast<double>(extreme.second)});
  }
  Report report;
  report["extremes"] = std::move(values);
  return report;
}

}  // namespace scree
