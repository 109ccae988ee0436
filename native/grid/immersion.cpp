#include "grid/immersion.hpp"

#include <atomic>

namespace scree {
namespace {

// One sphere's weights, by row.
struct Footprint {
  const uint32_t* rows;
  const double* shares;
  uint32_t count;

  [[nodiscard]] double scalar(std::span<const double> field) const {
    double sum = 0;
    for (uint32_t at = 0; at < count; ++at) sum += shares[at] * field[rows[at]];
    return sum;
  }

  [[nodiscard]] Vector vector(std::span<const double> field) const {
    Vector sum;
    for (uint32_t at = 0; at < count && !field.empty(); ++at)
      sum = sum + vectorAt(&field[size_t{3} * rows[at]]) * shares[at];
    return sum;
  }

  template <size_t Width>
  void add(std::vector<double>& sums, const std::array<double, Width>& values) const {
    for (uint32_t at = 0; at < count; ++at) {
      double* row = &sums[Width * rows[at]];
#pragma GCC unroll 6
      for (size_t entry = 0; entry < Width; ++entry) row[entry] += shares[at] * values[entry];
    }
  }
};

void requireRows(const CellFields& fields, size_t rows) {
  const auto fits = [&](std::span<const double> field, size_t width) {
    return field.empty() || field.size() == width * rows;
  };
  if (fields.velocity.size() != 3 * rows || !fits(fields.porosity, 1) || !fits(fields.temperature, 1) ||
      !fits(fields.pressureGradient, 3) || !fits(fields.vorticity, 3) || !fits(fields.acceleration, 3))
    throw std::invalid_argument("the fluid's fields do not fit the cells");
}

}  // namespace

template <class Visit>
void Immersion::forEachGrain(const Visit& visit) {
  onThreads(static_cast<int>(parts_.size()), [&](int thread) {
    Part& part = parts_[thread];
    size_t first = 0;
    for (Grain& grain : part.grains) {
      visit(part, grain,
            Footprint{part.weights.cells.data() + first, part.weights.shares.data() + first, grain.count});
      first += grain.count;
    }
  });
}

void Immersion::joinSums(std::span<double> sums) const {
  if (sums.size() != parts_[0].sums.size())
    throw std::invalid_argument("the room for the cells' sums has the wrong size");
  std::copy(parts_[0].sums.begin(), parts_[0].sums.end(), sums.begin());
  for (size_t part = 1; part < parts_.size(); ++part) {
    for (size_t at = 0; at < sums.size(); ++at) sums[at] += parts_[part].sums[at];
  }
}

Report Immersion::map() {
  const Bodies& bodies = subdomain_.scene.bodies;
  parts_.resize(subdomain_.neighbours.threads());
  double largest = 0;
  for (size_t body = 0; body < bodies.size(); ++body)
    largest = std::max(largest, 2 * subdomain_.scene.sizeOf(body));
  mapping_->prepare(largest);
  rowOf_.assign(mapping_->size(), 0);
  inShares(static_cast<int>(parts_.size()), bodies.size(), [&](size_t begin, size_t end, int thread) {
    auto& [weights, grains, sums, rate, speed] = parts_[thread];
    weights.cells.clear();
    weights.shares.clear();
    grains.clear();
    for (size_t body = begin; body < end; ++body) {
      if (!isOwn(bodies.motion[body])) continue;
      const size_t before = weights.cells.size();
      mapping_->append(bodies.place[body].position, 2 * subdomain_.scene.sizeOf(body), weights);
      grains.push({static_cast<uint32_t>(body),
                   static_cast<uint32_t>(weights.cells.size() - before),
                   0,
                   0,
                   0,
                   {},
                   {}});
    }
    for (const uint32_t cell : weights.cells)
      std::atomic_ref(rowOf_[cell]).store(1, std::memory_order_relaxed);
  });
  Buffer<uint32_t> touched;
  for (uint32_t cell = 0; cell < rowOf_.size(); ++cell) {
    if (rowOf_[cell] == 0) continue;
    rowOf_[cell] = static_cast<uint32_t>(touched.size());
    touched.push(cell);
  }
  rows_ = touched.size();
  onThreads(static_cast<int>(parts_.size()), [&](int thread) {
    for (uint32_t& cell : parts_[thread].weights.cells) cell = rowOf_[cell];
    parts_[thread].sums.assign(rows_, 0);
  });
  forEachGrain([&](Part& part, const Grain& grain, const Footprint& footprint) {
    footprint.add<1>(part.sums, {subdomain_.scene.solidVolumeOf(grain.body)});
  });
  double outside = 0;
  for (const Part& part : parts_)
    outside += static_cast<double>(std::count_if(part.grains.begin(), part.grains.end(),
                                                 [](const Grain& grain) { return grain.count == 0; }));
  Report report = reportOf("cells", std::move(touched));
  Buffer<double> volumes;
  joinSums({volumes.extend(rows_), rows_});
  report["volume"] = std::move(volumes);
  report["outside"] = numbers({outside});
  return report;
}

Report Immersion::resist(const Closure& closure, const CellFields& before, double elapsed,
                         std::span<double> sums) {
  requireRows(before, rows_);
  closure_ = closure;
  Scene& scene = subdomain_.scene;
  Bodies& bodies = scene.bodies;
  const bool isWarm = closure.conductivity > 0;
  const size_t width = isWarm ? 6 : 4;
  if (closure.addedMass > 0) bodies.provide(bodies.wake);
  for (Part& part : parts_) {
    part.sums.assign(width * rows_, 0);
    part.rate = part.speed = 0;
  }
  const double viscosity = closure.viscosity, density = closure.density;
  forEachGrain([&](Part& part, Grain& grain, const Footprint& footprint) {
    const Motion& motion = bodies.motion[grain.body];
    const double diameter = 2 * scene.sizeOf(grain.body), volume = volumeOf(diameter / 2);
    const double mobility = std::max(motion.inverseMass, 0.0);
    if (grain.count == 0) return;
    const Vector relative = footprint.vector(before.velocity) - motion.velocity;
    const double open = before.porosity.empty() ? 1 : std::min(footprint.scalar(before.porosity), 1.0);
    const Slip slip{diameter, open, density * length(relative) * diameter / viscosity};
    const GrainShape* shape = scene.shapeOf(grain.body);
    const double sphericity = shape ? shape->sphericity : 1;
    grain.friction = closure.permeability > 0 ? volume * open * open * viscosity /
                                                    (closure.permeability * std::max(1 - open, 0.05))
                                              : closure.dragScale * 3 * std::numbers::pi * viscosity *
                                                    diameter * dragRatio(closure.law, slip, sphericity);
    if (closure.takesPressure) grain.friction /= open;
    double rate = grain.friction * mobility / (closure.pushesBack ? open * open : 1);
    Vector force = footprint.vector(before.pressureGradient) * -volume;
    if (closure.addedMass > 0) {
      const Wake& last = bodies.wake[grain.body];
      // The sphere's acceleration is that of the last interval, or at first that of its weight. The blend
      // allows for what the change of this force will do to it.
      const Vector own = last.isKnown != 0 && elapsed > 0
                             ? (motion.velocity - last.velocity) * (1 / elapsed)
                             : (scene.gravity * massOf(motion) + closure.buoyancy * volume + force +
                                relative * grain.friction) *
                                   mobility;
      const double added = closure.addedMass * density * volume, blend = 1 / (1 + added * mobility);
      const Vector wanted = (footprint.vector(before.acceleration) - own) * added;
      const Vector reaction = last.force + (wanted - last.force) * blend;
      force = force + reaction;
      bodies.wake[grain.body] = {motion.velocity, 1, reaction};
    }
    if (closure.lift || closure.torque) {
      const Vector vorticity = footprint.vector(before.vorticity), turning = vorticity * 0.5 - motion.spin;
      if (closure.lift) {
        force = force + liftOf(slip, density, viscosity, relative, vorticity, turning);
        rate += density * volume * mobility * (length(turning) + length(vorticity));
      }
      if (closure.torque) {
        const double resistance =
            6 * volume * viscosity * torqueRatio(density * diameter * diameter * length(turning) / viscosity);
        grain.torque = turning * resistance;
        const double quicker =
            shape ? 0.4 * shape->easiest * shape->equivalentRadius * shape->equivalentRadius : 1;
        if (!isFixed(motion))
          rate = std::max(rate, quicker * resistance / inertiaOf(massOf(motion), diameter / 2));
      }
    }
    grain.force = force - motion.velocity * grain.friction;
    const Vector source = -grain.force;
    if (isWarm && scene.heat.isOn()) {
      const Heat& heat = bodies.heat[grain.body];
      const double capacity =
          massOf(motion) * scene.materials.thermal[materialOf(motion)].heatCapacity / closure.timeScale;
      const bool follows = heat.held == 0 && capacity > 0;
      grain.transfer =
          std::numbers::pi * diameter / sphericity * closure.conductivity *
          nusseltOf(closure.nusselt, slip, viscosity * closure.heatCapacity / closure.conductivity);
      grain.temperature = heat.temperature + (follows ? heat.exchanged / capacity : 0);
      if (follows) rate = std::max(rate, grain.transfer / capacity);
    }
    if (isWarm) {
      footprint.add<6>(part.sums, {grain.friction, source.x, source.y, source.z, grain.transfer,
                                   grain.transfer * grain.temperature});
    } else {
      footprint.add<4>(part.sums, {grain.friction, source.x, source.y, source.z});
    }
    part.rate = std::max(part.rate, rate);
    part.speed = std::max(part.speed, length(motion.velocity));
  });
  double rate = 0, speed = 0;
  for (const Part& part : parts_) {
    rate = std::max(rate, part.rate);
    speed = std::max(speed, part.speed);
  }
  joinSums(sums);
  return reportOf("limits", numbers({rate, speed}));
}

void Immersion::push(const CellFields& during, const Timing& timing) {
  requireRows(during, rows_);
  Bodies& bodies = subdomain_.scene.bodies;
  bodies.provide(bodies.immersed);
  forEachGrain([&](Part&, const Grain& grain, const Footprint& footprint) {
    Load& load = bodies.immersed[grain.body];
    if (grain.count == 0) {
      load = {};
      if (!bodies.wake.empty()) bodies.wake[grain.body] = {};
      return;
    }
    const double volume = subdomain_.scene.solidVolumeOf(grain.body);
    const Vector buoyancy = closure_.buoyancy * volume;
    const Vector force = grain.force + footprint.vector(during.velocity) * grain.friction -
                         footprint.vector(during.pressureGradient) * volume;
    const Vector overpaid = length(load.force) > 0 ? (load.force - buoyancy) * timing.overrun : Vector{};
    load = {buoyancy + (force * timing.span - overpaid) * (1 / timing.planned), 0, grain.torque, 0};
    if (grain.transfer > 0 && !during.temperature.empty())
      bodies.heat[grain.body].exchanged +=
          timing.span * grain.transfer * (footprint.scalar(during.temperature) - grain.temperature);
  });
}

}  // namespace scree
