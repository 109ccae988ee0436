#pragma once

#include <vector>

#include "step/subdomain.hpp"

namespace scree {

// The number of contacts of each own sphere, and the stress that they put in it, from the blocks of a look
// ahead.
class SphereContacts {
 public:
  SphereContacts(Subdomain& subdomain, bool withStress);

  void add(const Block& block, int thread);

  [[nodiscard]] uint32_t count(size_t body) const { return counts_[body]; }

  // The mean stress in the sphere times its volume, tension positive (N m). Over all spheres, these add
  // up to the Love-Weber sum.
  [[nodiscard]] const Matrix& moment(size_t body) const { return moments_[body]; }

 private:
  void addTo(uint32_t body, const Matrix& term);

  const Subdomain& subdomain_;
  std::vector<uint32_t> counts_;
  std::vector<Matrix> moments_;
};

}  // namespace scree
