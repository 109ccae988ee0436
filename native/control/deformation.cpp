#include "control/deformation.hpp"

#include <stdexcept>
#include <string>

namespace scree {
namespace {

using Mode = Component::Mode;

constexpr unsigned normalComponents = 0b100010001;

// Of the fastest servo that is left to itself, at the stress that it aims for.
constexpr double defaultInertialNumber = 0.01;

constexpr double largestStrainInStep = 0.01;

// The face keeps the corner that the sample's own deformation gives it, and turns as a plane of the sample.
void carryFace(Wall& wall, const Frame& frame, int face, const Matrix& increment, double timeStep) {
  const Vector corner = frame.cornerOf(face), shift = increment.apply(corner - frame.origin);
  const auto unit = [](const Vector& a) {
    const double size = length(a);
    return Vector{a.x / size, a.y / size, a.z / size};
  };
  const Vector from = unit(frame.across[face / 2]);
  const Vector to = unit((Matrix::identity() + increment).inverse().transposed().apply(from));
  const Vector turn = cross(from, to);
  if (length(shift) == 0 && length(turn) == 0) return;
  Pose step;
  if (length(turn) > 0) {
    step.rotation = {turnBetween({1, 0, 0}, from, to), turnBetween({0, 1, 0}, from, to),
                     turnBetween({0, 0, 1}, from, to)};
  }
  step.shift = (corner - step.rotation.apply(corner)) + shift;
  const Vector spin = turn * (1 / timeStep);
  wall.carry(step, {.atOrigin = shift * (1 / timeStep) - cross(spin, corner), .spin = spin, .belt = {}});
}

// How the stress across an axis answers to strain.
Reading responseAlong(int axis, double area, const SampleState& state, const Frame& frame) {
  const double volume = frame.volume();
  if (!frame.walled[axis]) return {0, 0, state.stiffness / (3 * volume), 0};
  const double height = 1 / length(frame.across[axis]);
  const double toStress = height / (area > 0 ? area : volume / height);
  // A tall sample has more layers than a cube with the same face, and counts as a cube of its height.
  const double tallness = area > 0 || frame.closed ? std::max(height * toStress, 1.0) : 1;
  return {0, 0, state.faceStiffness[axis] * toStress, std::max(state.faceContacts[axis], 1.0) * tallness,
          state.faceDamping[axis] * toStress};
}

// A deviator also feels the sides that keep the volume. In a flat sample they are far stiffer than its own
// axis.
void addSides(Reading& reading, const Loading& loading, const SampleState& state, const Frame& frame) {
  double stiffness = 0, sides = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (loading.components[4 * static_cast<size_t>(axis)].mode != Mode::balance) continue;
    const Reading side = responseAlong(axis, 0, state, frame);
    stiffness += side.stiffness;
    ++sides;
    if (side.stiffness > reading.stiffness)
      reading.wallContacts = std::max(reading.wallContacts, side.wallContacts);
  }
  reading.stiffness += std::max(reading.stiffness, stiffness / std::max(sides, 1.0)) / 2;
}

// A sealed fluid resists a change of volume and no change of shape. Each error loses the pressure that the
// faces will raise together (Sherman and Morrison's formula), so that their gains can stay those of the
// contacts.
void allowForFluid(std::span<Reading> readings, std::span<const Servo> servos, const Loading& loading,
                   const SampleState& state, const Frame& frame, double span) {
  std::vector<Reading*> sharing;
  double modulus = 0, compliance = 0, strain = 0, creep = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const size_t index = 4 * static_cast<size_t>(axis);
    if (!frame.walled[axis] || loading.components[index].mode != Mode::stress ||
        state.volumeStiffness[axis] == 0)
      continue;
    Reading& reading = *sharing.emplace_back(&readings[index]);
    const double height = 1 / length(frame.across[axis]), area = loading.components[index].area;
    const double own = state.volumeStiffness[axis] * height / (area > 0 ? area : frame.volume() / height);
    modulus = std::max(modulus, own);
    // A face that touches no sphere still presses on the fluid.
    if (reading.stiffness == 0) reading.stiffness = own / 100;
    const double give = 1 / (reading.stiffness + reading.damping / span);
    compliance += give;
    strain += give * reading.error;
    creep += give * reading.damping * (servos[index].rate - servos[index].trend);
  }
  for (Reading* reading : sharing) {
    reading->error -= modulus * strain / (1 + modulus * compliance);
    reading->relief = modulus * creep / (1 + modulus * compliance);
  }
}

}  // namespace

void Deformation::setLoading(const Loading& loading, double time) {
  for (int index = 0; index < Loading::size; ++index) {
    if (loading.components[index].mode != loading_.components[index].mode) servos_[index] = {};
  }
  loading_ = loading;
  startTime_ = time;
}

bool Deformation::hasServo() const {
  return std::any_of(loading_.components.begin(), loading_.components.end(),
                     [](const Component& component) { return component.followsStress(); });
}

unsigned Deformation::momentsWanted(const Cell& cell) const {
  unsigned wanted = loading_.components[Loading::growth].followsStress() ? normalComponents : 0;
  for (int index = 0; index < 9; ++index) {
    const Component& component = loading_.components[index];
    if (!component.followsStress()) continue;
    if (component.mode == Mode::deviator) wanted |= normalComponents;
    if (cell.isPeriodic(index % 3)) wanted |= (1U << index) | normalComponents;
  }
  return wanted;
}

double Deformation::rateOf(int component, double elapsed, double timeStep) const {
  const auto& [mode, target, area] = loading_.components[component];
  if (mode == Mode::strainRate) return target.at(elapsed + timeStep / 2);
  if (mode == Mode::strain) return (target.at(elapsed + timeStep) - target.at(elapsed)) / timeStep;
  return servos_[component].rate;
}

StepPlan Deformation::plan(const Cell& cell, double time, double timeStep) const {
  StepPlan plan;
  plan.nextCell = cell;
  Matrix wanted;
  double balancing = 0;
  for (int index = 0; index < 9; ++index) {
    const Mode mode = loading_.components[index].mode;
    if (mode != Mode::still) wanted[index % 3][index / 3] = rateOf(index, time - startTime_, timeStep);
    if (mode == Mode::balance) ++balancing;
  }
  const double dilation = wanted.x.x + wanted.y.y + wanted.z.z;
  for (int axis = 0; axis < 3; ++axis) {
    if (loading_.components[4 * static_cast<size_t>(axis)].mode == Mode::balance)
      wanted[axis][axis] = -dilation / balancing;
  }
  plan.growth = rateOf(Loading::growth, time - startTime_, timeStep) * timeStep;
  const double largest = std::max(wanted.norm() * timeStep, std::abs(plan.growth));
  if (largest == 0) return plan;
  if (!(largest <= largestStrainInStep)) {
    throw std::runtime_error("deform() asks for a strain of " + std::to_string(largest) +
                             " in one step, and the limit is 0.01. Use lower rates, or a smaller timeStep.");
  }
  Matrix faceGradient;
  for (int axis = 0; axis < 3; ++axis)
    (cell.isPeriodic(axis) ? plan.cellGradient : faceGradient)[axis] = wanted[axis];
  plan.faceIncrement = incrementOf(faceGradient * timeStep);
  plan.cellDeforms = plan.cellGradient.norm() > 0;
  if (!plan.cellDeforms) return plan;
  plan.cellIncrement = incrementOf(plan.cellGradient * timeStep);
  plan.nextCell = cell.deformed(plan.cellIncrement);
  return plan;
}

// A stress that has no area of its own needs the whole frame, whose volume gives one.
void Deformation::requireFaces(const Frame& frame, const Cell& cell) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (cell.isPeriodic(axis) || frame.walled[axis]) continue;
    for (int index = 0; index < Loading::size; ++index) {
      const Component& component = loading_.components[index];
      const bool moves = index != Loading::growth && index % 3 == axis && component.mode != Mode::still;
      if (!moves && !(component.followsStress() && component.area == 0)) continue;
      throw std::runtime_error(
          std::string("deform() needs the two faces across ") + "xyz"[axis] +
          ", but they have crossed or are not parallel. Check their places and motions.");
    }
  }
}

bool Deformation::finishStep(const StepPlan& plan, const Frame& before, std::vector<Wall>& walls,
                             double timeStep) {
  requireFaces(before, plan.nextCell);
  bool started = false, moving = false;
  for (int face = 0; face < 6; ++face) {
    if (!before.walled[face / 2]) continue;
    Wall& wall = walls[loading_.faces[face]];
    const bool moved = wall.moves();
    if (!wall.hasOwnMotion() && plan.faceIncrement.norm() > 0)
      carryFace(wall, before, face, plan.faceIncrement, timeStep);
    started = started || wall.moves() != moved;
    moving = moving || wall.moves() || wall.hasOwnMotion();
  }
  gradient = plan.cellGradient;
  if (moving) {
    const Frame after(plan.nextCell, loading_.faces, walls);
    for (int axis = 0; axis < 3; ++axis) {
      if (!before.walled[axis] || !after.walled[axis]) continue;
      const Vector across = (before.across[axis] + after.across[axis]) * 0.5;
      const auto velocityOf = [&](int face) {
        return walls[loading_.faces[face]].halfStepVelocity.at(before.cornerOf(face),
                                                               across * (1 / length(across)));
      };
      gradient = gradient + outer(velocityOf(2 * axis + 1) - velocityOf(2 * axis), across);
    }
  }
  strain = strain + gradient * timeStep;
  return started;
}

// A servo must also keep up with the rates that are imposed on other components.
double Deformation::servoLimit(const SampleState& state, double pressure, double elapsed,
                               double timeStep) const {
  if (loading_.maxStrainRate > 0) return loading_.maxStrainRate;
  double imposed = 0;
  for (int index = 0; index < Loading::size; ++index) {
    const Component& component = loading_.components[index];
    if (component.followsStress()) {
      pressure = std::max(pressure, std::abs(component.target.at(elapsed)));
    } else {
      imposed = std::max(imposed, std::abs(rateOf(index, elapsed, timeStep)));
    }
  }
  // I = rate d sqrt(density / pressure), and mass / d = (pi / 6) density d^2.
  const double inertia = state.massPerDiameter * 6 / std::numbers::pi;
  const double quasiStatic = inertia > 0 ? defaultInertialNumber * std::sqrt(pressure / inertia) : 0;
  return std::min(std::max(quasiStatic, 5 * imposed), 0.1 * largestStrainInStep / timeStep);
}

void Deformation::steer(const SampleState& state, const Frame& frame, double time, double timeStep) {
  const double elapsed = time - startTime_, span = servoInterval * timeStep, volume = frame.volume();
  // Across a walled axis it is the force on the upper face that counts, as in a laboratory.
  const Matrix inContacts = state.moment * (1 / volume);
  Matrix stress = inContacts, onFaces;
  for (int axis = 0; axis < 3; ++axis) {
    if (frame.walled[axis]) onFaces = onFaces + outer(state.faceForce[axis], frame.edges[axis]);
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (frame.walled[axis]) stress[axis] = onFaces[axis] * (-1 / volume);
  }
  const double trace = stress.x.x + stress.y.y + stress.z.z, bulk = state.stiffness / (3 * volume);
  const double pressure = frame.closed ? -trace / 3 : 0;
  const auto loadOf = [&](int index) {
    const double area = loading_.components[index].area;
    return area > 0 ? -state.faceForce[index % 3][index / 3] / area : stress[index % 3][index / 3];
  };
  // An open sample has no pressure, but must still be able to shed its load.
  double greatest = pressure;
  for (int index = 0; index < 9; ++index) {
    if (loading_.components[index].area > 0) greatest = std::max(greatest, std::abs(loadOf(index)));
  }
  const double limit = servoLimit(state, greatest, elapsed, timeStep);

  std::array<Reading, 9> readings{};
  for (int index = 0; index < 9; ++index) {
    const auto& [mode, target, area] = loading_.components[index];
    if (!loading_.components[index].followsStress()) continue;
    Reading& reading = readings[index] = responseAlong(index % 3, area, state, frame);
    double measured = loadOf(index);
    if (mode == Mode::deviator) {
      measured -= (trace - measured) / 2;
      addSides(reading, loading_, state, frame);
    }
    const double wanted = target.at(elapsed);
    reading.error = wanted - measured;
    reading.scale = std::max({pressure, std::abs(wanted), std::abs(measured)});
  }
  allowForFluid(readings, servos_, loading_, state, frame, span);
  for (int index = 0; index < 9; ++index) {
    if (loading_.components[index].followsStress()) servos_[index].steer(readings[index], span, limit);
  }
  if (const Component& growth = loading_.components[Loading::growth]; growth.followsStress()) {
    const double mean = (inContacts.x.x + inContacts.y.y + inContacts.z.z) / 3;
    servos_[Loading::growth].steer({mean - growth.target.at(elapsed), std::abs(mean), bulk, 0}, span, limit);
  }
}

}  // namespace scree
