#include "pores/flow.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "math/archive.hpp"
#include "pores/forces.hpp"
#include "pores/remeshing.hpp"

namespace scree {
namespace {

// Later solutions start from the one before, and correct what it left.
constexpr double firstTolerance = 1e-9, laterTolerance = 1e-6;

double voidOf(const Network& network) {
  return std::accumulate(network.pores.begin(), network.pores.end(), 0.0,
                         [](double sum, const Pore& pore) { return sum + pore.voidVolume; });
}

double meanOver(const Network& network, const std::vector<double>& values) {
  double sum = 0;
  for (size_t pore = 0; pore < values.size(); ++pore) sum += values[pore] * network.pores[pore].voidVolume;
  return sum / voidOf(network);
}

void shiftMean(const Network& network, std::vector<double>& values, double mean) {
  const double shift = mean - meanOver(network, values);
  for (double& value : values) value += shift;
}

// One implicit step of `span` (s) from `pressure`, while the pores grow at `rates`; see `Flow::volumeRates`.
void solvePressure(System& system, const Forcing& forcing, const Sample& now, double span,
                   const std::vector<double>& rates, double boundaries, double tolerance,
                   std::vector<double>& pressure) {
  const Network& network = system.network;
  const Layout& layout = system.layout;
  system.prepare(span);
  std::vector<double> values(system.nodes()), fixed(system.nodes());
  for (uint32_t pore = 0; pore < rates.size(); ++pore) {
    const double storage = network.pores[pore].voidVolume * layout.compressibility;
    values[system.nodeOf[pore]] += storage * pressure[pore] / span - rates[pore];
  }
  double imposed = 0;
  for (size_t port = 0; port < system.ports.size(); ++port) {
    const uint32_t node = system.ports[port];
    if (node == noPore) continue;
    if (node < system.unknowns) {
      values[node] += forcing.values[port];
      imposed += std::abs(forcing.values[port]);
    } else if (port < 6) {
      fixed[node] =
          forcing.values[port] - dot(forcing.hydrostatic, now.faces[port].footOf(network.box.centre()));
    } else {
      fixed[node] =
          forcing.values[port] - dot(forcing.hydrostatic + forcing.gradient, layout.wells[port - 6].point);
    }
  }
  if (system.floats()) {
    const double excess = std::accumulate(values.begin(), values.end(), 0.0);
    const double stirring = std::accumulate(rates.begin(), rates.end(), 0.0,
                                            [](double sum, double one) { return sum + std::abs(one); });
    if (std::abs(excess) > 1e-3 * boundaries + 1e-9 * (imposed + stirring)) {
      throw PoreError(
          std::string("the fluid is incompressible and has no way in or out, but it would have to ") +
          (excess > 0 ? "shrink" : "swell") +
          ". Give a face or a point a pressure, give the fluid a bulkModulus, or keep the volume constant.");
    }
    const double share = excess / voidOf(network);
    for (uint32_t pore = 0; pore < rates.size(); ++pore)
      values[system.nodeOf[pore]] -= share * network.pores[pore].voidVolume;
  }
  const bool isDriven = length(forcing.drive) > 0;
  const auto addInflow = [&](const Throat& throat) {
    const uint32_t from = system.nodeOf[throat.from], to = system.nodeOf[throat.to];
    const double flux =
        throat.conductance / layout.viscosity * (fixed[from] - fixed[to] + dot(forcing.drive, throat.span));
    values[from] -= flux;
    values[to] += flux;
  };
  if (isDriven) {
    std::for_each(network.throats.begin(), network.throats.end(), addInflow);
  } else {
    for (const uint32_t throat : system.rim) addInflow(network.throats[throat]);
  }
  std::vector<double> guess(system.nodes());
  for (uint32_t pore = 0; pore < rates.size(); ++pore)
    guess[system.nodeOf[pore]] = pressure[pore] - (system.floats() ? pressure[0] : 0);
  system.solve(values, guess, tolerance);
  for (uint32_t pore = 0; pore < rates.size(); ++pore)
    pressure[pore] = values[system.nodeOf[pore]] + fixed[system.nodeOf[pore]];
}

// Across a very open throat, as a crystal has, the drop of pressure is lost in round-off. This corrects
// steady fluxes so that they still add up in each pore.
void balance(System& system, const Forcing& forcing, std::vector<double>& fluxes) {
  const std::vector<Throat>& throats = system.network.throats;
  std::vector<double> excess(system.nodes());
  for (size_t port = 0; port < system.ports.size(); ++port) {
    if (system.ports[port] < system.unknowns) excess[system.ports[port]] += forcing.values[port];
  }
  for (size_t index = 0; index < throats.size(); ++index) {
    excess[system.nodeOf[throats[index].from]] -= fluxes[index];
    excess[system.nodeOf[throats[index].to]] += fluxes[index];
  }
  system.solve(excess, {}, laterTolerance);
  for (size_t index = 0; index < throats.size(); ++index) {
    const Throat& throat = throats[index];
    fluxes[index] += throat.conductance / system.layout.viscosity *
                     (excess[system.nodeOf[throat.from]] - excess[system.nodeOf[throat.to]]);
  }
}

}  // namespace

// The mean pressure is kept, and with it the mass of a compressible fluid.
std::vector<uint32_t> Flow::remesh(Sample sample, const Conduction& conduction) {
  system_.reset();
  auto fresh = std::make_unique<Network>(std::move(sample), conduction);
  std::vector<uint32_t> origins = network ? forebears(*network, *fresh) : std::vector<uint32_t>();
  if (!pressure.empty()) {
    std::vector<double> carried;
    carried.reserve(fresh->pores.size());
    for (const uint32_t pore : origins) carried.push_back(pressure[pore]);
    shiftMean(*fresh, carried, meanOver(*network, pressure));
    pressure = std::move(carried);
  }
  network = std::move(fresh);
  rateFor_ = 0;
  ++meshes;
  geometric_ = viscosities_ = steadyFor_ = cracked_ = {};
  if (!cracks_.empty()) setCracks(std::move(cracks_));
  return origins;
}

void Flow::scaleThroats(std::span<const double> viscosities) {
  std::vector<Throat>& throats = network->throats;
  for (size_t index = 0; index < geometric_.size(); ++index) {
    Throat& throat = throats[index];
    throat.conductance =
        (geometric_[index] + (cracked_.empty() ? 0 : cracked_[index])) *
        (viscosities.empty() ? 1
                             : 2 * viscosities.back() / (viscosities[throat.from] + viscosities[throat.to]));
  }
}

void Flow::setViscosities(const std::vector<double>& viscosities, double reference, bool isRestoring) {
  const bool isSame = viscosities.empty()
                          ? viscosities_.empty()
                          : !viscosities_.empty() && viscosities_.back() == reference &&
                                std::equal(viscosities.begin(), viscosities.end(), viscosities_.begin());
  if (isSame) return;
  viscosities_ = viscosities;
  if (!viscosities.empty()) viscosities_.push_back(reference);
  conductAnew(isRestoring);
}

void Flow::setCracks(std::vector<OpenCrack> cracks, bool isRestoring) {
  cracks_ = std::move(cracks);
  cracked_ = crackConductances(*network, cracks_);
  conductAnew(isRestoring);
}

void Flow::conductAnew(bool isRestoring) {
  for (size_t index = geometric_.size(); index < network->throats.size(); ++index)
    geometric_.push_back(network->throats[index].conductance);
  scaleThroats(viscosities_);
  system_.reset();
  steadyFor_ = {};
  if (!isRestoring) rateFor_ = 0;
}

std::span<const double> Flow::steadyFluxes(const Sample& now, Layout layout, const Forcing& forcing) {
  layout.compressibility = 0;
  Forcing given = forcing;
  std::array<Face, 6> faces = now.faces;
  Writer key;
  key(layout, given);
  if (length(forcing.hydrostatic) > 0) key(faces);
  if (key.numbers == steadyFor_) return steady_;
  steadyFor_ = {};
  double net = 0, gross = 0;
  for (const double value : forcing.values) {
    net += value;
    gross += std::abs(value);
  }
  if (!layout.drains() && std::abs(net) > 1e-9 * gross) return {};
  steady_.assign(network->throats.size(), 0);
  if (gross > 0 || length(forcing.drive) > 0 || (layout.drains() && length(forcing.hydrostatic) > 0)) {
    const auto own =
        system_ && system_->layout == layout ? nullptr : std::make_unique<System>(*network, layout);
    std::vector<double> level(network->pores.size());
    solvePressure(own ? *own : *system_, forcing, now, 1, std::vector<double>(level.size()), 0, 1e-13, level);
    double steepest = 0, highest = 0;
    for (size_t index = 0; index < steady_.size(); ++index) {
      const Throat& throat = network->throats[index];
      const double drop = level[throat.from] - level[throat.to] + dot(forcing.drive, throat.span);
      steady_[index] = throat.conductance / layout.viscosity * drop;
      steepest = std::max(steepest, std::abs(drop));
      highest = std::max(highest, std::abs(level[throat.from]));
    }
    // The round-off of a back pressure is no flow.
    if (steepest < 1e-12 * highest) {
      steady_.assign(steady_.size(), 0);
    } else {
      balance(own ? *own : *system_, forcing, steady_);
    }
  }
  steadyFor_ = std::move(key.numbers);
  return steady_;
}

void Flow::seal(const Sample& now, const Layout& layout) {
  if (hasLast_ || layout.drains() || layout.compressibility == 0) return;
  last_ = now;
  hasLast_ = true;
}

Solution Flow::advance(const Sample& now, const Movement& movement, const Layout& layout,
                       const Forcing& forcing) {
  if (!system_ || system_->layout != layout) {
    system_.reset();
    system_ = std::make_unique<System>(*network, layout);
  }
  if (layout != layout_) rateFor_ = 0;
  layout_ = layout;
  forcing_ = forcing;
  // Times that differ by round-off must not cost a new factor.
  const double span = movement.elapsed > 0 ? movement.elapsed : movement.longest;
  if (std::abs(span - span_) > 1e-6 * span) span_ = span;
  reviewLimits(now, movement);

  const bool isFirst = pressure.empty();
  const double rest = forcing.restPressure - dot(forcing.hydrostatic, network->box.centre());
  double boundaries = 0;
  std::vector<double> rates = volumeRates(now, movement, boundaries);
  if (isFirst) pressure.assign(network->pores.size(), rest);
  const std::vector<double> before = pressure;
  for (size_t pore = 0; pore < movement.swelling.size(); ++pore)
    rates[pore] -= movement.swelling[pore] / span_;
  // A compressible fluid starts from its given state, unless it has been heated since.
  if (hasLast_ || layout.compressibility == 0)
    solvePressure(*system_, forcing, now, span_, rates, boundaries, isFirst ? firstTolerance : laterTolerance,
                  pressure);
  if (system_->floats()) shiftMean(*network, pressure, rest);
  last_ = now;
  hasLast_ = true;
  return describe(now, rates, before);
}

double Flow::permeability(int axis) {
  const size_t lower = 2 * static_cast<size_t>(axis);
  const bool periodic = network->sample.cell.isPeriodic(axis);
  Layout layout{layout_.viscosity, 0, {}, {}};
  if (!periodic) layout.faces[lower] = layout.faces[lower + 1] = Condition::pressure;
  // It is that of the geometry, whatever the temperature has done to the viscosity.
  struct Unscaled {
    Flow& flow;
    ~Unscaled() { flow.scaleThroats(flow.viscosities_); }
  } const unscaled{*this};
  scaleThroats({});
  const auto own = system_ && system_->layout == layout && viscosities_.empty()
                       ? nullptr
                       : std::make_unique<System>(*network, layout);
  System& system = own ? *own : *system_;
  system.prepare(1);

  // A mean gradient of 1 Pa/m, across the faces or along the axis itself.
  Vector drive;
  drive[axis] = periodic ? 1 : 0;
  const double height = network->box.volume / network->box.faceArea[axis];
  std::vector<double> level(system.nodes()), inflow(system.nodes());
  if (!periodic) level[system.ports[lower]] = height;
  const auto dropAt = [&](const Throat& throat) {
    return level[system.nodeOf[throat.from]] - level[system.nodeOf[throat.to]] + dot(drive, throat.span);
  };
  for (const Throat& throat : network->throats) {
    const double flux = throat.conductance / layout.viscosity * dropAt(throat);
    inflow[system.nodeOf[throat.from]] -= flux;
    inflow[system.nodeOf[throat.to]] += flux;
  }
  system.solve(inflow, {}, firstTolerance);
  for (size_t node = 0; node < level.size(); ++node) level[node] += inflow[node];
  // Darcy's law dissipates permeability / viscosity in each unit of volume.
  double dissipation = 0;
  for (const Throat& throat : network->throats)
    dissipation += throat.conductance * dropAt(throat) * dropAt(throat);
  return dissipation / network->box.volume;
}

void Flow::reviewLimits(const Sample& now, const Movement& movement) {
  const double mobile = std::accumulate(movement.mobility.begin(), movement.mobility.end(), 0.0);
  if (movement.longest > 1.1 * rateFor_ || mobile > 1.05 * mobile_ || mobile < 0.5 * mobile_) {
    std::vector<double> mobility(now.count() + 6);
    for (uint32_t body = 0; body < now.count(); ++body)
      mobility[body] = movement.mobility[network->topology.rows[body]];
    rate = dampingRate(*system_, mobility, movement.longest);
    rateFor_ = movement.longest;
    mobile_ = mobile;
    resistances = {};
  }
  for (uint32_t face = 0; face < 6; ++face) {
    if (now.faces[face].steered && resistances[face].damping < 0)
      resistances[face] = faceResistance(*system_, face, span_);
  }
}

// By pore (m3/s). `boundaries` gets the sum of the sizes of what each face and each axis of the cell does.
std::vector<double> Flow::volumeRates(const Sample& now, const Movement& movement, double& boundaries) const {
  const bool follows = hasLast_ && movement.elapsed > 0 && last_.id == now.id;
  const bool averaged = follows && movement.averaged && movement.flow.norm() == 0;
  const Box box = now.box();
  std::vector<Vector> velocities(now.count() + 6);
  for (uint32_t body = 0; body < now.count(); ++body) {
    const size_t row = network->topology.rows[body];
    velocities[body] =
        averaged ? now.cell.nearestImage(now.position[row] - last_.position[row]) * (1 / movement.elapsed)
                 : vectorAt(&movement.velocity[3 * row]) - movement.flow.apply(now.position[row]);
  }
  for (size_t face = 0; face < 6; ++face)
    velocities[now.count() + face] = now.faces[face].velocityAt(now.faces[face].footOf(box.centre()));
  std::vector<double> rates(network->pores.size());
  addSwept(*network, velocities, rates);

  const Vector growth = faceGrowth(*network, box);
  std::array<double, 6> byFace{};
  for (const auto& [pore, face, area, point] : network->patches) {
    const Face& plane = now.faces[face];
    const double inward =
        averaged ? (last_.faces[face].distanceTo(point) - plane.distanceTo(point)) / movement.elapsed
                 : dot(plane.velocityAt(plane.footOf(point)), plane.normal);
    const double swept = inward * area * growth[static_cast<int>(face / 2)];
    rates[pore] -= swept;
    byFace[face] += std::abs(swept);
  }
  boundaries = std::accumulate(byFace.begin(), byFace.end(), 0.0) + movement.flow.norm() * box.volume;
  const double dilation =
      (movement.flow.x.x + movement.flow.y.y + movement.flow.z.z) * box.volume / network->box.volume;
  for (uint32_t pore = 0; pore < rates.size() && dilation != 0; ++pore)
    rates[pore] += dilation * network->pores[pore].volume;

  // Spheres that grow take the fluid's place.
  const bool wasSealed = hasLast_ && pressure.empty() && last_.id == now.id;
  const bool grows = (follows || wasSealed) && last_.radius != now.radius;
  for (uint32_t pore = 0; pore < rates.size() && grows; ++pore) {
    const auto& corners = network->cornersOf(pore);
    for (int corner = 0; corner < 4 && !network->isFace(corners[corner].body); ++corner) {
      const uint32_t row = network->topology.rows[corners[corner].body];
      const auto cube = [&](double radius) { return std::pow(radius / network->sample.radius[row], 3); };
      rates[pore] -= network->solidOf(pore, corner) * (cube(now.radius[row]) - cube(last_.radius[row])) /
                     (follows ? movement.elapsed : span_);
    }
  }
  return rates;
}

Solution Flow::describe(const Sample& now, const std::vector<double>& rates,
                        const std::vector<double>& before) const {
  const System& system = *system_;
  Solution solution;
  std::vector<double> inflow(system.nodes());
  solution.forces = throatForces(*network, [&](const Throat& throat) {
    const double drop = dropAcross(throat), flux = throat.conductance / layout_.viscosity * drop;
    inflow[system.nodeOf[throat.from]] += flux;
    inflow[system.nodeOf[throat.to]] -= flux;
    solution.meanFlux = solution.meanFlux + throat.span * flux;
    return drop;
  });
  solution.meanFlux = solution.meanFlux * (1 / network->box.volume);
  pressFaces(
      *network, now,
      [&](const Patch& patch) {
        return pressure[patch.pore] + dot(forcing_.hydrostatic, now.faces[patch.face].footOf(patch.point));
      },
      solution.forces);
  for (uint32_t body = 0; body < now.count(); ++body) {
    const double radius = now.radius[network->topology.rows[body]];
    solution.forces[body] =
        solution.forces[body] - forcing_.weight * (4.0 / 3 * std::numbers::pi * radius * radius * radius);
  }

  std::vector<double> level(system.nodes());
  for (uint32_t pore = 0; pore < rates.size(); ++pore) {
    const auto& [centre, volume, voidVolume] = network->pores[pore];
    inflow[system.nodeOf[pore]] +=
        rates[pore] + voidVolume * layout_.compressibility * (pressure[pore] - before[pore]) / span_;
    level[system.nodeOf[pore]] = pressure[pore];
    solution.meanPressure += voidVolume * (pressure[pore] + backgroundAt(centre));
    solution.voidVolume += voidVolume;
  }
  solution.meanPressure /= solution.voidVolume;
  for (const uint32_t node : system.ports) {
    solution.inflow.push_back(node == noPore ? 0 : inflow[node]);
    solution.level.push_back(node == noPore ? 0 : level[node]);
  }
  return solution;
}

}  // namespace scree
