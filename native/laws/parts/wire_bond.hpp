#pragma once

// A wire that only pulls, beside the contact (Bertrand et al. 2008; Thoeni et al. 2013). It follows a
// tabulated curve of stress against strain once its slack is taken up, unloads along the first slope, and
// breaks at the last point. The table has strain and stress by turns, from the origin.

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct WireBond {
  T area, slack, young, lastStrain, tableStart, points;

  struct History {
    T greatest;
  };

  static double stressAt(const double* curve, int count, double strain) {
    int low = 0, high = count - 1;
    while (high - low > 1) {
      const int middle = (low + high) / 2;
      (strain < curve[2 * middle] ? high : low) = middle;
    }
    const double* from = curve + 2 * low;
    return from[1] + (from[3] - from[1]) * (strain - from[0]) / (from[2] - from[0]);
  }

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T length = contact.restLength * (1 + slack);
    const T strain = (contact.extension - contact.restLength * slack) / length;
    history.greatest = maximum(history.greatest, minimum(strain, lastStrain));
    T peak{};
    for (int lane = 0; lane < width; ++lane) {
      if (points[lane] < 2) continue;
      peak[lane] = stressAt(contact.tables + static_cast<int>(tableStart[lane]),
                            static_cast<int>(points[lane]), history.greatest[lane]);
    }
    BondState<T> bond;
    bond.normalStiffness = young * area / length;
    bond.tension = area * maximum(T{}, peak - young * maximum(history.greatest - strain, T{}));
    bond.energy = 0.5 * bond.tension * bond.tension / bond.normalStiffness;
    bond.settle(crackIf(strain > lastStrain * minimum(contact.strength, splat(1)), tensionCrack, T{}), area,
                response);
    response.damage = history.greatest / lastStrain;
  }
};

}  // namespace scree
