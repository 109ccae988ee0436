#pragma once

#include <cstddef>
#include <vector>

namespace scree {

// A function of time: mean + amplitude sin(2 pi (frequency t + phase)), or else straight lines through a
// table. A table starts at time 0. After its end it keeps its last value, or starts again.
class Signal {
 public:
  [[nodiscard]] double at(double time) const;

  // Only for a table.
  [[nodiscard]] double slope(double time) const;
  [[nodiscard]] double integral(double time) const;

  template <class Archive>
  void archive(Archive& fields) {
    fields(mean_, amplitude_, frequency_, phase_, repeats_, times_, values_);
    integrate();
  }

 private:
  // The row before a time, the time since that row, and the whole repeats before it.
  struct Place {
    size_t row;
    double since, repeats;
  };

  void integrate();
  [[nodiscard]] Place placeOf(double time) const;
  [[nodiscard]] double slopeAfter(size_t row) const;

  double mean_ = 0, amplitude_ = 0;
  double frequency_ = 0;  // Hz
  double phase_ = 0;      // turns
  bool repeats_ = false;
  std::vector<double> times_, values_, integrals_;
};

}  // namespace scree
