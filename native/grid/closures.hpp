#pragma once

// What a fluid that is not resolved does to a sphere. The pressure's gradient acts apart from these.

#include <cmath>
#include <cstdint>
#include <numbers>

#include "math/vector.hpp"

namespace scree {

enum class DragLaw : uint8_t { stokes, schillerNaumann, gidaspow, diFelice, beetstra, kozenyCarman };
enum class NusseltLaw : uint8_t { ranzMarshall, gunn };

struct Slip {
  double diameter;  // m
  double porosity;
  double reynolds;  // by the velocity within the pores
};

// Schiller and Naumann (1933), up to Newton's drag coefficient of 0.44.
inline double loneDrag(double reynolds) {
  return reynolds < 1000 ? 1 + 0.15 * std::pow(reynolds, 0.687) : 0.44 / 24 * reynolds;
}

// The drag over Stokes', which is 3 pi viscosity diameter times the velocity within the pores.
inline double dragRatio(DragLaw law, const Slip& slip) {
  const double open = slip.porosity, solid = 1 - open, reynolds = open * slip.reynolds;
  switch (law) {
    case DragLaw::stokes:
      return 1;
    case DragLaw::schillerNaumann:
      return loneDrag(slip.reynolds);
    case DragLaw::gidaspow:  // Ergun (1952), and Wen and Yu (1966)
      return open < 0.8 ? (150 * solid + 1.75 * reynolds) / (18 * open)
                        : loneDrag(reynolds) * (open < 1 ? std::pow(open, -2.65) : 1);
    case DragLaw::diFelice: {  // (1994), with Dallavalle's drag coefficient
      const double root = 0.63 * std::sqrt(reynolds) + 4.8, offset = 1.5 - std::log10(reynolds + 1e-300);
      return root * root / 24 * std::pow(open, 0.65 * std::exp(-offset * offset / 2) - 2.7);
    }
    case DragLaw::beetstra: {  // van der Hoef and Kuipers (2007)
      const double safe = reynolds + 1e-300;
      const double inertial = 0.413 * safe / (24 * open * open) *
                              (1 / open + 3 * open * solid + 8.4 * std::pow(safe, -0.343)) /
                              (1 + std::pow(10, 3 * solid) * std::pow(safe, -(1 + 4 * solid) / 2));
      return open * (10 * solid / (open * open) + open * open * (1 + 1.5 * std::sqrt(solid)) + inertial);
    }
    case DragLaw::kozenyCarman:
      return 10 * solid / open;
  }
  return 1;
}

// For a grain of the same volume that is no sphere, in any orientation. Ganser's (1993) factors for the
// regimes of Stokes and of Newton scale the drag coefficient and the Reynolds number. Ergun's and Kozeny's
// laws take the diameter times the sphericity.
inline double dragRatio(DragLaw law, const Slip& slip, double sphericity) {
  if (sphericity >= 1) return dragRatio(law, slip);
  if (law == DragLaw::kozenyCarman || (law == DragLaw::gidaspow && slip.porosity < 0.8))
    return dragRatio(law, {slip.diameter, slip.porosity, slip.reynolds * sphericity}) /
           (sphericity * sphericity);
  const double stokes = 1 / (1.0 / 3 + 2 / (3 * std::sqrt(sphericity)));
  const double newton = std::pow(10, 1.8148 * std::pow(-std::log10(sphericity), 0.5743));
  return dragRatio(law, {slip.diameter, slip.porosity, slip.reynolds * stokes * newton}) / stokes;
}

// Saffman's lift in shear with Mei's (1992) correction, and Magnus's by Oesterle and Bui Dinh (1998).
// `relative` is the fluid's velocity less the sphere's, and `turning` half its vorticity less the sphere's
// spin.
inline Vector liftOf(const Slip& slip, double density, double viscosity, const Vector& relative,
                     const Vector& vorticity, const Vector& turning) {
  const double diameter = slip.diameter, speed = length(relative), shear = length(vorticity),
               turn = length(turning);
  Vector lift;
  if (speed == 0) return lift;
  if (shear > 0) {
    const double root = std::sqrt(std::min(diameter * shear / (2 * speed), 0.4));
    const double correction = slip.reynolds <= 40
                                  ? (1 - 0.3314 * root) * std::exp(-slip.reynolds / 10) + 0.3314 * root
                                  : 0.0524 * root * std::sqrt(slip.reynolds);
    lift = cross(relative, vorticity) *
           (1.615 * correction * diameter * diameter * std::sqrt(density * viscosity / shear));
  }
  if (turn == 0) return lift;
  const double ratio = turn * diameter / speed;
  const double coefficient =
      0.45 + (ratio - 0.45) *
                 std::exp(-0.05684 * std::pow(ratio * slip.reynolds, 0.4) * std::pow(slip.reynolds, 0.3));
  return lift + cross(turning, relative) *
                    (std::numbers::pi / 8 * density * diameter * diameter * coefficient * speed / turn);
}

// The torque over Stokes', which is pi viscosity diameter^3 times the relative spin (Dennis, Singh and Ingham
// 1980).
inline double torqueRatio(double spinReynolds) {
  return std::max(1.0, (12.9 * std::sqrt(spinReynolds) + 128.4) / (64 * std::numbers::pi));
}

inline double nusseltOf(NusseltLaw law, const Slip& slip, double prandtl) {
  const double open = slip.porosity, reynolds = open * slip.reynolds, third = std::cbrt(prandtl);
  if (law == NusseltLaw::ranzMarshall) return 2 + 0.6 * std::sqrt(slip.reynolds) * third;
  return (7 - open * (10 - 5 * open)) * (1 + 0.7 * std::pow(reynolds, 0.2) * third) +
         (1.33 - open * (2.4 - 1.2 * open)) * std::pow(reynolds, 0.7) * third;
}

}  // namespace scree
