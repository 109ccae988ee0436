#pragma once

// What a contact law is given and what it returns. A law is a struct with
//   parameterRows, historyRows   how many rows of four numbers it reads and keeps
//   respond(contact, parameters, history)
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
template <class T>
struct Contact {
  Vector3<T> normal;    // unit, from body 1 to body 2
  T overlap;            // m, never negative
  T radius1, radius2;   // m; a wall has radius 0 here
  T arm1, arm2;         // m, from each centre to the middle of the overlap; 0 for a wall
  T effectiveRadius;    // m, r1 r2 / (r1 + r2); a wall counts as flat
  T effectiveMass;      // kg, m1 m2 / (m1 + m2); a wall or a fixed body counts as infinite
  Vector3<T> velocity;  // m/s, of centre 2 relative to centre 1 or to the wall's surface
  Vector3<T> spin1, spin2;
  double timeStep;  // s, since the history was written
  bool tension;     // whether a dashpot may pull the bodies together

  // Of body 2 relative to body 1, where they touch.
  [[nodiscard]] Vector3<T> pointVelocity() const {
    return velocity - cross(spin1 * arm1 + spin2 * arm2, normal);
  }

  // The angle by which the pair has turned about its normal in one step.
  [[nodiscard]] T twistAngle() const { return dot(spin1 + spin2, normal) * (0.5 * timeStep); }
};

// Forces act on body 2. All but the first two are read only by rolling resistance, the ledger and output.
template <class T>
struct Response {
  T normalForce;          // N, along the normal
  Vector3<T> shearForce;  // N
  T elasticNormalForce;
  Vector3<T> viscousShearForce;
  T normalEnergy, shearEnergy;        // J, in the springs
  T normalStiffness, shearStiffness;  // N/m, tangent
  T normalDamping, shearDamping;      // N s/m
};

}  // namespace scree
