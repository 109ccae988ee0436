#pragma once

// What TypeScript gives a command, as plain data, and what runs the commands.

#include <memory>
#include <optional>
#include <stdexcept>
#include <vector>

#include "measure/report.hpp"

namespace scree {

// Named arguments. Arrays stay in JavaScript's memory, which is kept alive during the call.
class Arguments {
 public:
  using Value =
      std::variant<double, std::vector<std::string>, std::span<const double>, std::span<const uint32_t>>;
  std::map<std::string, Value> values;

  // Both throw if the argument has another type; `get` also if it is missing.
  template <class T>
  [[nodiscard]] std::optional<T> find(const std::string& name) const {
    const auto found = values.find(name);
    if (found == values.end()) return std::nullopt;
    if (!std::holds_alternative<T>(found->second))
      throw std::invalid_argument("the argument " + name + " has the wrong type");
    return std::get<T>(found->second);
  }

  template <class T>
  [[nodiscard]] T get(const std::string& name) const {
    if (auto value = find<T>(name)) return *value;
    throw std::invalid_argument("the argument " + name + " is missing");
  }
};

using Reals = std::span<const double>;
using Wholes = std::span<const uint32_t>;
using Names = std::vector<std::string>;

inline double number(const Arguments& given, const std::string& name) { return given.get<double>(name); }
inline unsigned whole(const Arguments& given, const std::string& name) {
  return static_cast<unsigned>(number(given, name));
}
inline bool flag(const Arguments& given, const std::string& name) { return number(given, name) != 0; }
inline std::string word(const Arguments& given, const std::string& name) {
  return given.get<Names>(name).at(0);
}

inline Vector vector(const Arguments& given, const std::string& name) {
  const auto values = given.get<Reals>(name);
  if (values.size() != 3) throw std::invalid_argument("the argument " + name + " is not a vector");
  return vectorAt(values.data());
}

// By columns.
inline Matrix matrix(const Arguments& given, const std::string& name) {
  const auto values = given.get<Reals>(name);
  if (values.size() != 9) throw std::invalid_argument("the argument " + name + " is not a matrix");
  return matrixAt(values.data());
}

inline std::optional<Vector> optionalVector(const Arguments& given, const std::string& name) {
  return given.values.contains(name) ? std::optional(vector(given, name)) : std::nullopt;
}

// The state behind one engine. Its commands run in order, on one thread.
class Service {
 public:
  Service() = default;
  Service(const Service&) = delete;
  Service& operator=(const Service&) = delete;
  virtual ~Service() = default;

  virtual Report run(const std::string& name, const Arguments& given) = 0;
};

// Each addon defines it.
std::unique_ptr<Service> makeService();

}  // namespace scree
