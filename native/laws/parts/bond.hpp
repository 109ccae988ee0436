#pragma once

// What the bonds have in common. A bond's part acts only while the bond is intact.

#include "laws/cundall_strack.hpp"
#include "laws/friction_spring.hpp"
#include "laws/part.hpp"

namespace scree {

// The springs of CundallStrack (N/m).
template <class T>
struct LinearSprings {
  T young1, young2, shearRatio1, shearRatio2;

  [[nodiscard]] T normal(const Contact<T>& contact) const { return mean(contact, young1, young2); }
  [[nodiscard]] T shear(const Contact<T>& contact) const {
    return mean(contact, young1 * shearRatio1, young2 * shearRatio2);
  }

  static T mean(const Contact<T>& contact, T first, T second) {
    return CundallStrack::harmonicMean(first * CundallStrack::firstRadius(contact), second * contact.radius2);
  }
};

template <class T>
T sectionOf(const Pairing<T>& contact) {
  return pi * contact.smallerRadius * contact.smallerRadius;
}

// The forces and springs of a bond, before it is known whether it holds.
template <class T>
struct BondState {
  T tension{}, energy{};
  Vector3<T> shear{}, couple{};
  T normalStiffness{}, shearStiffness{}, turningStiffness{};

  // A shear spring of `stiffness` on the slip. The force has the factor alpha, so that its work is what is
  // stored.
  void setShear(const Pairing<T>& contact, const Vector3<T>& stretch, T stiffness) {
    shear = stretch * (-stiffness * contact.alpha);
    shearStiffness = stiffness;
    energy += 0.5 * stiffness * dot(stretch, stretch);
  }

  void addTurning(const Vector3<T>& angle, T stiffness) {
    couple = couple - angle * stiffness;
    turningStiffness = maximum(turningStiffness, stiffness);
    energy += 0.5 * stiffness * dot(angle, angle);
  }

  // Adds them to the response, unless `crack` is a CrackMode above 0.
  void settle(T crack, T area, Response<T>& response) const {
    const T intact = oneIf(crack == 0);
    response.plasticForce -= tension * intact;
    response.shearForce = response.shearForce + shear * intact;
    response.couple = response.couple + couple * intact;
    response.stored += energy * intact;
    response.normalStiffness += normalStiffness * intact;
    response.shearStiffness += shearStiffness * intact;
    response.turningStiffness += turningStiffness * intact;
    response.holds += intact;
    response.crack = crack;
    response.crackEnergy = energy;
    response.crackArea = area;
  }
};

template <class Condition, class T>
T crackIf(Condition fails, CrackMode mode, T otherwise) {
  return select(fails, splat(mode), otherwise);
}

// The stretch of the shear spring that a bond shares with its contact, after this step.
template <class T>
Vector3<T> sharedStretch(const Pairing<T>& contact, T stiffness, Response<T>& response) {
  response.stretch = response.stretch * stretchFactor(magnitude(response.stretchedAt), stiffness);
  response.stretchedAt = stiffness;
  return response.stretch + contact.slip * contact.bondStep;
}

// A bond that breaks leaves the spring as it was to the contact, which then makes this step in its place.
template <class T>
void keepOrHandOver(const Pairing<T>& contact, const BondState<T>& bond, const Vector3<T>& stretch,
                    Response<T>& response) {
  response.covers = oneIf(response.crack == 0);
  // Compression is booked as the contact's is, so that handing it over is no loss.
  const T pressing = bond.normalStiffness * contact.overlap * response.covers;
  response.plasticForce -= pressing;
  response.elasticForce += pressing;
  response.stored -= 0.5 * pressing * contact.overlap;
  response.potential += 0.5 * pressing * contact.overlap;
  response.stretch = select(response.crack == 0, stretch, response.stretch);
}

}  // namespace scree
