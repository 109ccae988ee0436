#pragma once

// The spheres of one rank in a fluid on cells. An exchange has three rounds, with no step between them.
// Fields and sums have a row for each cell that those spheres touch.
//
// A sphere's drag is friction (u - v), for its velocity v before the exchange and the fluid's u after it. The
// fluid takes the same, with the opposite sign, as "source - drag u". So that is implicit in u, and keeps
// momentum.

#include "grid/closures.hpp"
#include "grid/mapping.hpp"
#include "measure/report.hpp"
#include "step/subdomain.hpp"

namespace scree {

struct Closure {
  double density = 0, viscosity = 0;
  DragLaw law = DragLaw::stokes;
  double permeability = 0;  // m2, in place of the law; or 0
  double dragScale = 1;
  bool takesPressure = false;  // the drag stands for the pressure's gradient too ("model B")
  bool pushesBack = false;     // the fluid makes way for the spheres, which steepens their drag
  double addedMass = 0;        // its coefficient
  bool lift = false, torque = false;
  NusseltLaw nusselt = NusseltLaw::gunn;
  double conductivity = 0, heatCapacity = 0;  // 0 if no heat passes
  double timeScale = 1;                       // of the spheres' heat
  Vector buoyancy;                            // N/m3

  template <class Archive>
  void archive(Archive& fields) {
    fields(density, viscosity, law, permeability, dragScale, takesPressure, pushesBack, addedMass, lift,
           torque, nusselt, conductivity, heatCapacity, timeScale, buoyancy);
  }
};

// A field that is empty is not used.
struct CellFields {
  std::span<const double> porosity, velocity, pressureGradient, vorticity, acceleration, temperature;
};

// The fluid's step is `span` (s), and the spheres take its impulse in `planned`. They have had the last
// forces for `overrun` more than was planned.
struct Timing {
  double span, planned, overrun;
};

class Immersion {
 public:
  Immersion(Subdomain& subdomain, std::unique_ptr<Mapping> mapping)
      : subdomain_(subdomain), mapping_(std::move(mapping)) {}

  // The `cells` that are touched, the spheres' `volume` in each, and the number `outside`.
  Report map();

  // Fills `sums`: for each cell the drag, the source, and with heat the transfer and the warmth. `limits`:
  // the fastest rate at which the fluid changes a sphere (1/s), and the greatest speed (m/s). `elapsed` is
  // since the last exchange.
  Report resist(const Closure& closure, const CellFields& before, double elapsed, std::span<double> sums);

  // Gives the spheres their forces and their heat.
  void push(const CellFields& during, const Timing& timing);

 private:
  struct Grain {
    uint32_t body, count;          // of its weights
    double friction;               // N s/m
    double transfer, temperature;  // W/K, and K
    Vector force;                  // N, beside the drag: less friction v
    Vector torque;
  };
  struct alignas(64) Part {
    Weights weights;
    Buffer<Grain> grains;
    std::vector<double> sums;
    double rate = 0, speed = 0;
  };

  template <class Visit>
  void forEachGrain(const Visit& visit);
  void joinSums(std::span<double> sums) const;

  Subdomain& subdomain_;
  std::unique_ptr<Mapping> mapping_;
  std::vector<Part> parts_;
  std::vector<uint32_t> rowOf_;
  size_t rows_ = 0;
  Closure closure_;
};

}  // namespace scree
