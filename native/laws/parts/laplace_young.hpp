#pragma once

// Solutions of the Laplace-Young equation, from the table of src/scene/parts/laplace-young.ts, in the units
// of bridge.hpp. Its rows go by equal steps in the logarithm of the volume, or of tension / (suction R). Each
// has the logarithm of the gap at rupture, and then the force and the logarithm of the volume at equal steps
// in
//   sqrt(1 - sqrt(1 - gap / rupture)), which are close at both ends, where the force changes fastest.

#include "laws/parts/bridge.hpp"

namespace scree {

template <class T>
struct LaplaceYoung {
  static constexpr int rows = 64, columns = 64, rowSize = 1 + 2 * columns;

  T capillaryLength;  // m: tension over suction, or 0 at a given volume
  T tableStart, firstRow, rowStep;

  // Between two neighbours.
  struct Place {
    T lower, weight;

    Place(T at, int count) {
      const T within = minimum(maximum(at, T{}), splat(count - 1));
      lower = minimum(((within - 0.5) + 0x1.8p52) - 0x1.8p52, splat(count - 2));
      weight = within - lower;
    }
  };

  [[nodiscard]] BridgeForce<T> at(T gap, T volume, const Pairing<T>& contact) const {
    const Mask<T> bySuction = capillaryLength > 0;
    const T size = logarithm(select(bySuction, capillaryLength / (2 * contact.effectiveRadius), volume));
    const Place row((size - firstRow) / rowStep, rows);
    const auto read = [&](T entry) {
      T low{}, high{};
      for (int lane = 0; lane < width; ++lane) {
        if (!(rowStep[lane] > 0)) continue;
        const double* at =
            contact.tables + static_cast<int>(tableStart[lane] + row.lower[lane] * rowSize + entry[lane]);
        low[lane] = at[0];
        high[lane] = at[rowSize];
      }
      return low + (high - low) * row.weight;
    };
    // Smaller bridges than the table's are similar to its smallest.
    const T below = minimum(size - firstRow, T{});
    const T rupture = exponential(read(T{}) + below * select(bySuction, splat(1), splat(1.0 / 3)));
    const T left = squareRoot(maximum(T{}, 1 - gap / rupture));
    const Place column(squareRoot(1 - left) * (columns - 1), columns);
    const auto along = [&](int entry) {
      const T near = read(entry + 2 * column.lower);
      return near + (read(entry + 2 + 2 * column.lower) - near) * column.weight;
    };
    return {along(1), rupture, select(bySuction, exponential(along(2) + 2 * below), volume)};
  }
};

template <class T>
using LaplaceYoungBridge = Bridge<LaplaceYoung, T>;

}  // namespace scree
