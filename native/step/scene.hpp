#pragma once

// The whole state of one subdomain, apart from contact histories, which live in the lists.

#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "bodies/bodies.hpp"
#include "bonds/joints.hpp"
#include "control/deformation.hpp"
#include "grains/shape.hpp"
#include "heat/model.hpp"
#include "shapes/wall.hpp"
#include "step/kernels.hpp"
#include "structures/structure.hpp"

namespace scree {

// Time is counted from the last change of the time step, so that it gathers no round-off.
class Clock {
 public:
  double timeStep = 0;  // s, of the next step

  [[nodiscard]] uint64_t step() const { return step_; }
  [[nodiscard]] double time() const { return baseTime_ + static_cast<double>(step_ - baseStep_) * lastStep_; }
  [[nodiscard]] double lastStep() const { return step_ == 0 ? timeStep : lastStep_; }

  void tick() {
    if (timeStep != lastStep_) {
      baseTime_ = time();
      baseStep_ = step_;
      lastStep_ = timeStep;
    }
    ++step_;
  }

  [[nodiscard]] std::array<double, 5> save() const {
    return {static_cast<double>(step_), static_cast<double>(baseStep_), baseTime_, lastStep_, timeStep};
  }

  void restore(std::span<const double> numbers) {
    if (numbers.size() != 5 || !(numbers[1] >= 0 && numbers[1] <= numbers[0] && numbers[0] < 0x1p53) ||
        !std::ranges::all_of(numbers, [](double number) { return number >= 0 && number < infinity; })) {
      throw std::invalid_argument("the saved clock is faulty");
    }
    step_ = static_cast<uint64_t>(numbers[0]);
    baseStep_ = static_cast<uint64_t>(numbers[1]);
    baseTime_ = numbers[2];
    lastStep_ = numbers[3];
    timeStep = numbers[4];
  }

 private:
  uint64_t step_ = 0, baseStep_ = 0;
  double baseTime_ = 0, lastStep_ = 0;
};

// Fixed for the life of a simulation.
struct Setup {
  const Kernels* kernels;
  LawKind law;
  bool tension;
  bool ledger;
  int threads;         // the most to use
  size_t threadShare;  // the fewest bodies that are worth a thread; 0 always uses all
  double margin;       // m; 0 tunes itself
  double drag;         // the part of its velocity that a sphere loses in each step, when only rest is sought
};

struct Materials {
  size_t count = 0;
  std::vector<double> density;
  std::vector<double> parameters;  // for each ordered pair
  bool rolling = false;
  std::vector<ThermalMaterial> thermal;
  std::vector<bool> followsMass;  // for each ordered pair, whether its stiffness does. Only for shapes
  Composition composition;
  std::vector<double> tables;         // of the parts
  std::vector<double> liquidContent;  // the film on a sphere over its volume, before any has moved

  [[nodiscard]] bool isComposed() const { return composition.stageCount > 0; }
  [[nodiscard]] size_t parameterStride() const {
    return isComposed() ? composition.parameterStride : plainParameterStride;
  }

  [[nodiscard]] const double* between(unsigned first, unsigned second) const {
    return &parameters[(first * count + second) * parameterStride()];
  }
};

struct Scene {
  Setup setup;
  Clock clock;
  Vector gravity;
  double damping = 0;
  Materials materials;
  Bodies bodies;
  std::vector<Wall> walls;
  Cell cell;
  Matrix flow;  // 1/s: the cell's velocity gradient in the last step. Stored velocities are relative to it
  Deformation deformation;
  HeatModel heat;
  Joints joints;
  std::vector<std::unique_ptr<GrainShape>> shapes;  // null once no grain has it
  std::vector<std::unique_ptr<Structure>> structures;
  bool hasFlats = false;    // whether some piece is no sphere
  double bondingReach = 1;  // while bonds are sought

  Scene(const Setup& chosen, const Cell& first) : setup(chosen), cell(first) {}

  [[nodiscard]] Frame frame() const { return {cell, deformation.loading().faces, walls}; }

  [[nodiscard]] bool flows() const { return flow.norm() > 0; }

  [[nodiscard]] Vector velocityOf(size_t body) const {
    const Vector& own = bodies.motion[body].velocity;
    return flows() ? own + flow.apply(bodies.place[body].position) : own;
  }

  [[nodiscard]] bool hasShapes() const { return !shapes.empty() || !structures.empty(); }

  // Both are null for a sphere.
  [[nodiscard]] const GrainShape* shapeOf(size_t body) const {
    const bool has = isShaped(bodies.motion[body]) && bodies.form[body].shape > 0;
    return has ? shapes[static_cast<size_t>(bodies.form[body].shape) - 1].get() : nullptr;
  }
  [[nodiscard]] const Structure* structureOf(size_t body) const {
    const bool has = isShaped(bodies.motion[body]) && bodies.form[body].structure > 0;
    return has ? structures[static_cast<size_t>(bodies.form[body].structure) - 1].get() : nullptr;
  }
  [[nodiscard]] int nodeOf(size_t body) const {
    return static_cast<int>(bodies.id[body] - structureOf(body)->firstId);
  }

  // The radius of a sphere of a grain's volume, or of a node's surface (m).
  [[nodiscard]] double sizeOf(size_t body) const {
    const double radius = bodies.place[body].radius;
    if (const GrainShape* shape = shapeOf(body)) return shape->equivalentRadius * (radius / shape->radius);
    return structureOf(body) ? structureOf(body)->thickness / 2 : radius;
  }

  // m3
  [[nodiscard]] double solidVolumeOf(size_t body) const {
    const Motion& motion = bodies.motion[body];
    return structureOf(body) ? massOf(motion) / materials.density[materialOf(motion)]
                             : volumeOf(sizeOf(body));
  }

  // J
  [[nodiscard]] double rotationalEnergyOf(size_t body) const {
    const Motion& motion = bodies.motion[body];
    if (isShaped(motion)) return dot(motion.spin, bodies.form[body].momentum) / 2;
    return inertiaOf(massOf(motion), bodies.place[body].radius) * dot(motion.spin, motion.spin) / 2;
  }

  // Pairs act within this times the sum of their radii.
  [[nodiscard]] double reach() const { return std::max(materials.composition.reach, bondingReach); }

  // m3
  [[nodiscard]] double filmOf(size_t body) const {
    const double given =
        materials.liquidContent[materialOf(bodies.motion[body])] * volumeOf(bodies.place[body].radius);
    return given + (bodies.coat.empty() ? 0 : bodies.coat[body].film);
  }

  BodyView view() {
    const Load* applied = bodies.applied.empty() ? nullptr : bodies.applied.data();
    return {bodies.place.data(),
            bodies.motion.data(),
            bodies.orientation.data(),
            bodies.load.data(),
            applied,
            bodies.coupled.empty() ? nullptr : bodies.coupled.data(),
            bodies.immersed.empty() ? nullptr : bodies.immersed.data(),
            &cell,
            reach(),
            flows() ? &flow : nullptr};
  }

  [[nodiscard]] const LawKernel& law() const { return setup.kernels->laws[static_cast<int>(setup.law)]; }
  [[nodiscard]] int ledgerOffset() const { return 4 * law().historyRows; }
  [[nodiscard]] int rollingOffset() const { return ledgerOffset() + (setup.ledger ? 4 * ledgerRows : 0); }
  [[nodiscard]] int historyStride() const {
    if (materials.isComposed()) return materials.composition.historyStride;
    return rollingOffset() + (materials.rolling ? 4 * rollingRows : 0);
  }
};

}  // namespace scree
