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
  const double distance = at(time).distance;
  since_ = time;
  if (kind_ == Kind::support) {
    giveWay(push, timeStep);
    return;
  }
  distance_ = distance;
  // The wall presses on the spheres with the opposite of their push.
  const double error = signal_.at(time) + push.force, span = servoInterval * timeStep;
  const double rate = kind_ == Kind::servo ? servoRate(push, error, span) : pidRate(error, span, first);
  previousRate_ = rate_;
  rate_ = rate;
}

double Drive::servoRate(const Push& push, double error, double span) {
  Servo servo{rate_, memory_[0]};
  const double scale = std::max(std::abs(push.force), std::abs(error - push.force));
  servo.steer(
      {error, scale, push.stiffness + push.damping / span, std::max(push.contacts, 1.0), push.fluidDamping},
      span, constants_[0]);
  memory_[0] = servo.trend;
  return servo.rate;
}

double Drive::pidRate(double error, double span, bool first) {
  const auto [limit, proportional, integral, derivative, unused] = constants_;
  const double sum = memory_[0] + error * span, slope = first ? 0 : (error - memory_[1]) / span;
  const double wanted = proportional * error + integral * sum + derivative * slope;
  // The integral must not wind up at the limit.
  if (std::abs(wanted) <= limit || error * wanted < 0) memory_[0] = sum;
  memory_[1] = error;
  return std::clamp(wanted, -limit, limit);
}

// A leapfrog step of the wall's mass, held by Burgers' model: Maxwell's spring and dashpot in series with
// Kelvin's element. The dashpots follow the implicit Euler rule.
void Drive::giveWay(const Push& push, double timeStep) {
  auto& [springCompliance, fluidity, kelvinStiffness, kelvinViscosity, mass] = constants_;
  auto& [dashpotTravel, kelvinTravel] = memory_;
  const double kelvinResistance = kelvinViscosity + kelvinStiffness * timeStep;
  const double kelvinCompliance = kelvinResistance > 0 ? timeStep / kelvinResistance : 0;
  const double kelvinKept = kelvinTravel * (1 - kelvinStiffness * kelvinCompliance);
  const double compliance = springCompliance + fluidity * timeStep + kelvinCompliance;
  const double force = (distance_ - dashpotTravel - kelvinKept) / compliance;
  dashpotTravel += fluidity * timeStep * force;
  kelvinTravel = kelvinKept + kelvinCompliance * force;

  const double momentum = mass * rate_ + (push.force - force) * timeStep;
  mass =
      std::max(mass, ((push.stiffness + 1 / compliance) * timeStep + 2 * (push.damping + push.fluidDamping)) *
                         timeStep);
  previousRate_ = rate_ = momentum / mass;
  distance_ += rate_ * timeStep;
}

}  // namespace scree
