#pragma once

// The heat of the pores and of the spheres as one graph (after Caulk et al. 2020). The fluid carries the
// temperature of the pore that it leaves, conducts through the throats, and exchanges heat with each sphere
// over that sphere's surface in each pore. The nodes are the pores, and then the spheres by body.

#include <optional>

#include "pores/fluid_heat.hpp"
#include "pores/transport.hpp"

namespace scree {

// As `describeGraph` in native/binding/heat_commands.cpp gives them, from any number of ranks.
struct SphereGraph {
  std::span<const double> nodes, entries, links;
};

struct FlowSetting {
  Sample now;
  Layout layout;
  Forcing forcing;
  double moving;  // the share of the time in which the flow is as recorded, and not steady; negative if none
                  // passes
};

// It works on a copy of the fluid's heat.
class WetBed {
 public:
  FluidHeat fluid;

  // `borders` are those of the walls, and then of the flow's ports.
  WetBed(Flow& flow, FluidHeat present, FluidProperties properties, FlowSetting setting,
         const SphereGraph& spheres, std::vector<Border> borders);

  // As `HeatGraph::survey`, with the fluid as one more lump.
  [[nodiscard]] Report survey() const;

  // As `HeatGraph::judge`; and by port, the heat `carried` in at the pores' own temperatures (W), and the
  // mean temperature of the `outlets`.
  Report attempt(double span, std::span<const double> values);
  void accept();

  // Returns whether some pore's has changed by over this share, so that the pressure must be factorised anew.
  bool followViscosity(double tolerance = 0.02);

  [[nodiscard]] ExactSum outflowOf(std::span<const uint32_t> ids, std::span<const double> values);

  // In the order of `SphereGraph::nodes`.
  [[nodiscard]] Buffer<double> sphereTemperatures() const;

 private:
  [[nodiscard]] const Network& network() const { return *flow_.network; }
  [[nodiscard]] uint32_t poreCount() const { return static_cast<uint32_t>(network().pores.size()); }
  [[nodiscard]] uint32_t nodeOf(double id) const;

  void takeSpheres(const SphereGraph& spheres);
  void findFluxes();
  [[nodiscard]] std::vector<double> transferCoefficients() const;
  void connect();
  void settleAdrift();

  Flow& flow_;
  FluidProperties properties_;
  FlowSetting setting_;
  HeatGraph graph_;
  std::optional<Transport> transport_;
  std::vector<uint32_t> nodeOfRow_, sphereNodes_, portOf_;
  std::vector<HeatGraph::Link> contacts_, wallContacts_;
  std::vector<double> surfaces_;  // m2, for each corner of each pore
  std::vector<double> recorded_;  // m3/s by throat: the moving spheres' part of the flux
  std::vector<double> gain_;      // m3/s by pore: what that part leaves in it
  std::vector<double> intake_;    // m3/s by pore, from its port
  std::vector<double> change_;
  double span_ = 0;
};

}  // namespace scree
