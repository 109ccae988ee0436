#pragma once

// A fluid between grains, on a staggered grid (Anderson and Jackson 1967; "model A"):
//   d(e)/dt + div(e u) + e / bulkModulus dp/dt = 0
//   density (d(e u)/dt + div(e u u)) = div(e viscosity grad u) + e (drive - grad p) + source - drag u
// for the porosity e and the velocity u within the pores. p leaves out the hydrostatic part. The drag is
// implicit, advection and viscosity are explicit, and a projection corrects the pressure. Darcy's flow lacks
// the density and the viscous term.

#include <span>
#include <stdexcept>

#include "grid/multigrid.hpp"
#include "measure/report.hpp"

namespace scree {

struct FluidError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A face of the box.
struct Side {
  enum class Kind : uint8_t { velocity, slip, pressure };
  Kind kind = Kind::velocity;
  Vector velocity;          // m/s; its normal part is the flux through a unit of area
  double pressure = 0;      // Pa
  double temperature = -1;  // K; negative if no heat is conducted there

  template <class Archive>
  void archive(Archive& fields) {
    fields(kind, velocity, pressure, temperature);
  }
};

struct FlowConditions {
  bool isDarcy = false;
  double density = 0, viscosity = 0;
  double compressibility = 0;  // 1/Pa
  double permeability = 0;     // m2, of Darcy's flow where there are no grains; or 0
  double perVolume = 0;        // J/(m3 K); 0 if it has no temperature
  double conductivity = 0;     // W/(m K)
  Vector drive;                // N/m3: the mean gradient of the pressure, negated
  std::array<Side, 6> sides;

  template <class Archive>
  void archive(Archive& fields) {
    fields(isDarcy, density, viscosity, compressibility, permeability, perVolume, conductivity, drive, sides);
  }
};

// By cell, for a unit of volume. The last two are empty without heat.
struct GrainLoads {
  std::span<const double> porosity;
  std::span<const double> drag, source;      // kg/(m3 s), and three of N/m3
  std::span<const double> transfer, warmth;  // W/(m3 K), and that times the grains' temperature
};

class PorousFlow {
 public:
  PorousFlow(const Lattice& lattice, int threads, const Vector& velocity, double pressure,
             double temperature);

  // Takes as many steps as are stable. By cell it gives the means over `span` (s) that the grains are to
  // feel: `velocity`, `pressureGradient` and `temperature`; and `stable`, the step that would be so next.
  Report advance(double span, const FlowConditions& conditions, const GrainLoads& loads);

  // By cell `velocity`, `pressure` and `temperature`; by side the `inflow` (m3/s) and the mean
  // `facePressure`.
  [[nodiscard]] Report describe() const;

  template <class Archive>
  void archive(Archive& fields) {
    fields(conditions_, hasStarted_, velocity_, pressure_, porosity_, temperature_, facePressure_);
    for (const Field* field :
         {velocity_.data(), &velocity_[1], &velocity_[2], &pressure_, &porosity_, &temperature_}) {
      if (field->size() != grid_.size) throw FluidError("the saved fluid does not fit its grid.");
    }
  }

 private:
  using Field = std::vector<double>;

  // What a field is on a side: `fixed` to a value, or else without gradient.
  struct Rim {
    bool fixed;
    double value;
  };

  [[nodiscard]] Place3 facesAlong(int axis) const;
  [[nodiscard]] bool isGiven(int side) const {
    return !lattice_.periodic[side / 2] && conditions_.sides[side].kind != Side::Kind::pressure;
  }
  [[nodiscard]] double stableStep() const;

  // In flow_borders.cpp.
  void fillGhosts(Field& field, const std::array<Rim, 6>& rims = {}, int normal = -1) const;
  void take(std::span<const double> cells, size_t width, size_t part, Field& field) const;
  void imposeVelocities(std::array<Field, 3>& velocity, const Field& porosity) const;
  void fillVelocities();
  void fillPressure();
  void addWallGradients(Buffer<double>& gradients, double share);

  void floorDrag();
  void predict(int axis, double step);
  void project(double step);
  void findFluxes();
  void addMeans(Report& report, double share);

  // In flow_heat.cpp.
  void carryHeat(double step);

  Lattice lattice_;
  Padded grid_;
  Multigrid multigrid_;
  FlowConditions conditions_;
  bool hasStarted_ = false;
  std::array<Field, 3> velocity_, next_, flux_, source_;
  std::array<std::vector<float>, 3> mobility_;
  Field pressure_, temperature_, drag_, transfer_, warmth_;
  Field porosity_, coming_, final_;  // now, after this step, and after the whole span
  std::array<double, 6> facePressure_{};
};

// The value that a flux carries across the face between `below` and `above`, by the monotonised central
// limiter.
[[gnu::always_inline]] inline double carried(double flux, double lowest, double below, double above,
                                             double highest) {
  const bool rises = flux > 0;
  const double across = above - below, behind = rises ? below - lowest : highest - above;
  const auto least = [](double a, double b) { return a < b ? a : b; };
  const double size =
      least(least(__builtin_fabs(across), __builtin_fabs(behind)), __builtin_fabs(across + behind) / 4);
  const double halfSlope = across * behind > 0 ? __builtin_copysign(size, across) : 0;
  return rises ? below + halfSlope : above - halfSlope;
}

}  // namespace scree
