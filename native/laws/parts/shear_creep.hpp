#pragma once

// The shear spring in series with a Kelvin element: a standard linear solid, or Maxwell's if `ratio` is 0.
//   creep rate = (Fs - Fc) / viscosity       Fc = ratio ks (creep so far)

#include "laws/parts/shear_spring.hpp"

namespace scree {

template <class T>
struct ShearCreep {
  T viscosity, ratio;

  struct History {
    static constexpr int vectors = 1;
    Vector3<T> carried;  // Fc / ks
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const Grip<T>& grip = response.grip;
    const T factor = stretchFactor(magnitude(response.stretchedAt), grip.stiffness);
    // Creep that is faster than the step is complete within it.
    const T rate = minimum(grip.stiffness * contact.timeStep / viscosity, 1 / (1 + ratio));
    Vector3<T>&stretch = response.stretch, &carried = history.carried;
    stretch = stretch * factor;
    carried = carried * factor;
    carried = carried + (stretch - carried) * (rate * ratio);
    stretch = stretch - (stretch - carried) * rate;

    const T limit = response.friction * maximum(T{}, grip.normalForce);
    const Slider<T> slider =
        slide(stretch, contact.slip, contact.timeStep, grip, contact.alpha, limit, limit);
    response.stretchedAt = grip.stiffness;
    addSlider(slider, grip, contact.alpha, response);
    response.stored += select(ratio > 0, 0.5 * grip.stiffness * dot(carried, carried) / ratio, T{});
    response.viscousShare = select(slider.sliding, T{}, splat(1));
  }
};

}  // namespace scree
