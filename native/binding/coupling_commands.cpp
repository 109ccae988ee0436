// The commands through which couplers see the boundaries and load the bodies.

#include "binding/commands.hpp"

namespace scree {
namespace {

// For each wall: its pose, its velocity field in the last step, and 1 if a servo or a support steers it.
Report describeBoundaries(Scene& scene) {
  Buffer<double> walls;
  const Faces& faces = scene.deformation.loading().faces;
  for (int index = 0; index < static_cast<int>(scene.walls.size()); ++index) {
    Wall& wall = scene.walls[index];
    wall.moveTo(scene.clock.time(), scene.clock.lastStep());
    const Rotation& turn = wall.pose.rotation;
    const VelocityField& field = wall.halfStepVelocity;
    for (const Vector& vector :
         {turn.x, turn.y, turn.z, wall.pose.shift, field.atOrigin, field.spin, field.belt})
      writeVector(walls.extend(3), vector);
    const bool isUpperFace = faces[1] == index || faces[3] == index || faces[5] == index;
    const bool hasDrive = std::any_of(wall.strokes().begin(), wall.strokes().end(), [](const Stroke& stroke) {
      return stroke.drive.kind() >= Drive::Kind::servo;
    });
    walls.push(hasDrive || (isUpperFace && scene.deformation.hasServo()) ? 1 : 0);
  }
  Report report;
  report["walls"] = std::move(walls);
  report["cell"] = numbers(scene.cell.edges);
  report["flow"] = numbers(scene.flow.transposed());
  report["gravity"] = numbers({scene.gravity.x, scene.gravity.y, scene.gravity.z});
  return report;
}

// The rows are those of the own spheres, in order of id. Without them, there are no loads.
void setCoupledLoads(Scene& scene, const Arguments& given) {
  Bodies& bodies = scene.bodies;
  const Reals force = given.get<Reals>("force"), torque = given.get<Reals>("torque"),
              walls = given.get<Reals>("walls");
  const size_t rows = 3 * bodies.countOwn();
  if ((!force.empty() && force.size() != rows) || (!torque.empty() && torque.size() != rows) ||
      walls.size() != 6 * scene.walls.size())
    throw std::invalid_argument("the loads of the couplers do not fit the scene");
  for (size_t wall = 0; wall < scene.walls.size(); ++wall)
    scene.walls[wall].coupled = {vectorAt(&walls[6 * wall]), walls[6 * wall + 3], walls[6 * wall + 4],
                                 walls[6 * wall + 5]};
  bodies.coupled.clear();
  if (force.empty() && torque.empty()) return;
  bodies.provide(bodies.coupled);
  size_t at = 0;
  for (const uint32_t body : bodies.byId()) {
    if (!isOwn(bodies.motion[body])) continue;
    if (!force.empty()) bodies.coupled[body].force = vectorAt(&force[at]);
    if (!torque.empty()) bodies.coupled[body].torque = vectorAt(&torque[at]);
    at += 3;
  }
}

}  // namespace

std::optional<Report> runCouplingCommand(Scene& scene, const std::string& name, const Arguments& given) {
  if (name == "boundaries") return describeBoundaries(scene);
  if (name != "setCoupledLoads") return std::nullopt;
  setCoupledLoads(scene, given);
  return Report{};
}

}  // namespace scree
