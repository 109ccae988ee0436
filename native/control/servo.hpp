#pragma once

#include <algorithm>
#include <cmath>

namespace scree {

// Servos act once in this many steps, at fixed step numbers.
constexpr unsigned servoInterval = 10;

// What a servo reads. Loads and travel are stress and strain, or force and distance.
struct Reading {
  double error;         // by which the load falls short
  double scale;         // the size of the loads
  double stiffness;     // no travel raises the load by more
  double wallContacts;  // that give this stiffness; 0 if it is that of the whole sample
  double damping = 0;   // of a fluid: the load rises at once by at most this times the rate
  double relief = 0;    // the part of that load which a sealed fluid will take over
};

// Chooses the rate of a boundary that is to hold a load. It is a proportional-integral control whose gains
// follow from the contacts as they are, so it is stable and needs no tuning.
struct Servo {
  double rate = 0;
  double trend = 0;  // the integral part: the rate that would hold the load

  // `span` is the time to the next reading (s).
  void steer(const Reading& reading, double span, double limit) {
    const auto [error, scale, stiffness, wallContacts, damping, relief] = reading;
    const double resistance = stiffness * span + damping;
    if (!(resistance > 0)) {
      trend = 0;
      // A wall gathers speed as the gap proves wide. At full speed it would hammer the spheres that it has
      // just left.
      const double speed =
          wallContacts > 0 ? 1.25 * std::max(error > 0 ? rate : -rate, 0.0) + limit / 1000 : limit;
      rate = error == 0 ? 0 : std::copysign(std::min(speed, limit), error);
      return;
    }
    // Behind a wall's n contacts lie some sqrt(n) layers of spheres, so the sample is that much softer.
    const double proportional = wallContacts > 0 ? 0.8 : 0.5;
    const double integral = wallContacts > 0 ? 0.1 / std::sqrt(wallContacts) : 0.05;
    const double wanted = trend + (proportional * error + damping * (rate - trend) - relief) / resistance;
    rate = std::clamp(wanted, -limit, limit);
    // A trend that wound up at the limit, or on the way to a new load, would overshoot it.
    if (rate == wanted) trend += integral * std::clamp(error, -0.01 * scale, 0.01 * scale) / resistance;
    trend = std::clamp(trend, -limit, limit);
  }

  template <class Archive>
  void archive(Archive& fields) {
    fields(rate, trend);
  }
};

}  // namespace scree
