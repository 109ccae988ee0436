#include "shapes/wall.hpp"

#include <stdexcept>
#include <utility>

namespace scree {

void Wall::setMotion(std::vector<Stroke> strokes, const Vector& belt, double time) {
  startPose_ = pose = stateAt(time).pose;
  startTime_ = time;
  posedAt_ = -1;
  strokes_ = std::move(strokes);
  belt_ = belt;
  carried_ = false;
  velocity = halfStepVelocity = stateAt(time).velocity;
}

void Wall::moveTo(double time, double lastStep) {
  if (flex) flex->moveTo(time, *surface->movableFacets());
  if (strokes_.empty() || (time == posedAt_ && lastStep == posedAfter_)) return;
  posedAt_ = time;
  posedAfter_ = lastStep;
  const State now = stateAt(time);
  pose = now.pose;
  velocity = now.velocity;
  halfStepVelocity = stateAt(time - lastStep / 2).velocity;
}

void Wall::carry(const Pose& step, const VelocityField& during) {
  carried_ = true;
  startPose_ = pose = step.after(pose);
  velocity = halfStepVelocity = during;
}

void Wall::steer(size_t stroke, const Push& push, double time, double lastStep) {
  strokes_[stroke].drive.steer(push, time - startTime_, lastStep);
  posedAt_ = -1;
  moveTo(time, lastStep);
}

Approach Wall::approachOfOrigin() const {
  const Approach own = surface->approach(0, pose.undo({}), infinity);
  return {own.distance, pose.rotation.apply(own.normal)};
}

void Wall::save(std::vector<double>& numbers) const {
  const auto add = [&](const Vector& vector) {
    numbers.insert(numbers.end(), {vector.x, vector.y, vector.z});
  };
  numbers.insert(numbers.end(), {static_cast<double>(strokes_.size()), startTime_});
  const Rotation& rotation = startPose_.rotation;
  for (const Vector& vector : {rotation.x, rotation.y, rotation.z, startPose_.shift, belt_}) add(vector);
  for (const Stroke& stroke : strokes_) {
    numbers.push_back(stroke.turning ? 1 : 0);
    add(stroke.axis);
    add(stroke.centre);
    numbers.insert(numbers.end(), {stroke.rate, stroke.amplitude, stroke.frequency, stroke.phase});
  }
}

std::span<const double> Wall::restore(std::span<const double> numbers) {
  constexpr size_t header = 17;
  if (numbers.size() < header ||
      !(numbers[0] >= 0 && numbers[0] * Stroke::size <= static_cast<double>(numbers.size() - header))) {
    throw std::invalid_argument("the saved motion of a wall is faulty");
  }
  const size_t length = static_cast<size_t>(numbers[0]) * Stroke::size;
  startTime_ = numbers[1];
  startPose_ =
      pose = {{vectorAt(&numbers[2]), vectorAt(&numbers[5]), vectorAt(&numbers[8])}, vectorAt(&numbers[11])};
  belt_ = vectorAt(&numbers[14]);
  strokes_ = Stroke::listFrom(numbers.subspan(header, length));
  velocity = halfStepVelocity = stateAt(startTime_).velocity;
  posedAt_ = -1;
  return numbers.subspan(header + length);
}

std::vector<Stroke> Stroke::listFrom(std::span<const double> rows) {
  std::vector<Stroke> strokes;
  for (; rows.size() >= size; rows = rows.subspan(size)) {
    strokes.push_back(
        {rows[0] != 0, vectorAt(&rows[1]), vectorAt(&rows[4]), rows[7], rows[8], rows[9], rows[10], {}});
  }
  return strokes;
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
    if (stroke.drive.kind() != Drive::Kind::none) {
      const Travel driven = stroke.drive.at(elapsed);
      travel += driven.distance;
      rate += driven.rate;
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
