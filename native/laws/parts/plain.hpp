#pragma once

// The normal force, and the stiffnesses and dashpots, of one of the three plain laws.

#include "laws/cundall_strack.hpp"
#include "laws/hertz_mindlin.hpp"
#include "laws/part.hpp"
#include "laws/spring_dashpot.hpp"

namespace scree {

// The normal force with its dashpot, less any pull if `tension` is 0.
template <class T>
T dampedForce(T elastic, T damping, T opening, T tension) {
  const T force = elastic - damping * opening;
  return select(tension > 0, force, maximum(T{}, force));
}

template <class Law, class T>
struct Plain {
  Row<T> parameters[2];
  T tension;

  void act(const Pairing<T>& contact, Response<T>& response) const {
    const Pressure<T> pressure = Law::press(contact, parameters);
    const T present = oneIf(contact.touches), damping = pressure.normalDamping * present;
    const T force = dampedForce(pressure.elasticForce, damping, contact.opening, tension);
    response.elasticForce += pressure.elasticForce;
    response.viscousForce += force - pressure.elasticForce;
    response.potential += pressure.energy;
    response.normalStiffness += pressure.normalStiffness * present;
    response.normalDamping += damping;
    response.grip = {force, pressure.shearStiffness * contact.span * present,
                     pressure.shearDamping * present};
  }
};

template <class T>
using PlainHertz = Plain<HertzMindlin, T>;
template <class T>
using PlainSpringDashpot = Plain<SpringDashpot, T>;
template <class T>
using PlainCundallStrack = Plain<CundallStrack, T>;

}  // namespace scree
