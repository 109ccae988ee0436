#pragma once

// The linear solver of the pore pressure. Nothing else knows how the system is solved.

#include <cstdint>
#include <memory>
#include <span>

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

  // Replaces the sources by the pressures.
  virtual void solve(std::span<double> values) = 0;
};

// By CHOLMOD. The ordering is made once, and the factor at each `setDiagonal`.
std::unique_ptr<PressureSolver> makeCholesky(size_t unknowns, std::span<const Coupling> couplings);

}  // namespace scree
