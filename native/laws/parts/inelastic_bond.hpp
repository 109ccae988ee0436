#pragma once

// A bond that yields and hardens in tension, compression, bending and twisting, in place of the contact. Each
// of these is a spring k up to its yield load, then `hardening` k; once it has yielded it unloads along
// `unloading` k. The springs are those of CohesiveBond, with a modulus of their own in tension. It breaks at
// a strain, at an angle, or when |Fs| passes cohesion A.

#include "laws/parts/bond.hpp"

namespace scree {

template <class T>
struct InelasticBond {
  LinearSprings<T> springs;
  T tensionRatio, hardening, unloading, cohesion;
  T tensileYield, compressiveYield, tensileStrain, compressiveStrain;
  T bendingRatio, bendingYield, bendingAngle;
  T twistingRatio, twistingYield, twistingAngle;

  struct History {
    static constexpr int vectors = 4;
    Vector3<T> bendingCouple, bend, twistingCouple, twist;
    T tension, extension;
    T tensionGain, compressionGain, bendingGain, twistingGain;  // of each yield load, by hardening
    T axialYielded, bendingYielded, twistingYielded;
  };

  // The load on a spring that was `stiffer` times its first stiffness, after an elastic `trial`.
  T yield(T trial, T limit, T stiffer, T& gain, T& yielded) const {
    const T excess = maximum(T{}, trial - (limit + gain));
    gain += excess * hardening / stiffer;
    yielded = maximum(yielded, oneIf(excess > 0));
    return trial - excess * (1 - hardening / stiffer);
  }

  [[nodiscard]] T stiffening(T yielded) const { return select(yielded > 0, unloading, splat(1)); }

  void act(const Pairing<T>& contact, History& history, Response<T>& response) const {
    const T radius = contact.smallerRadius, area = sectionOf(contact) * contact.strength;
    const T normal = springs.normal(contact), shearStiffness = springs.shear(contact);
    const auto axial = [&](T load) { return normal * select(load > 0, tensionRatio, splat(1)); };
    BondState<T> bond;

    const T stiffer = stiffening(history.axialYielded);
    const T elastic =
        history.tension / (axial(history.tension) * stiffer) + (contact.extension - history.extension);
    const T trial = axial(elastic) * stiffer * elastic;
    bond.tension = history.tension =
        yield(maximum(trial, T{}), tensileYield * area, stiffer, history.tensionGain, history.axialYielded) -
        yield(maximum(-trial, T{}), compressiveYield * area, stiffer, history.compressionGain,
              history.axialYielded);
    history.extension = contact.extension;
    bond.energy = 0.5 * bond.tension * bond.tension / (axial(elastic) * stiffening(history.axialYielded));
    bond.normalStiffness = normal * maximum(tensionRatio, splat(1)) * unloading;

    const auto turn = [&](Vector3<T>& couple, Vector3<T>& angle, const Vector3<T>& rate, T ratio, T stress,
                          T& gain, T& yielded) {
      const T turning = ratio * CundallStrack::firstRadius(contact) * contact.radius2 * shearStiffness;
      const T before = stiffening(yielded);
      angle = angle + rate * contact.bondStep;
      couple = couple - rate * (turning * before * contact.bondStep);
      const T size = length(couple), kept = yield(size, stress * area * radius, before, gain, yielded);
      couple = couple * factorWithin(size, kept);
      bond.couple = bond.couple + couple;
      bond.energy += select(turning > 0, 0.5 * kept * kept / (turning * stiffening(yielded)), T{});
      bond.turningStiffness = maximum(bond.turningStiffness, turning * unloading);
      return length(angle);
    };
    const T bend = turn(history.bendingCouple, history.bend, contact.rolling(), bendingRatio,
                        bendingYield / 4, history.bendingGain, history.bendingYielded);
    const T twist = turn(history.twistingCouple, history.twist, contact.normal * contact.twisting(),
                         twistingRatio, twistingYield / 2, history.twistingGain, history.twistingYielded);
    response.stretch = sharedStretch(contact, shearStiffness * contact.bondSpan(), response);
    bond.setShear(contact, response.stretch, shearStiffness * contact.bondSpan());

    const T strain = contact.extension / contact.restLength;
    const T opening = maximum(strain / tensileStrain, bend / bendingAngle),
            closing = -strain / compressiveStrain;
    T crack = crackIf((length(bond.shear) > cohesion * area) | (twist > twistingAngle), shearCrack, T{});
    crack = crackIf(opening > 1, tensionCrack, crackIf(closing > 1, crushingCrack, crack));
    bond.settle(crack, sectionOf(contact), response);
    response.covers = splat(1);
    response.damage = maximum(maximum(opening, closing), twist / twistingAngle);
  }
};

}  // namespace scree
