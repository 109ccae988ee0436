// The temperature of the flow: perVolume (d(e T)/dt + div(e u T)) = div(e conductivity grad T) + warmth -
// transfer T.

#include "grid/porous_flow.hpp"

namespace scree {

// The fluxes are those after the step, and `porosity_` is that before it.
void PorousFlow::carryHeat(double step) {
  const double diffusivity = conditions_.conductivity / conditions_.perVolume;
  Field& rates = next_[0];
  std::fill(rates.begin(), rates.end(), 0);
  fillGhosts(temperature_);
  // Ghosts that have the side's own temperature keep an inflow within its range. They give half the
  // conduction.
  for (int side = 0; side < 6; ++side) {
    const int axis = side / 2;
    const double given = conditions_.sides[side].temperature, spacing = lattice_.spacing[axis];
    if (lattice_.periodic[axis] || given < 0) continue;
    const Offset outward = (side % 2 == 0 ? -1 : 1) * grid_.strides[axis];
    grid_.forLines(axis, 0, [&](Offset first) {
      const Offset cell = first + Offset{side % 2} * (grid_.counts[axis] - 1) * outward;
      temperature_[cell + outward] = temperature_[cell + 2 * outward] = given;
      rates[cell] += diffusivity * coming_[cell] * (given - temperature_[cell]) / (spacing * spacing);
    });
  }
  Field& result = next_[1];
  grid_.forRows(grid_.counts, [&](Offset first, Offset length, size_t) {
    const double* heat = temperature_.data();
    for (Offset at = first; at < first + length; ++at) {
      double rate = rates[at], content = porosity_[at];
      for (int axis = 0; axis < 3; ++axis) {
        const Offset along = grid_.strides[axis];
        const double per = 1 / lattice_.spacing[axis];
        for (const auto& [face, sign] : {std::pair{at, per}, {at + along, -per}}) {
          const double flux = flux_[axis][face];
          const double value =
              carried(flux, heat[face - 2 * along], heat[face - along], heat[face], heat[face + along]);
          const double conducted = diffusivity * (coming_[face] + coming_[face - along]) / 2 *
                                   (heat[face] - heat[face - along]) * per;
          rate += sign * (flux * (value - heat[at]) - conducted);
          content += sign * flux * step;
        }
      }
      const double transfer = transfer_[at] / conditions_.perVolume,
                   warmth = warmth_[at] / conditions_.perVolume;
      result[at] = heat[at] + step * (rate + warmth - transfer * heat[at]) / (content + step * transfer);
    }
  });
  temperature_.swap(result);
}

}  // namespace scree
