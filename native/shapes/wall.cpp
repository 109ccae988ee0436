#include "shapes/wall.hpp"

#include <utility>

namespace scree {

void Wall::setMotion(std::vector<Stroke> strokes, const Vector& belt, double time) {
  startPose_ = pose = stateAt(time).pose;
  startTime_ = time;
  strokes_ = std::move(strokes);
  belt_ = belt;
  velocity = halfStepVelocity = stateAt(time).velocity;
}

void Wall::moveTo(double time, double lastStep) {
  if (!moves()) return;
  const State now = stateAt(time);
  pose = now.pose;
  velocity = now.velocity;
  halfStepVelocity = stateAt(time - lastStep / 2).velocity;
}

Wall::State Wall::stateAt(double time) const {
  constexpr double turn = 2 * std::numbers::pi;
  const double elapsed = time - startTime_;
  State state{startPose_, {.atOrigin = {}, .spin = {}, .belt = belt_}};
  VelocityField& field = state.velocity;
  for (const Stroke& stroke : strokes_) {
    double travel = stroke.rate * elapsed, rate = stroke.rate;
    if (stroke.amplitude != 0) {
      const SineCosine wave = sineCosine(stroke.frequency * elapsed + stroke.phase);
      travel += stroke.amplitude * (wave.sine - sineCosine(stroke.phase).sine);
      rate += stroke.amplitude * turn * stroke.frequency * wave.cosine;
    }
    Pose step;
    if (stroke.turning) {
      step.rotation = Rotation::about(stroke.axis, travel / turn);
      step.shift = stroke.centre - step.rotation.apply(stroke.centre);
    } else {
      step.shift = stroke.axis * travel;
    }
    // The field so far is carried along by this stroke, which then adds its own.
    state.pose = step.after(state.pose);
    field.spin = step.rotation.apply(field.spin);
    field.belt = step.rotation.apply(field.belt);
    field.atOrigin = step.rotation.apply(field.atOrigin) - cross(field.spin, step.shift);
    const Vector own = stroke.axis * rate;
    field.atOrigin = field.atOrigin + (stroke.turning ? cross(stroke.centre, own) : own);
    if (stroke.turning) field.spin = field.spin + own;
  }
  return state;
}

}  // namespace scree
