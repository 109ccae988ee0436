#include "step/edits.hpp"

#include <stdexcept>

#include "heat/spheres.hpp"
#include "step/probe.hpp"

namespace scree {

void addSpheres(Subdomain& subdomain, const NewSpheres& spheres) {
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  const size_t count = spheres.radius.size();
  const auto fits = [&](auto column, size_t components) {
    return column.empty() || column.size() == components * count;
  };
  if (spheres.position.size() != 3 * count || !fits(spheres.velocity, 3) || !fits(spheres.spin, 3) ||
      !fits(spheres.orientation, 4) || !fits(spheres.blocked, 1) ||
      spheres.material >= scene.materials.count) {
    throw std::invalid_argument("the columns of the new spheres do not agree");
  }
  const size_t first = bodies.append(count);
  subdomain.neighbours.invalidate();
  for (size_t row = 0; row < count; ++row) {
    const size_t body = first + row;
    const double radius = spheres.radius[row];
    const double mass = volumeOf(radius) * scene.materials.density[spheres.material];
    bodies.id[body] = static_cast<uint32_t>(spheres.firstId + row);
    bodies.place[body] = {scene.cell.intoCell(vectorAt(&spheres.position[3 * row])), radius};
    bodies.orientation[body] = {{}, 1};
    if (!spheres.orientation.empty()) {
      bodies.orientation[body] = {vectorAt(&spheres.orientation[4 * row]), spheres.orientation[4 * row + 3]};
    }
    Motion& motion = bodies.motion[body];
    if (!spheres.velocity.empty()) motion.velocity = vectorAt(&spheres.velocity[3 * row]);
    if (!spheres.spin.empty()) motion.spin = vectorAt(&spheres.spin[3 * row]);
    motion.inverseMass = 1 / mass;
    motion.tag = spheres.material;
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
    for (size_t slot = 0; slot < length; ++slot)
      setForceRange(bodies.motion[begin + slot], 8 * probes[slot].radius2 * stiffness.at[slot]);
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
