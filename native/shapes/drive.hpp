#pragma once

// Travel of a wall that is no closed form of time: it comes from a table, or from the force on the wall.

#include <array>
#include <cstdint>

#include "control/servo.hpp"
#include "math/signal.hpp"

namespace scree {

// What the spheres do to a wall along one direction.
struct Push {
  double force;      // N
  double stiffness;  // N/m
  double damping;    // N s/m
  double contacts;
  double fluidDamping;  // N s/m
};

struct Travel {
  double distance, rate;
};

class Drive {
 public:
  enum class Kind : uint8_t { none, travelTable, rateTable, servo, pid, support };

  [[nodiscard]] Kind kind() const { return kind_; }

  // Times count from the start of the motion.
  [[nodiscard]] Travel at(double time) const;

  // Sets the rate from `time` on, given the push of the step that has just ended. A support sets the rate of
  // that step too, and so shifts the wall a little.
  void steer(const Push& push, double time, double timeStep);

  template <class Archive>
  void archive(Archive& fields) {
    fields(kind_, signal_, constants_, since_, distance_, rate_, previousRate_, memory_);
  }

 private:
  double servoRate(const Push& push, double error, double span);
  double pidRate(double error, double span, bool first);
  void giveWay(const Push& push, double timeStep);

  Kind kind_ = Kind::none;
  Signal signal_;

  // Force control: the greatest speed, then the three gains. Support: the compliance of Maxwell's spring and
  // the fluidity of its dashpot; the stiffness and viscosity of Kelvin's element, both 0 if it is absent; and
  // the mass, which is raised as stability demands.
  std::array<double, 5> constants_{};

  double since_ = 0, distance_ = 0, rate_ = 0, previousRate_ = 0;

  // Servo: its trend. PID: the integral of the error, and the last error. Support: the travel
  // of Maxwell's dashpot and of Kelvin's element.
  std::array<double, 2> memory_{};
};

}  // namespace scree
