// The addon of the pore space. It is apart from the engine's because it needs CGAL and CHOLMOD.

#include "binding/engine.hpp"

namespace {

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("Engine", scree::defineEngine(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(pores, initialise)
