#include "step/kernels.hpp"
#include "step/part_table.hpp"

const scree::PartKernels& scree::avx2Parts() { return partTable; }
