#pragma once

// How a sphere is shared among the cells of a fluid. The same weights carry its volume and its forces to the
// cells, and the fluid's fields to it, so that both volume and momentum are kept.

#include <memory>
#include <span>

#include "bodies/cell.hpp"
#include "grid/lattice.hpp"
#include "math/bounds.hpp"
#include "math/buffer.hpp"

namespace scree {

struct Weights {
  Buffer<uint32_t> cells;
  Buffer<double> shares;
};

class Mapping {
 public:
  Mapping() = default;
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  virtual ~Mapping() = default;

  [[nodiscard]] virtual size_t size() const = 0;

  // Before `append`, with the largest diameter that it will be given (m).
  virtual void prepare(double /*diameter*/) {}

  // Adds weights that sum to 1, or none if the centre is outside the fluid. Threads may call it together.
  virtual void append(const Vector& centre, double diameter, Weights& weights) const = 0;
};

// `width` is the standard deviation of the Gaussian kernel in diameters, which is never under a third of a
// cell; or 0, to put each sphere in one cell.

// What would pass a face is mirrored in it, or wraps round.
std::unique_ptr<Mapping> makeLatticeMapping(const Lattice& lattice, double width);

// For cells of any shape within `bounds`. A point belongs to the cell of the nearest centre.
std::unique_ptr<Mapping> makeCellMapping(std::span<const double> centres, std::span<const double> volumes,
                                         const Bounds& bounds, const Cell& cell, double width);

}  // namespace scree
