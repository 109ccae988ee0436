#pragma once

#include <memory>
#include <vector>

#include "math/rotation.hpp"
#include "shapes/drive.hpp"
#include "shapes/flex.hpp"
#include "shapes/surface.hpp"

namespace scree {

// Travel along an axis (m), or about it (rad), by rate t + amplitude (sin(2 pi f t + phase) - sin(phase)),
// and by that of its drive.
struct Stroke {
  bool turning;
  Vector axis, centre;
  double rate, amplitude;
  double frequency;  // Hz
  double phase;      // turns
  Drive drive;

  // From rows of the fields before the drive, in that order.
  static constexpr size_t size = 11;
  static std::vector<Stroke> listFrom(std::span<const double> rows);
};

// The velocity of a rigid body at any point.
struct VelocityField {
  Vector atOrigin, spin;
  Vector belt;  // of the surface alone

  [[nodiscard]] Vector at(const Vector& point, const Vector& normal) const {
    return atOrigin + cross(spin, point) + tangential(belt, normal);
  }
};

// What couplers do to a wall, and how that resists its motion along its normal.
struct CoupledLoad {
  Vector force;
  double stiffness = 0, damping = 0;
  double volumeStiffness = 0;  // N/m: more of that stiffness, against a change of the sample's volume only
};

// A surface, rigid unless it flexes. Its pose is a closed form of time and of its drives' travel, so that it
// never drifts. A face of the sample may instead be carried from step to step.
class Wall {
 public:
  std::unique_ptr<Surface> surface;  // null once the wall is removed
  bool repeats = true;               // along periodic axes; a plane is parallel to them instead
  unsigned material = 0;
  double featureCosine = 1;

  CoupledLoad coupled;
  std::unique_ptr<Flex> flex;  // null unless a solver moves its nodes

  Pose pose;
  VelocityField velocity;          // now
  VelocityField halfStepVelocity;  // half a step ago, like the velocities of spheres

  // The strokes apply one after another, from the pose at `time`. The belt's velocity turns with them.
  void setMotion(std::vector<Stroke> strokes, const Vector& belt, double time);

  void moveTo(double time, double lastStep);

  // Of the surface at a point, by one of the two fields.
  [[nodiscard]] Vector velocityAt(const VelocityField& field, const Vector& point,
                                  const Vector& normal) const {
    return flex ? flex->velocityAt(flex->footOf(point, *surface->facets())) : field.at(point, normal);
  }

  // Moves a wall that has no motion of its own, with these velocities during the step.
  void carry(const Pose& step, const VelocityField& during);

  // Call after each step, before `carry`.
  void rest() {
    if (carried_) velocity = halfStepVelocity = {};
  }

  void steer(size_t stroke, const Push& push, double time, double lastStep);

  // Of a plane.
  [[nodiscard]] Approach approachOfOrigin() const;

  // The motion as numbers: the count of strokes, the start's time and pose (three axes, then the shift),
  // the belt, and the strokes. `restore` returns what follows them.
  void save(std::vector<double>& numbers) const;
  std::span<const double> restore(std::span<const double> numbers);

  // What `save` leaves out. Restore it second.
  template <class Archive>
  void archive(Archive& fields) {
    for (Stroke& stroke : strokes_) fields(stroke.drive);
    fields(carried_);
    if (carried_) fields(velocity.atOrigin, velocity.spin);
    if (carried_) halfStepVelocity = velocity;
  }

  [[nodiscard]] const std::vector<Stroke>& strokes() const { return strokes_; }
  [[nodiscard]] bool hasOwnMotion() const { return !strokes_.empty() || length(belt_) > 0; }
  [[nodiscard]] bool moves() const { return !strokes_.empty() || carried_ || flex; }

 private:
  struct State {
    Pose pose;
    VelocityField velocity;
  };

  [[nodiscard]] State stateAt(double time) const;

  std::vector<Stroke> strokes_;
  Vector belt_;
  bool carried_ = false;
  Pose startPose_;
  double startTime_ = 0;
  double posedAt_ = -1, posedAfter_ = 0;
};

}  // namespace scree
