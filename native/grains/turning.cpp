#include "grains/turning.hpp"

namespace scree {
namespace {

// Of a body, in its own frame.
struct Inertia {
  const Matrix &shape, &inverse;
  double factor;  // kg

  [[nodiscard]] Vector momentumOf(const Vector& spin) const { return shape.apply(spin) * factor; }
  [[nodiscard]] Vector spinOf(const Vector& momentum) const { return inverse.apply(momentum) * (1 / factor); }
};

Inertia inertiaAt(const Scene& scene, size_t body) {
  static const Matrix identity = Matrix::identity();
  const double mass = massOf(scene.bodies.motion[body]);
  const GrainShape* shape = scene.shapeOf(body);
  if (!shape) return {identity, identity, mass * scene.structureOf(body)->gyration};
  const double scale = scene.bodies.place[body].radius / shape->radius;
  return {shape->inertia, shape->mobility, mass * scale * scale};
}

// The spin after a time without torque, in the body's frame (Shu and Osher 1988).
Vector spinAfter(const Inertia& inertia, const Vector& momentum, double time) {
  const double factor = time / inertia.factor;
  const auto change = [&](const Vector& own) { return cross(own, inertia.inverse.apply(own)) * factor; };
  const Vector first = change(momentum), second = change(momentum + first);
  const Vector third = change(momentum + (first + second) * 0.25);
  return inertia.spinOf(momentum + (first + second + third * 4) * (1.0 / 6));
}

// The impulse about the blocked axes that keeps the spin about them.
Vector holdingImpulse(const Inertia& inertia, const Rotation& turn, unsigned blocked, const Vector& momentum,
                      const Vector& spin) {
  const auto spinOf = [&](const Vector& inSpace) { return turn.apply(inertia.spinOf(turn.undo(inSpace))); };
  Matrix response = Matrix::identity();
  Vector lack = spin - spinOf(momentum);
  for (int axis = 0; axis < 3; ++axis) {
    if (((blocked >> axis) & 1U) == 0) {
      lack[axis] = 0;
      continue;
    }
    response[axis] = spinOf(response[axis]);
    for (int row = 0; row < 3; ++row) response[axis][row] *= (blocked >> row) & 1U;
  }
  return response.inverse().apply(lack);
}

Orientation turned(const Orientation& now, const Vector& angle) {
  // (1, tan(angle / 2) axis) by its series, as for spheres.
  const double squared = dot(angle, angle) / 4;
  const Vector tangent = angle * (0.5 + squared * (1.0 / 6 + squared * (1.0 / 15)));
  const Vector axis = now.axis + tangent * now.scalar + cross(tangent, now.axis);
  const double scalar = now.scalar - dot(tangent, now.axis),
               factor = 1 / std::sqrt(dot(axis, axis) + scalar * scalar);
  return {axis * factor, scalar * factor};
}

}  // namespace

void startTurning(Scene& scene, size_t body) {
  Bodies& bodies = scene.bodies;
  const Rotation turn = Rotation::of(bodies.orientation[body].axis, bodies.orientation[body].scalar);
  bodies.form[body].momentum =
      turn.apply(inertiaAt(scene, body).momentumOf(turn.undo(bodies.motion[body].spin)));
}

bool turnGrains(Scene& scene, std::span<const Stance> stances, Range range, const Integration& step,
                Ledger* ledger) {
  Bodies& bodies = scene.bodies;
  double check = 0;
  for (uint32_t body = range.begin; body < range.end; ++body) {
    Motion& motion = bodies.motion[body];
    if (!isShaped(motion) || !isOwn(motion)) continue;
    Load& load = bodies.load[body];
    const Vector offset{load.torqueOffset, load.torqueOffset, load.torqueOffset};
    const Vector contact = std::exchange(load.torque, offset) - offset;
    Vector applied;
    for (const Buffer<Load>* column : {&bodies.applied, &bodies.coupled, &bodies.immersed}) {
      if (!column->empty()) applied = applied + (*column)[body].torque;
    }
    const Inertia inertia = inertiaAt(scene, body);
    const Rotation& turn = stances[body].rotation;
    const Vector before = motion.spin;
    Vector torque = contact + applied;
    if (step.damping != 0) {
      const Vector atStep = before + turn.apply(inertia.spinOf(turn.undo(torque))) * (step.kick / 2);
      for (int axis = 0; axis < 3; ++axis) {
        const double power = torque[axis] * atStep[axis];
        torque[axis] *= 1 - step.damping * ((power > 0) - (power < 0));
      }
    }
    Vector& momentum = bodies.form[body].momentum;
    momentum = momentum + torque * step.kick;
    const unsigned blocked = blockedOf(motion) >> 3;
    const Vector impulse = blocked != 0 ? holdingImpulse(inertia, turn, blocked, momentum, before) : Vector{};
    momentum = momentum + impulse;
    motion.spin = turn.apply(spinAfter(inertia, turn.undo(momentum), blocked != 0 ? 0 : step.drift / 2));
    for (int axis = 0; axis < 3 && blocked != 0; ++axis) {
      if ((blocked >> axis) & 1U) motion.spin[axis] = before[axis];
    }
    bodies.orientation[body] = turned(bodies.orientation[body], motion.spin * step.drift);
    check += bodies.orientation[body].scalar * 0;
    if (!ledger) continue;
    const Vector mean = (before + motion.spin) * 0.5;
    const double work = dot(applied * step.kick + impulse, mean);
    if (work != 0) ledger->terms[Ledger::appliedWork].add(work);
    if (step.damping != 0)
      ledger->terms[Ledger::damping].add(dot(contact + applied - torque, mean) * step.kick);
  }
  return check == 0;
}

}  // namespace scree
