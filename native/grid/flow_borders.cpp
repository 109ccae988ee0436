// The part of the flow that deals with the faces of its box.

#include "grid/porous_flow.hpp"

namespace scree {

// Along its `normal` axis a field is on faces, and the outermost of those already have their values.
void PorousFlow::fillGhosts(Field& field, const std::array<Rim, 6>& rims, int normal) const {
  for (int axis = 0; axis < 3; ++axis) {
    const Offset step = grid_.strides[axis], count = grid_.counts[axis];
    const Rim low = rims[2 * static_cast<size_t>(axis)], high = rims[2 * static_cast<size_t>(axis) + 1];
    const auto beyond = [](const Rim& rim, double inner) {
      return rim.fixed ? 2 * rim.value - inner : inner;
    };
    grid_.forLines(axis, Padded::ghosts, [&](Offset first) {
      double* line = &field[first];
      for (Offset layer = 1; layer <= Padded::ghosts; ++layer) {
        const Offset lower = -layer * step, upper = (count + layer - 1) * step;
        if (lattice_.periodic[axis]) {
          line[lower] = line[lower + count * step];
          line[upper] = line[upper - count * step];
        } else if (axis == normal) {
          line[lower] = line[0];
          line[upper] = line[count * step];
        } else {
          line[lower] = beyond(low, line[std::min(layer - 1, count - 1) * step]);
          line[upper] = beyond(high, line[std::max<Offset>(count - layer, 0) * step]);
        }
      }
    });
  }
}

void PorousFlow::take(std::span<const double> cells, size_t width, size_t part, Field& field) const {
  if (cells.size() != width * lattice_.size()) throw std::invalid_argument("a load does not fit the grid");
  field.resize(grid_.size);
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t row) {
    const double* from = &cells[row * length * width + part];
    for (Offset x = 0; x < length; ++x) field[first + x] = from[x * width];
  });
  fillGhosts(field);
}

void PorousFlow::imposeVelocities(std::array<Field, 3>& velocity, const Field& porosity) const {
  for (int side = 0; side < 6; ++side) {
    if (!isGiven(side)) continue;
    const int axis = side / 2;
    const Offset face = Offset{side % 2} * grid_.counts[axis] * grid_.strides[axis];
    const double flux = conditions_.sides[side].velocity[axis];
    grid_.forLines(axis, 0,
                   [&](Offset first) { velocity[axis][first + face] = flux / porosity[first + face]; });
  }
}

void PorousFlow::fillVelocities() {
  for (int axis = 0; axis < 3; ++axis) {
    std::array<Rim, 6> rims{};
    for (size_t side = 0; side < 6; ++side)
      rims[side] = {conditions_.sides[side].kind == Side::Kind::velocity,
                    conditions_.sides[side].velocity[axis]};
    fillGhosts(velocity_[axis], rims, axis);
  }
}

void PorousFlow::fillPressure() {
  std::array<Rim, 6> rims{};
  for (size_t side = 0; side < 6; ++side)
    rims[side] = {conditions_.sides[side].kind == Side::Kind::pressure, conditions_.sides[side].pressure};
  fillGhosts(pressure_, rims);
}

// Where the velocity is given, the gradient in the last half cell is that which balances the drag there.
void PorousFlow::addWallGradients(Buffer<double>& gradients, double share) {
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    facePressure_[side] = lattice_.periodic[axis] ? 0 : conditions_.sides[side].pressure;
    if (!isGiven(side)) continue;
    const Offset step = grid_.strides[axis], inward = side % 2 * (grid_.counts[axis] - 1) * step;
    double sum = 0, count = 0;
    grid_.forLines(axis, 0, [&](Offset first) {
      const Offset cell = first + inward;
      const double gradient =
          (source_[axis][cell] - drag_[cell] * velocity_[axis][cell + side % 2 * step]) / final_[cell];
      const Offset within = cell - grid_.at(0, 0, 0), z = within / grid_.strides[2],
                   y = within % grid_.strides[2] / grid_.strides[1];
      gradients[3 * (within % grid_.strides[1] + grid_.counts[0] * (y + grid_.counts[1] * z)) + axis] +=
          share * gradient / 2;
      sum += pressure_[cell] + (side % 2 - 0.5) * lattice_.spacing[axis] * gradient;
      ++count;
    });
    facePressure_[side] = sum / count;
  }
}

Report PorousFlow::describe() const {
  Buffer<double> velocity, pressure, temperature, inflow;
  velocity.resize(3 * lattice_.size());
  for (Buffer<double>* column : {&pressure, &temperature}) column->resize(lattice_.size());
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t row) {
    for (Offset at = first, cell = static_cast<Offset>(row) * length; at < first + length; ++at, ++cell) {
      for (int axis = 0; axis < 3; ++axis)
        velocity[3 * cell + axis] = (velocity_[axis][at] + velocity_[axis][at + grid_.strides[axis]]) / 2;
      pressure[cell] = pressure_[at];
      temperature[cell] = temperature_[at];
    }
  });
  const double volume = lattice_.spacing.x * lattice_.spacing.y * lattice_.spacing.z;
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    const Offset step = grid_.strides[axis], face = Offset{side % 2} * grid_.counts[axis] * step;
    double sum = 0;
    grid_.forLines(axis, 0, [&](Offset first) {
      sum += (porosity_[first + face] + porosity_[first + face - step]) / 2 * velocity_[axis][first + face];
    });
    inflow.push((side % 2 == 0 ? sum : -sum) * volume / lattice_.spacing[axis]);
  }
  Report report = reportOf("velocity", std::move(velocity));
  report["pressure"] = std::move(pressure);
  report["temperature"] = std::move(temperature);
  report["inflow"] = std::move(inflow);
  report["facePressure"] = numbers(facePressure_);
  return report;
}

}  // namespace scree
