#pragma once

// The loading of the sample: a velocity gradient L, each of whose components is imposed or follows a servo.
// Its columns of periodic axes deform the cell, and those of walled axes carry the faces.

#include <array>
#include <cstdint>

#include "control/frame.hpp"
#include "control/servo.hpp"
#include "math/signal.hpp"

namespace scree {

struct Component {
  // A `balance` component takes its share of the rate that keeps the volume.
  enum class Mode : uint8_t { still, strainRate, strain, balance, stress, deviator };

  Mode mode = Mode::still;
  Signal target;    // 1/s, 1 or Pa
  double area = 0;  // m2, of a face; 0 takes it from the frame

  [[nodiscard]] bool followsStress() const { return mode >= Mode::stress; }

  template <class Archive>
  void archive(Archive& fields) {
    fields(mode, target, area);
  }
};

// What the script asks for.
struct Loading {
  // Component 3 i + j is dv_i/dx_j. The last is the growth of the radii, which stands for a compression.
  static constexpr int growth = 9, size = 10;

  Faces faces{-1, -1, -1, -1, -1, -1};
  double maxStrainRate = 0;  // 1/s, of the servos; 0 follows the inertial number
  std::array<Component, size> components;

  template <class Archive>
  void archive(Archive& fields) {
    fields(faces, maxStrainRate, components);
  }
};

// The stress that the servos see, and how it answers to strain.
struct SampleState {
  Matrix moment;                    // N m: the stress of the contacts, times the volume
  double stiffness = 0;             // N m: the sum of stiffness times squared branch
  std::array<Vector, 3> faceForce;  // N, on the upper faces
  Vector faceStiffness;             // N/m
  Vector faceDamping;               // N s/m, of couplers
  Vector volumeStiffness;           // N/m, of couplers; see CoupledLoad
  Vector faceContacts;
  double massPerDiameter = 0;  // kg/m, of the mean sphere
};

// What one step does.
struct StepPlan {
  Matrix cellGradient, cellIncrement, faceIncrement;
  Cell nextCell;
  double growth = 0;  // of each radius, over itself
  bool cellDeforms = false;
};

class Deformation {
 public:
  Matrix gradient;  // 1/s, in the last step
  Matrix strain;    // the integral of the gradient, not yet made symmetric

  // A servo that keeps its mode keeps its rate.
  void setLoading(const Loading& loading, double time);
  void setFaces(const Faces& faces) { loading_.faces = faces; }

  [[nodiscard]] const Loading& loading() const { return loading_; }
  [[nodiscard]] bool hasServo() const;

  // The components of the contacts' stress that the servos read, as a bit for each.
  [[nodiscard]] unsigned momentsWanted(const Cell& cell) const;

  [[nodiscard]] StepPlan plan(const Cell& cell, double time, double timeStep) const;

  // Carries the faces through a step, from the frame at its start, and adds up the strain. The other walls
  // must have moved. Returns whether a face has begun to move.
  bool finishStep(const StepPlan& plan, const Frame& before, std::vector<Wall>& walls, double timeStep);

  void steer(const SampleState& state, const Frame& frame, double time, double timeStep);

  template <class Archive>
  void archive(Archive& fields) {
    fields(loading_, startTime_, servos_, gradient, strain);
  }

 private:
  [[nodiscard]] double rateOf(int component, double elapsed, double timeStep) const;
  [[nodiscard]] double servoLimit(const SampleState& state, double pressure, double elapsed,
                                  double timeStep) const;
  void requireFaces(const Frame& frame, const Cell& cell) const;

  Loading loading_;
  double startTime_ = 0;
  std::array<Servo, Loading::size> servos_;
};

}  // namespace scree
