#pragma once

// The balance of volume in each pore (Catalano, Chareyre and Barthelemy 2014), by the implicit Euler rule:
//   storage (p - p_before) / span + sum of conductance (p - p_neighbour) / viscosity = inflow - rate of
//   volume
// The pores on a face that has a condition share one pressure. Here p is the pressure less its hydrostatic
// part and less that of a mean gradient.

#include <algorithm>
#include <memory>

#include "pores/network.hpp"
#include "pores/solver.hpp"

namespace scree {

enum class Condition : uint8_t { closed, pressure, flux };

struct Well {
  Vector point;
  Condition condition;

  bool operator==(const Well& other) const {
    return condition == other.condition && length(point - other.point) == 0;
  }

  template <class Archive>
  void archive(Archive& fields) {
    fields(point, condition);
  }
};

// All that the matrix depends on, beside the network and the span.
struct Layout {
  double viscosity = 1;
  double compressibility = 0;  // 1/Pa
  std::array<Condition, 6> faces{};
  std::vector<Well> wells;

  bool operator==(const Layout&) const = default;

  // Whether a face or a well has a pressure.
  [[nodiscard]] bool drains() const {
    return std::count(faces.begin(), faces.end(), Condition::pressure) > 0 ||
           std::any_of(wells.begin(), wells.end(),
                       [](const Well& well) { return well.condition == Condition::pressure; });
  }

  template <class Archive>
  void archive(Archive& fields) {
    fields(viscosity, compressibility, faces, wells);
  }
};

// For each pore, the face or well whose condition it has, or `noPore`. The wells follow the six faces.
std::vector<uint32_t> portsOf(const Network& network, const Layout& layout);

// A node is a pore, or all the pores of a face. Those with an unknown pressure come first.
class System {
 public:
  const Network& network;
  const Layout layout;
  std::vector<uint32_t> nodeOf;  // by pore
  std::vector<uint32_t> ports;   // the node of each face and then of each well, or `noPore`
  std::vector<double> storage;   // m3/Pa, by node
  std::vector<uint32_t> rim;     // the throats between an unknown and a fixed node
  uint32_t unknowns = 0;

  System(const Network& pores, Layout conditions);

  [[nodiscard]] size_t nodes() const { return storage.size(); }

  // Whether nothing sets the level of the pressure.
  [[nodiscard]] bool floats() const { return unknowns == nodes() && layout.compressibility == 0; }

  // Factorises, unless that has been done for this span (s), which only a compressible fluid needs.
  void prepare(double span);

  // Replaces the net inflow of each unknown node by its pressure. Fixed nodes count as 0, and become it.
  // If the pressure floats, the inflows must add up to nothing. The rest is as for PressureSolver.
  void solve(std::span<double> values, std::span<const double> guess, double tolerance);

  [[nodiscard]] std::vector<double> sumByNode(std::span<const double> byPore) const;

 private:
  void numberNodes();

  std::unique_ptr<PressureSolver> solver_;
  std::vector<double> leak_;  // the conductance of each unknown to fixed nodes
  double span_ = -1;
};

}  // namespace scree
