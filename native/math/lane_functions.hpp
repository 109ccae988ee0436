#pragma once

// Functions by series, good to a few units of the last place. Those of libm differ between machines.

#include "math/lanes.hpp"

namespace scree {
inline namespace SCREE_LANES {

// The argument is held within 700 of zero.
inline Lanes exponential(Lanes x) {
  x = minimum(maximum(x, splat(-700)), splat(700));
  const Lanes shifted = x * 1.4426950408889634 + 0x1.8p52, octaves = shifted - 0x1.8p52;
  // ln 2 in two parts, of which the first has few enough bits for an exact product.
  const Lanes rest = (x - octaves * 0x1.62e42fee00000p-1) - octaves * 0x1.a39ef35793c76p-33;
  Lanes sum = splat(1);
#pragma GCC unroll 13
  for (int term = 13; term > 0; --term) sum = 1 + sum * (rest * (1.0 / term));
  return sum * fromBits(((bitsOf(shifted) + 1023) & 0x7FF) << 52);
}

// Of at least 1e-300.
inline Lanes logarithm(Lanes x) {
  const Bits bits = bitsOf(maximum(x, splat(1e-300)));
  const Lanes raw = fromBits((bits & 0x000FFFFFFFFFFFFF) | bitsOf(splat(1)));
  const Bits high = raw > 1.4142135623730951;
  const Lanes fraction = select(high, 0.5 * raw, raw);
  const Lanes octaves = fromBits(((bits >> 52) - high) | bitsOf(splat(0x1p52))) - (0x1p52 + 1023);
  const Lanes ratio = (fraction - 1) / (fraction + 1), squared = ratio * ratio;
  Lanes sum{};
#pragma GCC unroll 11
  for (int term = 21; term > 0; term -= 2) sum = sum * squared + 1.0 / term;
  return octaves * 0.6931471805599453 + 2 * ratio * sum;
}

inline Lanes power(Lanes base, double exponent) { return exponential(logarithm(base) * exponent); }

// Within pi of zero.
inline Lanes sine(Lanes angle) {
  const Lanes squared = angle * angle;
  Lanes sum = splat(1);
#pragma GCC unroll 13
  for (int term = 26; term > 0; term -= 2) sum = 1 - sum * (squared * (1.0 / (term * (term + 1))));
  return sum * angle;
}

inline Lanes length(const LaneVector& a) { return squareRoot(dot(a, a)); }

// 1 where the mask is set, and 0 elsewhere.
inline Lanes oneIf(Bits mask) { return select(mask, splat(1), Lanes{}); }

}  // namespace SCREE_LANES
}  // namespace scree
