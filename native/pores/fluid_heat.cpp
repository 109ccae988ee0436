#include "pores/fluid_heat.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/exact_sum.hpp"

namespace scree {

double totalOf(std::span<const double> values) {
  ExactSum sum;
  for (const double value : values) sum.add(value);
  return sum.value();
}

double productOf(std::span<const double> first, std::span<const double> second) {
  ExactSum sum;
  for (size_t row = 0; row < first.size(); ++row) sum.add(first[row] * second[row]);
  return sum.value();
}

double FluidProperties::viscosityAt(double temperature, double otherwise) const {
  if (temperatures.size() < 2) return otherwise;
  const auto above = std::upper_bound(temperatures.begin() + 1, temperatures.end() - 1, temperature);
  const double share = std::clamp((temperature - above[-1]) / (above[0] - above[-1]), 0.0, 1.0);
  const auto row = static_cast<size_t>(above - temperatures.begin());
  return viscosities[row - 1] * std::pow(viscosities[row] / viscosities[row - 1], share);
}

FluidHeat::FluidHeat(const Network& network, const FluidProperties& properties)
    : temperature(network.pores.size(), properties.initial),
      swelling(temperature.size()),
      passed(network.throats.size()),
      perVolume(properties.density * properties.heatCapacity) {
  for (const Pore& pore : network.pores) content.push_back(pore.voidVolume);
}

bool FluidHeat::fits(const Network& network) const {
  const size_t pores = network.pores.size(), throats = network.throats.size();
  return temperature.size() == pores && content.size() == pores && swelling.size() == pores &&
         (viscosity.empty() || viscosity.size() == pores) && passed.size() == throats &&
         (flux.empty() || flux.size() == throats);
}

double FluidHeat::heat() const { return perVolume * productOf(content, temperature); }

void FluidHeat::record(const Flow& flow, double span) {
  if (passedFor < 0) {
    std::fill(passed.begin(), passed.end(), 0);
    passedFor = 0;
  }
  for (size_t throat = 0; throat < passed.size(); ++throat)
    passed[throat] += span * flow.fluxOf(flow.network->throats[throat]);
  passedFor += span;
  std::fill(swelling.begin(), swelling.end(), 0);
}

void FluidHeat::carry(const Network& fresh, std::span<const uint32_t> forebears, bool sameSpheres) {
  const FluidHeat old = std::exchange(*this, FluidHeat(fresh, {}));
  perVolume = old.perVolume;
  kept = old.kept;
  const double volume = totalOf(old.content), room = totalOf(content);
  for (size_t pore = 0; pore < forebears.size(); ++pore) {
    temperature[pore] = old.temperature[forebears[pore]];
    swelling[pore] = old.swelling[forebears[pore]] / old.content[forebears[pore]] * content[pore];
    if (!old.viscosity.empty()) viscosity.push_back(old.viscosity[forebears[pore]]);
  }
  const double missing = (totalOf(old.swelling) - totalOf(swelling)) / room;
  for (size_t pore = 0; pore < forebears.size(); ++pore) swelling[pore] += missing * content[pore];
  if (sameSpheres) impose(volume, productOf(old.content, old.temperature) / volume);
  booked = old.booked + (sameSpheres ? 0 : heat() - old.heat());
}

void FluidHeat::impose(double volume, double mean) {
  const double scale = volume / totalOf(content);
  for (double& each : content) each *= scale;
  const auto [coldest, warmest] = std::minmax_element(temperature.begin(), temperature.end());
  const double lowest = std::min(*coldest, mean), highest = std::max(*warmest, mean);
  // The error arose where the temperature varies, so those between the extremes take it, as far as they can.
  for (const bool atFronts : {true, false}) {
    const double missing = mean * volume - productOf(content, temperature);
    std::vector<double> room(temperature.size());
    for (size_t pore = 0; pore < room.size() && highest > lowest; ++pore) {
      const double above = highest - temperature[pore], below = temperature[pore] - lowest;
      room[pore] = atFronts ? above * below / (highest - lowest) : (missing > 0 ? above : below);
    }
    const double available = productOf(content, room);
    const double share = available > 0 ? std::clamp(missing / available, -1.0, 1.0) : 0;
    for (size_t pore = 0; pore < room.size(); ++pore) temperature[pore] += share * room[pore];
  }
}

}  // namespace scree
