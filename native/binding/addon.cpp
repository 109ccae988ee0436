// The addon of the engine.

#include "binding/engine.hpp"
#include "step/instruction_sets.hpp"

namespace scree {
namespace {

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  Napi::Array instructionSets = Napi::Array::New(env);
  for (const Kernels* kernels : availableKernels())
    instructionSets.Set(instructionSets.Length(), kernels->name);
  exports.Set("instructionSets", instructionSets);
#if defined(__clang__)
  exports.Set("compiler", "clang " __clang_version__);
#else
  exports.Set("compiler", "gcc " __VERSION__);
#endif
  exports.Set("openMp", _OPENMP);
  exports.Set("Engine", defineEngine(env));
  return exports;
}

}  // namespace
}  // namespace scree

using scree::initialise;
NODE_API_MODULE(scree, initialise)
