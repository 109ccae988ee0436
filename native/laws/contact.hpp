#pragma once

// What a contact law is given and what it returns. A law is a struct with
//   parameterRows, historyRows    how many rows of four numbers it reads and keeps
//   midpoint                      where its forces act; see Contact
//   press(contact, parameters)    the normal force, and the stiffness and damping of the contact
//   shear(contact, grip, parameters, history)
// The two run in separate loops, so that the second does not wait for the square roots of the first.
// History starts as zeros. The first three numbers of each history row are a vector in space, which
// is turned with the contact when it passes from one triangle of a wall to the next.

#include "math/lanes.hpp"

namespace scree {

template <class T>
struct Row {
  Vector3<T> vector;
  T scalar;
};

// Body 1 is the wall, or the sphere with the lower id.
//
// Slip is measured at the full radii, alpha (v2 - v1) - (r1 w1 + r2 w2) x n, so that neither a rigid
// rotation of the pair nor a closed cycle of loading leaves any (Smilauer and Chareyre 2015). Forces act
// at the point that divides the line of centres as the radii do, or at the sphere's own surface against
// a wall. Under a `midpoint` law they act in the middle of the overlap instead, and alpha at a wall is
// that of two equal spheres.
template <class T>
struct Contact {
  Vector3<T> normal;   // unit, from body 1 to body 2
  T overlap;           // m, never negative
  T radius1, radius2;  // m; a wall has radius 0 here
  T effectiveRadius;   // m, r1 r2 / (r1 + r2); a wall counts as flat
  T effectiveMass;     // kg, m1 m2 / (m1 + m2); a wall or a fixed body counts as infinite
  T alpha;             // the sum of the radii over the distance of the centres; 1 at a wall
  T opening;           // m/s, the speed at which the overlap shrinks
  Vector3<T> slip;     // m/s, of body 2 over body 1
  T twistRate;         // rad/s, at which the pair turns about its normal

  // Only for a `midpoint` law and for rolling resistance.
  Vector3<T> spin1, spin2;

  double timeStep;  // s, since the history was written
  bool tension;     // whether a dashpot may pull the bodies together

  // A normal force, less any pull that is not allowed.
  [[nodiscard]] T clip(T force) const { return tension ? force : maximum(T{}, force); }
};

// Forces act on body 2.
template <class T>
struct Pressure {
  T force, elasticForce;              // N, along the normal
  T energy;                           // J
  T normalStiffness, shearStiffness;  // N/m, tangent
  T normalDamping, shearDamping;      // N s/m
};

// What the tangential elements need to know of the pressure.
template <class T>
struct Grip {
  T normalForce, stiffness, damping;
};

template <class T>
struct Shear {
  Vector3<T> force, viscousForce;  // N; the second is the part of the first that a dashpot carries
  Vector3<T> torque1, torque2;     // N m
  T energy;                        // J
};

}  // namespace scree
