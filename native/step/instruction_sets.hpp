#pragma once

#include <vector>

#include "step/kernels.hpp"

namespace scree {

// The kernels that this processor can run, the widest last.
inline std::vector<const Kernels*> availableKernels() {
  std::vector<const Kernels*> available{&baselineKernels()};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) available.push_back(&avx2Kernels());
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    available.push_back(&avx512Kernels());
  }
#endif
  return available;
}

}  // namespace scree
