#include "step/edits.hpp"

#include <stdexcept>

#include "grains/turning.hpp"
#include "heat/spheres.hpp"
#include "step/probe.hpp"

namespace scree {

void requireForm(const Scene& scene, size_t body) {
  if (!isShaped(scene.bodies.motion[body])) return;
  const Form form = scene.bodies.form.empty() ? Form{} : scene.bodies.form[body];
  const bool isGrain = form.structure == 0 && form.shape >= 1 &&
                       form.shape <= static_cast<double>(scene.shapes.size()) && scene.shapeOf(body);
  const bool isNode = form.shape == 0 && form.structure >= 1 &&
                      form.structure <= static_cast<double>(scene.structures.size()) &&
                      static_cast<size_t>(scene.nodeOf(body)) < scene.structureOf(body)->rest.size();
  if (!isGrain && !isNode) throw std::invalid_argument("a body has a shape that the scene lacks");
}

void addSpheres(Subdomain& subdomain, const NewSpheres& spheres) {
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  const size_t count = spheres.radius.size();
  const auto fits = [&](auto column, size_t components) {
    return column.empty() || column.size() == components * count;
  };
  if (spheres.position.size() != 3 * count || !fits(spheres.velocity, 3) || !fits(spheres.spin, 3) ||
      !fits(spheres.orientation, 4) || !fits(spheres.blocked, 1) || !fits(spheres.shape, 1) ||
      !fits(spheres.mass, 1) || !fits(spheres.fullRadius, 1) || spheres.material >= scene.materials.count) {
    throw std::invalid_argument("the columns of the new spheres do not agree");
  }
  const size_t first = bodies.append(count);
  subdomain.neighbours.invalidate();
  if (scene.hasShapes() || !spheres.fullRadius.empty()) bodies.provide(bodies.form);
  for (size_t row = 0; row < count; ++row) {
    const size_t body = first + row;
    const double radius = spheres.radius[row];
    bodies.id[body] = static_cast<uint32_t>(spheres.firstId + row);
    bodies.place[body] = {scene.cell.intoCell(vectorAt(&spheres.position[3 * row])), radius};
    bodies.orientation[body] = {{}, 1};
    if (!spheres.orientation.empty()) {
      bodies.orientation[body] = {vectorAt(&spheres.orientation[4 * row]), spheres.orientation[4 * row + 3]};
    }
    Motion& motion = bodies.motion[body];
    if (!spheres.velocity.empty()) motion.velocity = vectorAt(&spheres.velocity[3 * row]);
    if (!spheres.spin.empty()) motion.spin = vectorAt(&spheres.spin[3 * row]);
    const unsigned shape = spheres.shape.empty() ? 0 : spheres.shape[row];
    motion.tag = spheres.material | (shape + spheres.structure > 0 ? shapedBit : 0);
    if (!bodies.form.empty()) {
      const double lack = spheres.fullRadius.empty() ? 0 : std::max(spheres.fullRadius[row] - radius, 0.0);
      bodies.form[body] = {{},
                           1.0 * shape,
                           1.0 * spheres.structure,
                           0,
                           lack > 0 ? spheres.fullRadius[row] : 0,
                           lack > 0 ? lack / spheres.growingSteps : 0};
    }
    requireForm(scene, body);
    motion.inverseMass =
        1 / (spheres.mass.empty() ? volumeOf(scene.sizeOf(body)) * scene.materials.density[spheres.material]
                                  : spheres.mass[row]);
    if (isShaped(motion)) startTurning(scene, body);
    setBlocked(motion, spheres.blocked.empty() ? 0 : spheres.blocked[row] & allBlocked);
  }
  setForceRanges(subdomain, first);
  if (scene.heat.isOn()) startHeat(scene, first);
}

// The range follows from the sphere alone: it is 8 radii times its stiffness when pressed half a radius
// into a wall of its own material, or of whichever is stiffest under composed laws, bonded or not.
void setForceRanges(Subdomain& subdomain, size_t first) {
  Bodies& bodies = subdomain.scene.bodies;
  std::array<Probe, blockSize> probes{};
  for (size_t begin = first; begin < bodies.size(); begin += blockSize) {
    const size_t length = std::min<size_t>(blockSize, bodies.size() - begin);
    for (size_t slot = 0; slot < length; ++slot) {
      const double radius = bodies.place[begin + slot].radius;
      const Motion& motion = bodies.motion[begin + slot];
      probes[slot] = {materialOf(motion), materialOf(motion), 0, radius, massOf(motion), radius / 2};
    }
    Scalars stiffness = press(subdomain, {probes.data(), length}).normalStiffness;
    const auto& materials = subdomain.scene.materials;
    for (uint32_t trial = 0; materials.isComposed() && trial < 2 * materials.count; ++trial) {
      for (Probe& probe : probes) {
        probe.material1 = trial / 2;
        probe.bonded = trial % 2 == 1;
      }
      const Scalars& other = press(subdomain, {probes.data(), length}).normalStiffness;
      for (size_t slot = 0; slot < length; ++slot)
        stiffness.at[slot] = std::max(stiffness.at[slot], other.at[slot]);
    }
    for (size_t slot = 0; slot < length; ++slot) {
      const Structure* structure = subdomain.scene.structureOf(begin + slot);
      const double radius = probes[slot].radius2;
      setForceRange(bodies.motion[begin + slot],
                    8 * radius * std::max(stiffness.at[slot], structure ? structure->young * radius : 0));
    }
  }
}

void findFollowsMass(Subdomain& subdomain) {
  Materials& materials = subdomain.scene.materials;
  materials.followsMass.clear();
  for (unsigned pair = 0; pair < materials.count * materials.count; ++pair) {
    const auto first = static_cast<unsigned>(pair / materials.count),
               second = static_cast<unsigned>(pair % materials.count);
    const std::array<Probe, 2> probes{{{first, second, 1, 1, 1, 0.01}, {first, second, 1, 1, 2, 0.01}}};
    const auto& stiffness = press(subdomain, probes).normalStiffness.at;
    materials.followsMass.push_back(stiffness[1] != stiffness[0]);
  }
}

void changeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids, const SphereChanges& changes) {
  Bodies& bodies = subdomain.scene.bodies;
  for (const uint32_t id : ids) {
    const uint32_t body = bodies.find(id);
    if (body == noBody) continue;
    Motion& motion = bodies.motion[body];
    motion.velocity = changes.velocity.value_or(motion.velocity);
    motion.spin = changes.spin.value_or(motion.spin);
    if (changes.spin && isShaped(motion)) startTurning(subdomain.scene, body);
    if (changes.blocked) setBlocked(motion, *changes.blocked & allBlocked);
    if (changes.force) bodies.appliedTo(body).force = *changes.force;
    if (changes.torque) bodies.appliedTo(body).torque = *changes.torque;
  }
}

void removeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids) {
  for (const uint32_t id : ids) {
    const uint32_t body = subdomain.scene.bodies.find(id);
    if (body != noBody) subdomain.scene.bodies.drop(body);
  }
  subdomain.neighbours.invalidate();
}

}  // namespace scree
