#pragma once

// The incremental shear spring and dashpot of the plain laws, with static and dynamic friction. With a
// stiffness of its own it is linear whatever the normal law (Di Renzo and Di Maio 2004).

#include "laws/friction_spring.hpp"
#include "laws/part.hpp"

namespace scree {

template <class T>
void addSlider(const Slider<T>& slider, const Grip<T>& grip, T alpha, Response<T>& response) {
  response.shearForce = response.shearForce + (slider.force - slider.viscousForce) * alpha;
  response.viscousShear = response.viscousShear + slider.viscousForce * alpha;
  response.stored += slider.energy;
  response.shearStiffness += grip.stiffness;
  response.shearDamping += grip.damping;
}

template <class T>
struct ShearSpring {
  T stiffness;     // N/m, or 0 for that of the normal part
  T dynamicShare;  // dynamic friction over static

  void act(const Pairing<T>& contact, Response<T>& response) const {
    Grip<T>& grip = response.grip;
    grip.stiffness = select(stiffness > 0, stiffness * oneIf(grip.normalForce > 0), grip.stiffness);
    const T limit = response.friction * maximum(T{}, grip.normalForce), slidingLimit = limit * dynamicShare;
    response.stretch = response.stretch * stretchFactor(magnitude(response.stretchedAt), grip.stiffness);
    const Slider<T> slider = slide(response.stretch, contact.slip, contact.timeStep, grip, contact.alpha,
                                   select(response.stretchedAt < 0, slidingLimit, limit), slidingLimit);
    response.stretchedAt = select(slider.sliding, -grip.stiffness, grip.stiffness);
    addSlider(slider, grip, contact.alpha, response);
  }
};

}  // namespace scree
