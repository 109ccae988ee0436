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

class Turner {
 public:
  Turner(Scene& scene, std::span<const Stance> stances, const Integration& step, Ledger* ledger)
      : scene_(scene), bodies_(scene.bodies), stances_(stances), step_(step), ledger_(ledger) {}

  void add(uint32_t body) {
    const int slot = batch_.count++;
    Load& load = bodies_.load[body];
    const Vector offset{load.torqueOffset, load.torqueOffset, load.torqueOffset};
    const Vector contact = std::exchange(load.torque, offset) - offset;
    Vector applied;
    if (!bodies_.applied.empty()) applied = bodies_.applied[body].torque;
    if (!bodies_.coupled.empty()) applied = applied + bodies_.coupled[body].torque;
    if (!bodies_.immersed.empty()) applied = applied + bodies_.immersed[body].torque;
    const Stance& stance = stances_[body];
    const Motion& motion = bodies_.motion[body];
    const double factor = std::abs(motion.inverseMass) /
                          (stance.shape ? stance.scale * stance.scale : stance.structure->gyration);
    const Matrix& inverse = stance.shape ? stance.shape->mobility : identity_;
    batch_.diagonal.set(slot, Vector{inverse.x.x, inverse.y.y, inverse.z.z} * factor);
    batch_.across.set(slot, Vector{inverse.y.z, inverse.z.x, inverse.x.y} * factor);
    batch_.torque.set(slot, contact + applied);
    batch_.momentum.set(slot, bodies_.form[body].momentum);
    batch_.spin.set(slot, motion.spin);
    batch_.axis.set(slot, bodies_.orientation[body].axis);
    batch_.scalar.at[slot] = bodies_.orientation[body].scalar;
    batch_.blocked.at[slot] = blockedOf(motion) >> 3;
    members_[slot] = body;
    if (ledger_) impulses_[slot] = {applied * step_.kick, (contact + applied) * step_.kick};
    if (batch_.count == blockSize) finish();
  }

  // Returns 0, or NaN once some state is not finite.
  double finish() {
    scene_.setup.kernels->kickTurning(batch_, step_);
    for (int slot = 0; slot < batch_.count; ++slot) {
      if (batch_.blocked.at[slot] == 0) continue;
      const uint32_t body = members_[slot];
      const Vector impulse = holdingImpulse(inertiaAt(scene_, body), stances_[body].rotation,
                                            blockedOf(bodies_.motion[body]) >> 3, batch_.momentum.get(slot),
                                            batch_.spin.get(slot));
      batch_.momentum.set(slot, batch_.momentum.get(slot) + impulse);
      impulses_[slot].applied = impulses_[slot].applied + impulse;
    }
    scene_.setup.kernels->driftTurning(batch_, step_);
    for (int slot = 0; slot < batch_.count; ++slot) {
      const uint32_t body = members_[slot];
      if (ledger_) account(slot, (bodies_.motion[body].spin + batch_.spin.get(slot)) * 0.5);
      bodies_.form[body].momentum = batch_.momentum.get(slot);
      bodies_.motion[body].spin = batch_.spin.get(slot);
      bodies_.orientation[body] = {batch_.axis.get(slot), batch_.scalar.at[slot]};
      check_ += batch_.scalar.at[slot] * 0;
    }
    batch_.count = 0;
    return check_;
  }

 private:
  struct Impulses {
    Vector applied, undamped;
  };

  void account(int slot, const Vector& meanSpin) {
    const double work = dot(impulses_[slot].applied, meanSpin);
    if (work != 0) ledger_->terms[Ledger::appliedWork].add(work);
    if (step_.damping != 0)
      ledger_->terms[Ledger::damping].add(
          dot(impulses_[slot].undamped - batch_.torque.get(slot) * step_.kick, meanSpin));
  }

  Turning batch_{};
  Scene& scene_;
  Bodies& bodies_;
  std::span<const Stance> stances_;
  const Integration& step_;
  Ledger* ledger_;
  Matrix identity_ = Matrix::identity();
  std::array<uint32_t, blockSize> members_{};
  std::array<Impulses, blockSize> impulses_;
  double check_ = 0;
};

}  // namespace

void startTurning(Scene& scene, size_t body) {
  Bodies& bodies = scene.bodies;
  const Rotation turn = Rotation::of(bodies.orientation[body].axis, bodies.orientation[body].scalar);
  bodies.form[body].momentum =
      turn.apply(inertiaAt(scene, body).momentumOf(turn.undo(bodies.motion[body].spin)));
}

bool turnGrains(Scene& scene, std::span<const Stance> stances, Range range, const Integration& step,
                Ledger* ledger) {
  Turner turner(scene, stances, step, ledger);
  for (uint32_t body = range.begin; body < range.end; ++body) {
    if (isShaped(scene.bodies.motion[body]) && isOwn(scene.bodies.motion[body])) turner.add(body);
  }
  return turner.finish() == 0;
}

}  // namespace scree
