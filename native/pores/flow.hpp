#pragma once

// One fluid that fills the pores.

#include "pores/cracks.hpp"
#include "pores/resistance.hpp"

namespace scree {

// The conditions at one moment.
struct Forcing {
  std::vector<double> values;  // of each face and then of each well: a pressure (Pa), or an inflow (m3/s)
  Vector weight;               // N/m3, of the fluid
  Vector hydrostatic;          // Pa/m: the part of that weight which the faces carry
  Vector gradient;             // Pa/m, the mean along periodic axes
  Vector drive;                // N/m3: the rest of the weight, less that gradient
  double restPressure = 0;     // at the middle of the sample: at first, and whenever the level floats

  template <class Archive>
  void archive(Archive& fields) {
    fields(values, weight, hydrostatic, gradient, drive, restPressure);
  }
};

// How the solid has moved since the last solution. Arrays are by row of the sample.
struct Movement {
  std::span<const double> velocity, mobility;
  Matrix flow;                       // the velocity gradient of the periodic cell, which `velocity` includes
  double elapsed;                    // s; 0 the first time
  double longest;                    // s, the most that may pass until the next
  bool averaged;                     // take velocities from displacements, since several steps have passed
  std::span<const double> swelling;  // m3 by pore that the fluid has expanded by; may be empty
};

struct Solution {
  std::vector<Vector> forces;  // by body
  std::vector<double> inflow;  // m3/s, at each face and well
  std::vector<double> level;   // Pa: the system's p at each of those that has a condition
  Vector meanFlux;             // m/s: Darcy's velocity, relative to the solid
  double meanPressure = 0, voidVolume = 0;
};

class Flow {
 public:
  std::unique_ptr<Network> network;
  std::vector<double> pressure;  // the system's p, by pore
  double rate = 0;               // see `dampingRate`
  std::array<Resistance, 6> resistances;
  int meshes = 0;

  // Returns the `forebears` of the new pores, if there were any before.
  std::vector<uint32_t> remesh(Sample sample, const Conduction& conduction);

  // Scales the throats' conductances, which are for the viscosity `reference`, to these of the pores (Pa s).
  // With none, they are those of the geometry. Only `isRestoring` keeps the limits that were found before.
  void setViscosities(const std::vector<double>& viscosities, double reference, bool isRestoring = false);

  // Adds the conductance of these cracks to the throats, in place of any others and through remeshing.
  void setCracks(std::vector<OpenCrack> cracks, bool isRestoring = false);
  [[nodiscard]] const std::vector<OpenCrack>& cracks() const { return cracks_; }

  // By throat (m3/s), with the solid at rest. Empty if there is no such flow. Good until the next call.
  std::span<const double> steadyFluxes(const Sample& now, Layout layout, const Forcing& forcing);

  // Before the first solution: a sealed, compressible fluid is to count what expands from this state on.
  void seal(const Sample& now, const Layout& layout);

  Solution advance(const Sample& now, const Movement& movement, const Layout& layout, const Forcing& forcing);

  // Of the pores as they were meshed, in a steady flow along an axis with the other faces closed (m2).
  double permeability(int axis);

  // For which the throats are scaled (Pa s), or 0.
  [[nodiscard]] double reference() const { return viscosities_.empty() ? 0 : viscosities_.back(); }

  // Add this to the system's p for the true pressure at a point.
  [[nodiscard]] double backgroundAt(const Vector& point) const {
    return dot(forcing_.hydrostatic + forcing_.gradient, point);
  }

  // m3/s from `from` to `to`, relative to the solid.
  [[nodiscard]] double fluxOf(const Throat& throat) const {
    return throat.conductance / layout_.viscosity * dropAcross(throat);
  }

  // The network goes separately.
  template <class Archive>
  void archive(Archive& fields) {
    fields(pressure, rate, resistances, meshes, layout_, forcing_, span_, rateFor_, mobile_, hasLast_);
    if (hasLast_) fields(last_);
  }

 private:
  [[nodiscard]] double dropAcross(const Throat& throat) const {
    return pressure[throat.from] - pressure[throat.to] + dot(forcing_.drive, throat.span);
  }

  void reviewLimits(const Sample& now, const Movement& movement);
  [[nodiscard]] std::vector<double> volumeRates(const Sample& now, const Movement& movement,
                                                double& boundaries) const;
  void scaleThroats(std::span<const double> viscosities);
  void conductAnew(bool isRestoring);
  [[nodiscard]] Solution describe(const Sample& now, const std::vector<double>& rates,
                                  const std::vector<double>& before) const;

  std::unique_ptr<System> system_;
  Layout layout_;
  Forcing forcing_;
  double span_ = 0;                  // s, of the last solution
  double rateFor_ = 0, mobile_ = 0;  // the longest span and the sum of mobilities for which `rate` was found
  bool hasLast_ = false;
  Sample last_;

  std::vector<double> geometric_;    // the throats' own conductances, while they are scaled
  std::vector<double> viscosities_;  // for which they are, and then the reference
  std::vector<OpenCrack> cracks_;
  std::vector<double> cracked_;  // their conductances by throat, if there are any
  std::vector<double> steady_, steadyFor_;
};

}  // namespace scree
