#include "step/kernel_table.hpp"

const scree::Kernels& scree::baselineKernels() {
  static constexpr Kernels table = kernelTable("baseline", baselineParts);
  return table;
}
