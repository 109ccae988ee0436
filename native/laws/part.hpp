#pragma once

// A composed law is a list of parts, each of which adds to one Response. A part is a struct template over T,
// which holds one number for each of several contacts:
//   its members          the parameters, all of type T
//   struct History       optional: members of type Vector3<T> and then T, which start as zeros and are kept
//   from
//                        step to step. With `static constexpr int vectors = n`, the first n vectors turn with
//                        the pair
//   void act(const Pairing<T>&, History&, Response<T>&) const       without History if there is none
// A part must choose by `select`, never by `if`. docs/own-laws.md is the manual.

#include <numbers>

#include "laws/contact.hpp"
#include "math/lane_functions.hpp"

namespace scree {

constexpr double pi = std::numbers::pi;

template <class T>
using Mask = decltype(T{} < T{});

// `overlap` is that which the contact feels: it counts the swelling of deformable spheres, and starts from
// the rest length of a cohesive bond that has broken.
template <class T>
struct Pairing : Contact<T> {
  Mask<T> touches;  // whether that overlap has begun
  T gap;            // m between the surfaces; negative where they overlap
  T span;           // the distance of the centres at which `overlap` begins, over the sum of the radii
  T smallerRadius;  // m; against a wall, the sphere's

  T restLength;  // m: of a bond, between the centres or from the wall to the centre
  T extension;   // m beyond that
  T strength;    // the bond's own factor on its strengths
  T bondStep;    // s: `timeStep`, or 0 as the bond is made

  T swelling1, swelling2;  // m by which each sphere has bulged
  T film1, film2;          // m3 of liquid on each
  const double* tables;

  // Of body 2 over body 1, where the forces act.
  [[nodiscard]] Vector3<T> shearVelocity() const { return this->slip * (1 / this->alpha); }
  [[nodiscard]] T twisting() const { return dot(this->spin2 - this->spin1, this->normal); }
  [[nodiscard]] Vector3<T> rolling() const { return tangential(this->spin2 - this->spin1, this->normal); }

  // The bond's rest length over the sum of the radii.
  [[nodiscard]] T bondSpan() const {
    return select(this->radius1 > 0, restLength / (this->radius1 + this->radius2), splat(1));
  }
};

enum CrackMode : uint8_t { noCrack, tensionCrack, shearCrack, crushingCrack, jointLaid };

// Forces and couples act on body 2, compression is positive, and all start as zero.
template <class T>
struct Response {
  // N along the normal. `potential` (J) is the energy of the first, which depends on the overlap alone.
  T elasticForce, plasticForce, viscousForce, potential;
  Vector3<T> shearForce, viscousShear;  // N, where the line of centres is divided as the radii are
  Vector3<T> couple, viscousCouple;     // N m
  T stored;                             // J in all other springs. Work that they do not store is lost
  T viscousShare;                       // the part of that loss which is viscous

  // The most that resists each motion, for the time step: N/m and N s/m; for turning, N m and N m s.
  T normalStiffness, normalDamping, shearStiffness, shearDamping, turningStiffness, turningDamping;

  T holds;  // above 0 if the pair must be kept although it does not touch

  // From the normal part to the tangential one. `friction` starts as that of the materials.
  Grip<T> grip;
  T friction;

  // The shear spring of the contact, and of a bond that takes its place. A negative stiffness marks sliding.
  Vector3<T> stretch;
  T stretchedAt;

  T covers;  // 1 if a bond acts in place of the contact
  T damage, crack, crackEnergy, crackArea;

  T liquid, filmGain1, filmGain2;  // m3 in the bridge, and from it to each sphere in this step
  T cap1, cap2;                    // m3 that the contact cuts from each sphere
};

// The factor that brings `size` down to `limit`.
template <class T>
T factorWithin(T size, T limit) {
  return select(size > limit, limit / size, splat(1));
}

}  // namespace scree
