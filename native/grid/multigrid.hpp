#pragma once

// Solves storage x + the sum over a cell's faces of conductance (x - x beyond) = source, by conjugate
// gradients with a multigrid cycle as the preconditioner. Beyond a face of the box, x is 0. It works in
// single precision, since it only finds a correction, and the next step sees what that has left.

#include <vector>

#include "grid/lattice.hpp"

namespace scree {

class Multigrid {
 public:
  using Values = std::vector<float>;

  struct Level : Padded {
    std::array<Values, 3> conductance;  // of the face below each cell
    Values storage, inverse, source, solution, spare;
    Place3 halved{};  // 1 along the axes in which the next level is coarser

    Level(const Place3& cells, int mostThreads);
  };

  Multigrid(const Lattice& lattice, int threads);

  // The caller fills its `conductance`, `storage` and `source`, with numbers of the order of 1.
  Level& finest() { return levels_[0]; }

  // Returns the number of iterations, or -1 if they did not converge.
  int solve(double tolerance);

  [[nodiscard]] const Values& result() const { return result_; }

 private:
  void wrap(const Level& level, Values& values) const;
  void prepare();
  void smooth(Level& level, float weight) const;
  void cycle(size_t depth);

  std::array<bool, 3> periodic_;
  std::vector<Level> levels_;
  Values result_, direction_, product_;
};

}  // namespace scree
