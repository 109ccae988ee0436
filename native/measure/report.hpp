#pragma once

// Results as named arrays, which the binding hands over without a copy.

#include <cstdint>
#include <initializer_list>
#include <map>
#include <span>
#include <string>
#include <variant>

#include "math/buffer.hpp"
#include "math/exact_sum.hpp"
#include "math/matrix.hpp"

namespace scree {

using Column = std::variant<Buffer<double>, Buffer<float>, Buffer<uint32_t>>;
using Report = std::map<std::string, Column>;

inline Report reportOf(const std::string& name, Column column) {
  Report report;
  report[name] = std::move(column);
  return report;
}

inline Buffer<double> numbers(std::span<const double> values) {
  Buffer<double> column;
  std::copy(values.begin(), values.end(), column.extend(values.size()));
  return column;
}

inline Buffer<double> numbers(std::initializer_list<double> values) {
  return numbers({values.begin(), values.size()});
}

// By columns.
inline Buffer<double> numbers(const Matrix& matrix) {
  Buffer<double> column;
  for (int axis = 0; axis < 3; ++axis) writeVector(column.extend(3), matrix[axis]);
  return column;
}

inline Buffer<double> digitsOf(std::span<const ExactSum> sums) {
  std::vector<double> digits;
  for (const ExactSum& sum : sums) sum.appendTo(digits);
  return numbers(digits);
}

}  // namespace scree
