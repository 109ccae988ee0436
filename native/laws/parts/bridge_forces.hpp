#pragma once

// Closed forms for the pull of a bridge, in the units of bridge.hpp. S is the gap, V the volume and t the
// angle.

#include "laws/parts/bridge.hpp"

namespace scree {

// The fit to the Laplace-Young equation in the appendix of Willett et al. (2000), for V to 0.1 and t to 50
// degrees:
//   ln F = f1 - f2 exp(f3 ln s + f4 ln^2 s)       s = S / (2 sqrt V)       each f a polynomial in t and ln V
template <class T>
struct Willett {
  T angle;

  [[nodiscard]] BridgeForce<T> at(T gap, T volume, const Pairing<T>& /*contact*/) const {
    constexpr double fit[4][4][3] = {
        {{-0.44507, 0.050832, -1.1466},
         {-0.1119, -0.000411, -0.1490},
         {-0.012101, -0.0036456, -0.01255},
         {-0.0005, -0.0003505, -0.00029076}},
        {{1.9222, -0.57473, -1.2918}, {-0.0668, -0.1201, -0.22574}, {-0.0013375, -0.0068988, -0.01137}},
        {{1.268, -0.01396, -0.23566},
         {0.198, 0.092, -0.06418},
         {0.02232, 0.02238, -0.009853},
         {0.0008585, 0.001318, -0.00053}},
        {{-0.010703, 0.073776, -0.34742}, {0.03345, 0.04543, -0.09056}, {0.0018574, 0.004456, -0.006257}}};
    // Below that volume the polynomials stray, while the scaled force hardly changes.
    const T size = logarithm(minimum(maximum(volume, splat(1e-6)), splat(0.1)));
    T f[4]{};
    for (int which = 0; which < 4; ++which) {
      for (int order = 3; order >= 0; --order) {
        const double* term = fit[which][order];
        f[which] = f[which] * size + (term[0] + angle * (term[1] + angle * term[2]));
      }
    }
    const T apart = logarithm(maximum(0.5 * gap / squareRoot(volume), splat(1e-8)));
    return withWillettRupture(exponential(f[0] - f[1] * exponential(apart * (f[2] + f[3] * apart))), volume,
                              angle);
  }
};

// Their short form, for V to 0.001: F = cos t / (1 + 2.1 s + 10 s^2).
template <class T>
struct ShortWillett {
  T angle;

  [[nodiscard]] BridgeForce<T> at(T gap, T volume, const Pairing<T>& /*contact*/) const {
    const T apart = 0.5 * gap / squareRoot(volume);
    return withWillettRupture(sine(pi / 2 - angle) / (1 + apart * (2.1 + 10 * apart)), volume, angle);
  }
};

// F = cos t (1 - S / H), with H = sqrt(S^2 + 2 V / pi) (Lambert et al. 2008). Rabinovich et al. (2005) add
// the pull of the contact line, sin a sin(t + a) with a = sqrt(H - S), which Lambert showed to be counted
// already.
template <class T>
struct Lambert {
  T angle, withLine;

  [[nodiscard]] BridgeForce<T> at(T gap, T volume, const Pairing<T>& /*contact*/) const {
    const T height = squareRoot(gap * gap + (2 / pi) * volume), depth = (2 / pi) * volume / (height + gap);
    const T filling = minimum(squareRoot(depth), splat(pi / 2));
    const T pull = sine(pi / 2 - angle) * depth / height + withLine * sine(filling) * sine(angle + filling);
    return withWillettRupture(pull, volume, angle);
  }
};

// The fit for unequal spheres of Soulie et al. (2006), whose lengths are in units of the larger radius:
//   force = pi tension sqrt(r1 r2) (c + exp(a S + b))       a = -1.1 V^-0.53       c = 0.0018 ln V + 0.078
//   b = (-0.148 ln V - 0.96) t^2 - 0.0082 ln V + 0.48
template <class T>
struct Soulie {
  T angle;

  [[nodiscard]] BridgeForce<T> at(T gap, T volume, const Pairing<T>& contact) const {
    const Mask<T> pair = contact.radius1 > 0;
    const T radius = 2 * contact.effectiveRadius;
    const T scale = select(pair, radius / maximum(contact.radius1, contact.radius2), splat(1));
    const T mean = select(pair, squareRoot(contact.radius1 * contact.radius2) / radius, splat(1));
    const T size = logarithm(volume * scale * scale * scale);
    const T a = -1.1 * exponential(-0.53 * size), c = 0.0018 * size + 0.078;
    const T b = (-0.148 * size - 0.96) * angle * angle - 0.0082 * size + 0.48;
    return withWillettRupture(0.5 * mean * maximum(T{}, c + exponential(a * gap * scale + b)), volume, angle);
  }
};

template <class T>
using WillettBridge = Bridge<Willett, T>;
template <class T>
using ShortWillettBridge = Bridge<ShortWillett, T>;
template <class T>
using LambertBridge = Bridge<Lambert, T>;
template <class T>
using SoulieBridge = Bridge<Soulie, T>;

}  // namespace scree
