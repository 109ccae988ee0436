#include "grid/porous_flow.hpp"

#include <functional>
#include <numeric>

namespace scree {
namespace {

constexpr double pressureTolerance = 1e-4;
constexpr int mostSteps = 1'000'000;

// For one row of faces across `own`: adds what enters their boxes across the axis of `along` (m/s2).
SCREE_WIDE void addTransport(const double* velocity, const double* flux, const double* porosity, Offset own,
                             Offset along, double per, double diffusivity, Offset length, double* rates) {
  const auto passing = [&](Offset at) __attribute__((always_inline)) {
    const double carrier = (flux[at] + flux[at - own]) / 2;
    const double open =
        (porosity[at] + porosity[at - own] + porosity[at - along] + porosity[at - along - own]) / 4;
    return carrier * carried(carrier, velocity[at - 2 * along], velocity[at - along], velocity[at],
                             velocity[at + along]) -
           diffusivity * open * (velocity[at] - velocity[at - along]) * per;
  };
#pragma omp simd
  for (Offset at = 0; at < length; ++at) rates[at] += (passing(at) - passing(at + along)) * per;
}

// Of `ofRow(first, length)`, by `join`.
template <class OfRow, class Join>
double reduce(const Padded& grid, const Join& join, const OfRow& ofRow) {
  std::vector<double> rows(static_cast<size_t>(grid.counts[1]) * grid.counts[2]);
  grid.forRows(grid.counts,
               [&](Offset first, Offset length, size_t row) { rows[row] = ofRow(first, length); });
  return std::accumulate(rows.begin(), rows.end(), 0.0, join);
}

// It keeps a NaN.
double larger(double a, double b) { return b > a || std::isnan(b) ? b : a; }

}  // namespace

PorousFlow::PorousFlow(const Lattice& lattice, int threads, const Vector& velocity, double pressure,
                       double temperature)
    : lattice_(lattice),
      grid_(lattice.counts, threads),
      multigrid_(lattice, threads),
      pressure_(grid_.size, pressure),
      temperature_(grid_.size, temperature),
      porosity_(grid_.size, 1) {
  for (int axis = 0; axis < 3; ++axis) {
    velocity_[axis].assign(grid_.size, velocity[axis]);
    next_[axis].resize(grid_.size);
    flux_[axis].resize(grid_.size);
    mobility_[axis].resize(grid_.size);
  }
}

Place3 PorousFlow::facesAlong(int axis) const {
  Place3 ends = grid_.counts;
  ++ends[axis];
  return ends;
}

double PorousFlow::stableStep() const {
  const double heatDiffusivity =
      conditions_.perVolume > 0 ? conditions_.conductivity / conditions_.perVolume : 0;
  if (conditions_.isDarcy && conditions_.perVolume == 0) return __builtin_inf();
  const double diffusivity =
      std::max(heatDiffusivity, conditions_.isDarcy ? 0 : conditions_.viscosity / conditions_.density);
  Vector per;
  for (int axis = 0; axis < 3; ++axis) per[axis] = lattice_.varies(axis) ? 1 / lattice_.spacing[axis] : 0;
  const double crossing = reduce(grid_, larger, [&](Offset first, Offset length) {
    double most = 0;
    for (Offset at = first; at < first + length; ++at) {
      double sum = 0;
      for (int axis = 0; axis < 3; ++axis)
        sum += per[axis] *
               std::max(std::abs(velocity_[axis][at]), std::abs(velocity_[axis][at + grid_.strides[axis]]));
      most = larger(most, sum);
    }
    return most;
  });
  return 1 / (2.5 * crossing + 3.5 * diffusivity * dot(per, per));
}

// Without inertia, a cell with no grains would have no resistance at all.
void PorousFlow::floorDrag() {
  const double finest = std::min({lattice_.spacing.x, lattice_.spacing.y, lattice_.spacing.z});
  const double most = *std::max_element(drag_.begin(), drag_.end());
  const double least = most > 0 ? 1e-3 * most : 12 * conditions_.viscosity / (finest * finest);
  for (size_t at = 0; at < drag_.size(); ++at) {
    const double open = final_[at], clear = std::max(1e-3, 1 - (1 - open) / 0.05);
    drag_[at] =
        std::max(drag_[at], conditions_.permeability > 0
                                ? clear * open * open * conditions_.viscosity / conditions_.permeability
                                : least);
  }
}

void PorousFlow::findFluxes() {
  for (int axis = 0; axis < 3; ++axis) {
    const Offset along = grid_.strides[axis];
    inShares(grid_.threads, grid_.size - along, [&](size_t begin, size_t end, int) {
      const double *open = coming_.data(), *velocity = velocity_[axis].data();
      double* flux = flux_[axis].data();
#pragma omp simd
      for (size_t at = begin + along; at < end + along; ++at)
        flux[at] = (open[at] + open[at - along]) / 2 * velocity[at];
    });
  }
}

void PorousFlow::predict(int axis, double step) {
  const Offset own = grid_.strides[axis];
  const double density = conditions_.isDarcy ? 0 : conditions_.density, inertia = density / step;
  const double per = 1 / lattice_.spacing[axis], drive = conditions_.drive[axis];
  grid_.forRows(facesAlong(axis), [&](Offset first, Offset length, size_t) {
    double* next = next_[axis].data();
    std::fill_n(next + first, length, 0);
    for (int across = 0; across < 3 && density > 0; ++across) {
      if (!lattice_.varies(across)) continue;
      addTransport(&velocity_[axis][first], &flux_[across][first], &porosity_[first], own,
                   grid_.strides[across], 1 / lattice_.spacing[across], conditions_.viscosity / density,
                   length, next + first);
    }
    const double *velocity = velocity_[axis].data(), *pressure = pressure_.data(),
                 *source = source_[axis].data();
    const double *before = porosity_.data(), *after = coming_.data(), *pushed = final_.data(),
                 *drag = drag_.data();
    float* mobility = mobility_[axis].data();
#pragma omp simd
    for (Offset at = first; at < first + length; ++at) {
      const auto mean = [&](const double* field) { return (field[at] + field[at - own]) / 2; };
      const double give = 1 / (inertia * mean(after) + mean(drag));
      next[at] = give * (inertia * mean(before) * velocity[at] + density * next[at] + mean(source) +
                         mean(pushed) * (drive - (pressure[at] - pressure[at - own]) * per));
      mobility[at] = static_cast<float>(give * mean(pushed) * per);
    }
  });
  if (lattice_.periodic[axis])
    grid_.forLines(axis, 0,
                   [&](Offset first) { next_[axis][first + grid_.counts[axis] * own] = next_[axis][first]; });
}

void PorousFlow::project(double step) {
  Multigrid::Level& level = multigrid_.finest();
  bool floats = conditions_.compressibility == 0;
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    if (lattice_.periodic[axis]) continue;
    floats = floats && isGiven(side);
    // The pressure is given half a cell away.
    const Offset face = Offset{side % 2} * grid_.counts[axis] * grid_.strides[axis];
    grid_.forLines(axis, 0, [&](Offset first) { mobility_[axis][first + face] *= isGiven(side) ? 0 : 2; });
  }
  const Offset corner = grid_.at(0, 0, 0);
  const double scale =
      1 / (std::max(mobility_[0][corner] + mobility_[0][corner + 1] +
                        mobility_[1][corner + grid_.strides[1]] + mobility_[2][corner + grid_.strides[2]],
                    1e-30F) /
           lattice_.spacing.x);
  for (int axis = 0; axis < 3; ++axis) {
    const Offset along = grid_.strides[axis];
    const double factor = scale / (2 * lattice_.spacing[axis]);
    grid_.forRows(facesAlong(axis), [&](Offset first, Offset length, size_t) {
      for (Offset at = first; at < first + length; ++at)
        level.conductance[axis][at] =
            static_cast<float>(factor * (coming_[at] + coming_[at - along]) * mobility_[axis][at]);
    });
  }
  // The old velocities are of no more use, so one of them holds the excess of inflow.
  Field& excess = velocity_[0];
  const double mean = reduce(grid_, std::plus(),
                             [&](Offset first, Offset length) {
                               double sum = 0;
                               for (Offset at = first; at < first + length; ++at) {
                                 double rate = (porosity_[at] - coming_[at]) / step;
                                 for (int axis = 0; axis < 3; ++axis) {
                                   const Offset along = grid_.strides[axis];
                                   rate += ((coming_[at] + coming_[at - along]) * next_[axis][at] -
                                            (coming_[at] + coming_[at + along]) * next_[axis][at + along]) /
                                           (2 * lattice_.spacing[axis]);
                                 }
                                 sum += excess[at] = rate;
                                 level.storage[at] = static_cast<float>(scale * coming_[at] *
                                                                        conditions_.compressibility / step);
                               }
                               return sum;
                             }) /
                      static_cast<double>(lattice_.size());
  // In a closed box, the fluid makes room for the grains that come and go.
  const double shift = floats ? mean : 0;
  const double largest = reduce(grid_, larger, [&](Offset first, Offset length) {
    double most = 0;
    for (Offset at = first; at < first + length; ++at) most = larger(most, std::abs(excess[at] - shift));
    return most;
  });
  if (!std::isfinite(largest))
    throw FluidError("the flow is no longer finite. Check its conditions, or give a shorter timeStep.");
  const double normal = largest > 1e-300 ? 1 / largest : 0;
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t) {
    for (Offset at = first; at < first + length; ++at)
      level.source[at] = static_cast<float>((excess[at] - shift) * normal);
  });
  if (multigrid_.solve(pressureTolerance) < 0)
    throw FluidError("the pressure did not converge. Use cells that are closer to cubes.");

  const float* correction = multigrid_.result().data();
  const double unit = scale * largest;
  const auto sumOfRow = [&](Offset first, Offset length) {
    return std::accumulate(correction + first, correction + first + length, 0.0);
  };
  const double drift =
      floats ? reduce(grid_, std::plus(), sumOfRow) / static_cast<double>(lattice_.size()) : 0;
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t) {
    for (Offset at = first; at < first + length; ++at) pressure_[at] += unit * (correction[at] - drift);
  });
  // The mobility is taken in double precision again, so that momentum is kept to round-off.
  const double inertia = conditions_.isDarcy ? 0 : conditions_.density / step;
  for (int axis = 0; axis < 3; ++axis) {
    const Offset along = grid_.strides[axis];
    const double factor = lattice_.varies(axis) ? unit / lattice_.spacing[axis] : 0;
    grid_.forRows(facesAlong(axis), [&](Offset first, Offset length, size_t) {
      const double *next = next_[axis].data(), *after = coming_.data(), *pushed = final_.data(),
                   *drag = drag_.data();
      double* velocity = velocity_[axis].data();
#pragma omp simd
      for (Offset at = first; at < first + length; ++at) {
        const auto both = [&](const double* field) { return field[at] + field[at - along]; };
        const double drop = static_cast<double>(correction[at]) - correction[at - along];
        velocity[at] = next[at] - factor * drop * both(pushed) / (inertia * both(after) + both(drag));
      }
    });
    for (int end = 0; end < 2 && !lattice_.periodic[axis]; ++end) {
      const Offset face = Offset{end} * grid_.counts[axis] * along;
      grid_.forLines(axis, 0, [&](Offset first) {
        velocity_[axis][first + face] = 2 * velocity_[axis][first + face] - next_[axis][first + face];
      });
    }
  }
  imposeVelocities(velocity_, coming_);
  fillVelocities();
  fillPressure();
}

void PorousFlow::addMeans(Report& report, double share) {
  const bool isFirst = report.empty(), isWarm = conditions_.perVolume > 0;
  const auto column = [&](const char* name, size_t width) -> Buffer<double>& {
    auto& values = std::get<Buffer<double>>(report[name]);
    values.resize(width * lattice_.size());
    return values;
  };
  Buffer<double>&velocity = column("velocity", 3), &gradient = column("pressureGradient", 3),
  &heat = column("temperature", isWarm ? 1 : 0);
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t row) {
    const auto add = [&](double& sum, double value) { sum = (isFirst ? 0 : sum) + share * value; };
    for (Offset at = first, cell = static_cast<Offset>(row) * length; at < first + length; ++at, ++cell) {
      for (int axis = 0; axis < 3; ++axis) {
        const Offset along = grid_.strides[axis];
        add(velocity[3 * cell + axis], (velocity_[axis][at] + velocity_[axis][at + along]) / 2);
        add(gradient[3 * cell + axis],
            (pressure_[at + along] - pressure_[at - along]) / (2 * lattice_.spacing[axis]) -
                conditions_.drive[axis]);
      }
      if (isWarm) add(heat[cell], temperature_[at]);
    }
  });
  addWallGradients(gradient, share);
}

Report PorousFlow::advance(double span, const FlowConditions& conditions, const GrainLoads& loads) {
  conditions_ = conditions;
  take(loads.porosity, 1, 0, final_);
  take(loads.drag, 1, 0, drag_);
  for (size_t axis = 0; axis < 3; ++axis) take(loads.source, 3, axis, source_[axis]);
  if (conditions.perVolume > 0) {
    take(loads.transfer, 1, 0, transfer_);
    take(loads.warmth, 1, 0, warmth_);
  }
  if (conditions.isDarcy) floorDrag();
  if (!std::exchange(hasStarted_, true)) porosity_ = final_;
  coming_ = porosity_;
  imposeVelocities(velocity_, porosity_);
  fillVelocities();
  fillPressure();
  findFluxes();

  Report report;
  double stable = stableStep();
  for (double left = span; left > 0;) {
    const double steps = std::max(1.0, std::ceil(left / stable / 1.2)), step = left / steps;
    if (!(steps < mostSteps)) {
      throw FluidError(
          "the flow would need over a million steps for one of the spheres. Check its speed and viscosity, "
          "or use larger cells.");
    }
    inShares(grid_.threads, grid_.size, [&](size_t begin, size_t end, int) {
      for (size_t at = begin; at < end; ++at)
        coming_[at] = steps == 1 ? final_[at] : porosity_[at] + (final_[at] - porosity_[at]) / steps;
    });
    for (int axis = 0; axis < 3; ++axis) predict(axis, step);
    imposeVelocities(next_, coming_);
    project(step);
    stable = stableStep();
    if (steps > 1 || conditions.perVolume > 0) findFluxes();
    // The projection may have sped the flow up.
    const double parts = conditions.perVolume > 0 ? std::max(1.0, std::ceil(step / stable / 1.2)) : 0;
    if (!(parts < mostSteps))
      throw FluidError("the flow is too fast for its heat to follow. Check its conditions.");
    for (int part = 0; part < static_cast<int>(parts); ++part) carryHeat(step / parts);
    porosity_.swap(coming_);
    addMeans(report, step / span);
    left = steps == 1 ? 0 : left - step;
  }
  report["stable"] = numbers({stable});
  return report;
}

}  // namespace scree
