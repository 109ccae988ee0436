#include "shapes/drive.hpp"

namespace scree {

Travel Drive::at(double time) const {
  if (kind_ == Kind::travelTable) return {signal_.at(time) - signal_.at(0), signal_.slope(time)};
  if (kind_ == Kind::rateTable) return {signal_.integral(time), signal_.at(time)};
  const double rate = time < since_ ? previousRate_ : rate_;
  return {distance_ + rate * (time - since_), rate};
}

void Drive::steer(const Push& push, double time, double timeStep) {
  const bool first = since_ == 0;
  distance_ = at(time).distance;
  since_ = time;
  // The wall presses on the spheres with the opposite of their push.
  const double error = signal_.at(time) + push.force, span = servoInterval * timeStep;
  double rate = 0;
  if (kind_ == Kind::servo) rate = servoRate(push, error, span);
  if (kind_ == Kind::pid) rate = pidRate(error, span, first);
  if (kind_ == Kind::support) rate = supportRate(push, timeStep);
  previousRate_ = rate_;
  rate_ = rate;
}

double Drive::servoRate(const Push& push, double error, double span) {
  Servo servo{rate_, memory_[0]};
  servo.steer(error, push.stiffness + push.damping / span, span, constants_[0]);
  memory_[0] = servo.trend;
  return servo.rate;
}

double Drive::pidRate(double error, double span, bool first) {
  const auto [limit, proportional, integral, derivative] = constants_;
  const double sum = memory_[0] + error * span, slope = first ? 0 : (error - memory_[1]) / span;
  const double wanted = proportional * error + integral * sum + derivative * slope;
  // The integral must not wind up at the limit.
  if (std::abs(wanted) <= limit || error * wanted < 0) memory_[0] = sum;
  memory_[1] = error;
  return std::clamp(wanted, -limit, limit);
}

// Burgers' model, by the implicit Euler rule: Maxwell's spring and dashpot in series with Kelvin's element.
// The wall has no mass, so its travel is solved together with the force that the contacts will then carry.
// The push is from the start of the last step, two steps before that time.
double Drive::supportRate(const Push& push, double timeStep) {
  const auto [springCompliance, fluidity, kelvinStiffness, kelvinViscosity] = constants_;
  auto& [dashpotTravel, kelvinTravel] = memory_;
  const double kelvinResistance = kelvinViscosity + kelvinStiffness * timeStep;
  const double kelvinCompliance = kelvinResistance > 0 ? timeStep / kelvinResistance : 0;
  const double kelvinKept = kelvinTravel * (1 - kelvinStiffness * kelvinCompliance);
  const double compliance = springCompliance + fluidity * timeStep + kelvinCompliance;

  // The force will be forceIfStill - resistance * rate.
  const double forceIfStill = push.force + push.damping * previousRate_ +
                              timeStep * (2 * push.growth + push.stiffness * (2 * previousRate_ - rate_));
  const double resistance = push.stiffness * timeStep + push.damping;
  const double rate = (dashpotTravel + kelvinKept + compliance * forceIfStill - distance_) /
                      (timeStep + compliance * resistance);
  const double force = forceIfStill - resistance * rate;
  dashpotTravel += fluidity * timeStep * force;
  kelvinTravel = kelvinKept + kelvinCompliance * force;
  return rate;
}

}  // namespace scree
