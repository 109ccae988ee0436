#include "math/signal.hpp"

#include <algorithm>
#include <stdexcept>

#include "math/rotation.hpp"

namespace scree {

void Signal::integrate() {
  if (times_.size() != values_.size() || times_.size() == 1)
    throw std::invalid_argument("a table of values in time is faulty");
  integrals_.assign(times_.size(), 0);
  for (size_t row = 1; row < times_.size(); ++row) {
    integrals_[row] =
        integrals_[row - 1] + (values_[row - 1] + values_[row]) / 2 * (times_[row] - times_[row - 1]);
  }
}

Signal::Place Signal::placeOf(double time) const {
  if (times_.empty()) throw std::invalid_argument("a table of values in time is empty");
  const double repeats = repeats_ && time > 0 ? std::floor(time / times_.back()) : 0;
  const double within = time - repeats * times_.back();
  const size_t row = std::upper_bound(times_.begin() + 1, times_.end(), within) - times_.begin() - 1;
  return {row, within - times_[row], repeats};
}

double Signal::slopeAfter(size_t row) const {
  return row + 1 < times_.size() ? (values_[row + 1] - values_[row]) / (times_[row + 1] - times_[row]) : 0;
}

double Signal::at(double time) const {
  if (times_.empty())
    return amplitude_ == 0 ? mean_ : mean_ + amplitude_ * sineCosine(frequency_ * time + phase_).sine;
  const Place place = placeOf(time);
  return values_[place.row] + slopeAfter(place.row) * place.since;
}

double Signal::slope(double time) const { return slopeAfter(placeOf(time).row); }

double Signal::integral(double time) const {
  const auto [row, since, repeats] = placeOf(time);
  return repeats * integrals_.back() + integrals_[row] + (values_[row] + slopeAfter(row) * since / 2) * since;
}

}  // namespace scree
