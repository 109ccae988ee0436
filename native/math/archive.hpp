#pragma once

// State as a flat list of numbers. A type lists its fields once, in `template <class A> void archive(A&)`,
// and that list serves edits, saving and restoring.

#include <cmath>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "math/matrix.hpp"

namespace scree {

template <class Derived>
class Archive {
 public:
  template <class... Fields>
  void operator()(Fields&... fields) {
    (field(fields), ...);
  }

 private:
  template <class Field>
  void field(Field& value) {
    auto& self = static_cast<Derived&>(*this);
    if constexpr (std::is_same_v<Field, double>) {
      self.number(value);
    } else if constexpr (std::is_arithmetic_v<Field> || std::is_enum_v<Field>) {
      auto number = static_cast<double>(static_cast<int>(value));
      self.number(number);
      if (!(std::abs(number) < 0x1p31)) throw std::invalid_argument("a saved count is faulty");
      value = static_cast<Field>(static_cast<int>(number));
    } else if constexpr (std::is_same_v<Field, Vector> || std::is_same_v<Field, Matrix>) {
      (*this)(value.x, value.y, value.z);
    } else if constexpr (requires { value.begin(); }) {
      if constexpr (requires { value.resize(0); }) {
        auto size = static_cast<int>(value.size());
        field(size);
        self.expect(size);
        value.resize(size);
      }
      for (auto& entry : value) field(entry);
    } else {
      value.archive(self);
    }
  }
};

class Writer : public Archive<Writer> {
 public:
  std::vector<double> numbers;

  void number(double value) { numbers.push_back(value); }
  void expect(int /*count*/) const {}
};

class Reader : public Archive<Reader> {
 public:
  explicit Reader(std::span<const double> numbers) : left_(numbers) {}

  void number(double& value) {
    expect(1);
    value = left_[0];
    left_ = left_.subspan(1);
  }

  void expect(int count) const {
    if (count < 0 || static_cast<size_t>(count) > left_.size())
      throw std::invalid_argument("a saved list of numbers is too short");
  }

  void finish() const {
    if (!left_.empty()) throw std::invalid_argument("a saved list of numbers is too long");
  }

 private:
  std::span<const double> left_;
};

}  // namespace scree
