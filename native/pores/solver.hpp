#pragma once

// The linear solver of the pore pressure. Nothing else knows how the system is solved.

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "math/vector.hpp"

namespace scree {

// A conductance between two unknowns.
struct Coupling {
  uint32_t first, second;
  double conductance;
};

// For the matrix of a network of conductances, plus a diagonal that makes it positive definite.
class PressureSolver {
 public:
  PressureSolver() = default;
  PressureSolver(const PressureSolver&) = delete;
  PressureSolver& operator=(const PressureSolver&) = delete;
  virtual ~PressureSolver() = default;

  virtual void setDiagonal(std::span<const double> diagonal) = 0;

  // Replaces the sources by the pressures. An iterative solver starts from `guess`, which may be empty, and
  // leaves an imbalance of at most `tolerance` times the sources, each summed by size.
  virtual void solve(std::span<double> values, std::span<const double> guess, double tolerance) = 0;
};

// By CHOLMOD. The ordering is made once, from the unknowns' places, and the factor at each `setDiagonal`.
std::unique_ptr<PressureSolver> makeCholesky(std::vector<Coupling> couplings, std::span<const Vector> places);

}  // namespace scree
