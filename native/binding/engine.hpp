#pragma once

#include <napi.h>

namespace scree {

// The class `Engine` of src/engine/addon.ts. Each one runs a `Service` of its own.
Napi::Function defineEngine(Napi::Env env);

}  // namespace scree
