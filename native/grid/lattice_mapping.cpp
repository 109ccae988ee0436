#include <cmath>
#include <numbers>
#include <stdexcept>
#include <vector>

#include "grid/mapping.hpp"

namespace scree {
namespace {

constexpr double cutoff = 3;  // standard deviations
constexpr int tableSize = 1024, widest = 64;

class LatticeMapping final : public Mapping {
 public:
  LatticeMapping(const Lattice& lattice, double width) : lattice_(lattice), width_(width) {
    // The kernel is lowered until it ends at 0, so that no weight has a kink.
    const auto integral = [](double to) {
      return std::sqrt(std::numbers::pi / 2) * std::erf(to / std::numbers::sqrt2) -
             to * std::exp(-cutoff * cutoff / 2);
    };
    for (int row = 0; row <= tableSize; ++row)
      below_[row] = 0.5 + 0.5 * integral(cutoff * (2.0 * row / tableSize - 1)) / integral(cutoff);
    below_[tableSize + 1] = below_[tableSize];
  }

  [[nodiscard]] size_t size() const override { return lattice_.size(); }

  void append(const Vector& centre, double diameter, Weights& weights) const override {
    std::array<Line, 3> lines;
    for (int axis = 0; axis < 3; ++axis) {
      if (!spread(axis, centre[axis], diameter, lines[axis])) return;
    }
    const auto& [x, y, z] = lines;
    const size_t count = static_cast<size_t>(x.count) * y.count * z.count;
    uint32_t* cells = weights.cells.extend(count);
    double* shares = weights.shares.extend(count);
    for (int high = 0; high < z.count; ++high) {
      for (int wide = 0; wide < y.count; ++wide) {
        const int row = lattice_.counts[0] * (y.cells[wide] + lattice_.counts[1] * z.cells[high]);
        const double share = y.shares[wide] * z.shares[high];
        for (int along = 0; along < x.count; ++along) {
          *cells++ = static_cast<uint32_t>(row + x.cells[along]);
          *shares++ = share * x.shares[along];
        }
      }
    }
  }

 private:
  struct Line {
    int count;
    std::array<int, widest> cells;
    std::array<double, widest> shares;
  };

  bool spread(int axis, double coordinate, double diameter, Line& line) const {
    const int count = lattice_.counts[axis];
    const bool wraps = lattice_.periodic[axis];
    const double place = (coordinate - lattice_.lower[axis]) / lattice_.spacing[axis];
    if (!wraps && !(place >= 0 && place <= count)) return false;
    const auto fold = [&](int cell) {
      if (cell >= 0 && cell < count) return cell;
      const int period = wraps ? count : 2 * count, within = (cell % period + period) % period;
      return within < count ? within : period - 1 - within;
    };
    const double reach =
        width_ > 0 && count > 1 ? std::max(cutoff * width_ * diameter / lattice_.spacing[axis], 1.0) : 0;
    if (2 * reach + 2 > widest)
      throw std::runtime_error(
          "a sphere's kernel spans over 60 cells of the fluid. Use larger cells, or a smaller kernelWidth.");
    const auto first = static_cast<int>(std::floor(place - reach));
    line.count = static_cast<int>(std::floor(place + reach)) - first + 1;
    double before = 0;
    for (int index = 0; index < line.count; ++index) {
      double after = 1;
      if (index + 1 < line.count) {
        const double row = std::clamp((first + index + 1 - place) / reach + 1, 0.0, 2.0) * (tableSize / 2.0);
        const auto whole = static_cast<int>(row);
        after = below_[whole] + (row - whole) * (below_[whole + 1] - below_[whole]);
      }
      line.cells[index] = fold(first + index);
      line.shares[index] = after - before;
      before = after;
    }
    return true;
  }

  Lattice lattice_;
  double width_;
  std::array<double, tableSize + 2> below_{};  // the share of the kernel below each place in it
};

}  // namespace

std::unique_ptr<Mapping> makeLatticeMapping(const Lattice& lattice, double width) {
  return std::make_unique<LatticeMapping>(lattice, width);
}

}  // namespace scree
