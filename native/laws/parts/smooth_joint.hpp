#pragma once

// A contact across a joint, which acts as if it lay in the joint's plane (Mas Ivars et al. 2011; Scholtes and
// Donze 2012). Its normal stays as the joint's was. On the section A = pi r^2, and from the motion at the
// contact point:
//   Fn = normalStiffness A closure       |Fs| <= friction Fn       sliding adds `dilation` times itself to
//   the closure
// A bond across the joint adds its tensile strength and cohesion until either is passed.

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct SmoothJoint {
  T normalStiffness, shearStiffness, friction, dilation, tensileStrength, cohesion;

  // The first two are set as the joint is laid; see step/composed_sweep.cpp.
  struct History {
    Vector3<T> normal;
    T bonded;
    Vector3<T> stretch, travel;
    T closure, extension;
  };

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T area = sectionOf(contact), normal = normalStiffness * area, shear = shearStiffness * area;
    const Vector3<T> move =
        contact.shearVelocity() * contact.bondStep + contact.normal * (contact.extension - history.extension);
    history.extension = contact.extension;
    history.travel = history.travel + move;
    history.closure -= dot(move, history.normal);
    history.stretch = history.stretch + tangential(move, history.normal);

    const T strength = area * contact.strength, stretch = length(history.stretch);
    const Mask<T> bonded = history.bonded > 0,
                  pulled = -normal * history.closure > tensileStrength * strength;
    const Mask<T> sheared =
        shear * stretch > maximum(T{}, cohesion * strength + friction * normal * history.closure);
    response.crack = crackIf(bonded & pulled, tensionCrack, crackIf(bonded & sheared, shearCrack, T{}));
    response.crackEnergy = 0.5 * (normal * history.closure * history.closure + shear * stretch * stretch);
    response.crackArea = area;
    const Mask<T> holds = bonded & (response.crack == 0);
    history.bonded = oneIf(holds);

    // The slip that brings the shear force back to the limit, which its own dilation raises.
    const T excess = shear * stretch - friction * normal * history.closure;
    const T slipped =
        select(holds, T{}, minimum(maximum(T{}, excess / (shear + friction * normal * dilation)), stretch));
    history.stretch = history.stretch * factorWithin(stretch, stretch - slipped);
    history.closure += dilation * slipped;
    const T closure = select(holds, history.closure, maximum(T{}, history.closure));
    history.stretch =
        history.stretch *
        select(holds, splat(1), factorWithin(shear * length(history.stretch), friction * normal * closure));

    response.shearForce = history.normal * (normal * closure) - history.stretch * shear;
    response.stored += 0.5 * (normal * closure * closure + shear * dot(history.stretch, history.stretch));
    // It may lie at any angle to the line of centres.
    response.normalStiffness = response.shearStiffness = maximum(normal, shear);
    response.holds += oneIf(holds | (contact.gap <= 0) | (length(history.travel) < contact.smallerRadius));
    response.damage = 1 - history.bonded;
    response.covers = splat(1);
  }
};

}  // namespace scree
