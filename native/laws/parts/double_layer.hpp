#pragma once

// A force that decays with the gap, as between electric double layers (Derjaguin and Landau 1941):
//   F = perRadius R* (exp(-gap / length) - exp(-cutoff / length)) up to the cutoff, and as at no gap in
//   contact

#include "laws/part.hpp"

namespace scree {

template <class T>
struct DoubleLayer {
  T perRadius, decayLength, range;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const T cutoff = range * 2 * contact.effectiveRadius, scale = perRadius * contact.effectiveRadius;
    const T gap = minimum(maximum(contact.gap, T{}), cutoff), last = exponential(-cutoff / decayLength);
    const T decayed = exponential(-gap / decayLength), force = scale * (decayed - last);
    const T present = oneIf(contact.gap < cutoff);
    response.elasticForce += force;
    response.potential += force * (decayLength + maximum(T{}, -contact.gap)) - scale * last * (cutoff - gap);
    response.normalStiffness += magnitude(scale) * decayed / decayLength * present;
    response.holds += present;
  }
};

}  // namespace scree
