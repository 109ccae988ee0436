#pragma once

#include <algorithm>
#include <cmath>

namespace scree {

// Servos act once in this many steps, at fixed step numbers.
constexpr unsigned servoInterval = 10;

// Chooses the rate of a boundary that is to hold a load. It is a proportional-integral control whose gains
// follow from the stiffness of the contacts as they are. That stiffness bounds the sample's own, so the loop
// is stable, and it needs no tuning.
struct Servo {
  double rate = 0;
  double trend = 0;  // the integral part: the rate that would hold the load

  // Over the next `span` (s), the load falls short by `error`, and grows by at most `stiffness` per travel.
  void steer(double error, double stiffness, double span, double limit) {
    constexpr double proportional = 0.5, integral = 0.05;
    if (!(stiffness > 0)) {
      trend = 0;
      rate = error == 0 ? 0 : std::copysign(limit, error);
      return;
    }
    const double mending = error / (stiffness * span), wanted = trend + proportional * mending;
    rate = std::clamp(wanted, -limit, limit);
    // The trend must not wind up at the limit.
    if (rate == wanted) trend += integral * mending;
    trend = std::clamp(trend, -limit, limit);
  }

  template <class Archive>
  void archive(Archive& fields) {
    fields(rate, trend);
  }
};

}  // namespace scree
