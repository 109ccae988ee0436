#pragma once

// A viscous film between rough, elastic spheres (Chevremont, Bodiguel and Chareyre 2020). With a = 2 R*, the
// springs kn and ks of Cundall-Strack, and asperities of the height h = 2 roughness a, the film's thickness u
// follows from
//   Fn = kn (u - gap) = -(3/2) pi viscosity a^2 (du/dt) / u + kn max(h - u, 0)
// Shear is ks in series with the asperities' friction and the film's dashpot (Frankel and Acrivos 1967). Both
// take a backward Euler step, which is stable however thin the film. The couples are Jeffrey and Onishi's
// (1984).

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct Lubrication {
  LinearSprings<T> springs;
  T viscosity, roughness, range;

  struct History {
    static constexpr int vectors = 1;
    Vector3<T> shear;
    T film;
  };

  // The positive root of  drag (u - last) = spring u (target - u).
  static T thickness(T drag, T last, T spring, T target) {
    const T b = drag - spring * target, root = squareRoot(b * b + 4 * spring * drag * last);
    return select(b > 0, 2 * drag * last / (b + root), (root - b) / (2 * spring));
  }

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T a = 2 * contact.effectiveRadius, height = 2 * roughness * a, gap = contact.gap;
    const T present = oneIf(gap <= range * a), kn = springs.normal(contact), ks = springs.shear(contact);
    const T drag = 1.5 * pi * viscosity * a * a, spring = kn * contact.timeStep;
    const T atRest = maximum(maximum(gap, 0.5 * (gap + height)), 1e-6 * a);
    const T last = select(history.film > 0, history.film,
                          maximum(atRest - contact.opening * contact.timeStep, 0.5 * atRest));
    const T free = thickness(drag, last, spring, gap);
    const T film = maximum(
        select(free < height, thickness(drag, last, 2 * spring, 0.5 * (gap + height)), free), 1e-14 * a);
    const T force = kn * (film - gap) * present, pressing = kn * maximum(T{}, height - film);

    const T dashpot = 0.5 * pi * viscosity * ((2 * a + film) * logarithm(1 + 2 * a / film) - 2 * a);
    const Vector3<T> trial = history.shear - contact.shearVelocity() * (ks * contact.timeStep);
    const T size = length(trial), limit = response.friction * pressing;
    const T sliding = limit + (size - limit) * dashpot / (dashpot + ks * contact.timeStep);
    history = {trial * (select(size > limit, sliding / size, splat(1)) * present), film * present};

    const T turning = pi * viscosity * a * a * maximum(T{}, logarithm(a / film)) * present;
    const T rolling = turning * (1.5 * a + 0.126 * film);
    response.viscousCouple = response.viscousCouple - contact.rolling() * rolling -
                             contact.normal * (contact.twisting() * turning * film);
    response.plasticForce += force;
    response.shearForce = response.shearForce + history.shear;
    response.stored += 0.5 * (force * force + pressing * pressing) / kn +
                       select(ks > 0, 0.5 * dot(history.shear, history.shear) / ks, T{});
    const T slipRate = select(size > limit, (sliding - limit) / dashpot, T{}), rubbing = limit * slipRate;
    const T squeezing = (force - pressing) * (force - pressing) * film / drag + dashpot * slipRate * slipRate;
    response.viscousShare = select(rubbing > 0, squeezing / (squeezing + rubbing), splat(1));
    response.holds += present;
    response.grip = {pressing, ks * oneIf(pressing > 0), T{}};

    // A film that gives way within a step acts as a dashpot.
    const Mask<T> soft = (drag < spring * film) & (pressing == 0);
    response.normalStiffness += select(soft, T{}, kn) * present;
    response.normalDamping += select(soft, drag / film, T{}) * present;
    response.shearStiffness += select(soft, T{}, ks) * present;
    response.shearDamping += select(soft, dashpot, T{}) * present;
    response.turningDamping += rolling;
  }
};

}  // namespace scree
