// The commands of composed laws and bonds. src/bonds/ calls them.

#include <dlfcn.h>

#include <mutex>

#include "binding/commands.hpp"
#include "bonds/bonding.hpp"

namespace scree {
namespace {

// A library stays loaded, since kernels of any subdomain may point into it.
PartKernel loadOwnPart(const std::string& path) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  const void* kernel = library ? dlsym(library, "screePart") : nullptr;
  // NOLINTNEXTLINE(concurrency-mt-unsafe): the lock is held
  if (!kernel) throw std::runtime_error(std::string("a part of the law cannot be loaded: ") + dlerror());
  return *static_cast<const PartKernel*>(kernel);
}

// A name with a slash is the path of a user's own part.
PartKernel findPart(const Kernels& kernels, const std::string& name) {
  if (name.find('/') != std::string::npos) return loadOwnPart(name);
  const PartKernels& table = kernels.parts();
  for (const PartKernel& part : std::span(table.parts, table.count)) {
    if (name == part.name) return part;
  }
  throw std::invalid_argument("there is no part " + name);
}

Bonding bondingFrom(const Arguments& given) {
  return {flag(given, "relaxed"), number(given, "weibullModulus"), whole(given, "seed")};
}

void setJoints(Subdomain& subdomain, const Arguments& given) {
  Scene& scene = subdomain.scene;
  scene.joints.cell = Cell::of(matrix(given, "edges"));
  scene.joints.triangles =
      std::make_unique<TriangleTree>(given.get<Reals>("vertices"), given.get<Wholes>("triangles"));
  scene.materials.composition.edition = number(given, "edition");
  Bodies& bodies = scene.bodies;
  bodies.provide(bodies.origin);
  for (size_t body = 0; body < bodies.size(); ++body) bodies.origin[body] = {bodies.place[body].position, 1};
}

// Gathers the threads' logs into the subdomain's.
std::vector<Crack>& crackLog(Subdomain& subdomain) {
  for (int thread = 0; thread < subdomain.workspaceCount(); ++thread) {
    std::vector<Crack>& fresh = subdomain.workspace(thread).cracks;
    subdomain.cracks.insert(subdomain.cracks.end(), fresh.begin(), fresh.end());
    fresh.clear();
  }
  return subdomain.cracks;
}

constexpr size_t crackSize = sizeof(Crack) / sizeof(double);

}  // namespace

Composition compositionFrom(const Scene& scene, const Arguments& given) {
  Composition law;
  law.edition = scene.materials.composition.edition;
  const auto names = given.find<Names>("parts");
  if (!names) return law;
  // For each part: its scope, its bit, and the offset and count of its parameters and of its history.
  const auto layout = given.get<Wholes>("layout");
  law.stageCount = static_cast<int>(names->size());
  law.parameterStride = static_cast<int>(whole(given, "parameterStride"));
  law.historyStride = static_cast<int>(whole(given, "historyStride"));
  law.frameOffset = static_cast<int>(whole(given, "frameOffset"));
  law.ledgerOffset = scene.ledgerOffset();
  law.ledgerSize = scene.setup.ledger ? 4 * ledgerRows : 0;
  law.reach = number(given, "reach");
  law.wallReach = number(given, "wallReach");
  law.mostSwelling = number(given, "mostSwelling");
  law.coated = flag(given, "coated");
  bool fits = law.stageCount <= Composition::mostStages && layout.size() == 6 * names->size() &&
              std::max(law.parameterStride, law.historyStride) <= Composition::mostNumbers &&
              law.frameOffset >= law.ledgerOffset + law.ledgerSize &&
              law.frameOffset + frameSize <= law.historyStride;
  for (int index = 0; index < law.stageCount && fits; ++index) {
    const auto entry = [&](int which) { return static_cast<int>(layout[6 * index + which]); };
    const PartKernel kernel = findPart(*scene.setup.kernels, (*names)[index]);
    law.stages[index] = {kernel, static_cast<Scope>(entry(0)), entry(1), entry(2), entry(4)};
    fits = kernel.parameters == entry(3) && entry(2) + entry(3) <= law.parameterStride &&
           kernel.history == entry(5) && entry(4) + entry(5) <= law.historyStride;
  }
  if (!fits) throw std::invalid_argument("the parts of the laws do not fit their layout");
  return law;
}

std::optional<Report> runLawCommand(Subdomain* subdomain, const std::string& name, const Arguments& given) {
  if (name == "describePart")
    return reportOf("history", numbers({1.0 * loadOwnPart(word(given, "path")).history}));
  if (!subdomain) return std::nullopt;
  if (name == "findBondable") return findBondable(*subdomain, number(given, "within"));
  if (name == "describeSpheres") return describeSpheres(*subdomain, given.get<Wholes>("ids"));
  if (name == "measurePairs") return measurePairs(subdomain->scene.cell, given.get<Reals>("rows"));
  if (name == "bondPairs" || name == "bondWalls") {
    const size_t made =
        name == "bondPairs"
            ? bondPairs(*subdomain, given.get<Wholes>("pairs"), given.get<Reals>("gaps"), bondingFrom(given))
            : bondWalls(*subdomain, given.get<Wholes>("walls"), number(given, "within"), bondingFrom(given));
    return reportOf("made", numbers({static_cast<double>(made)}));
  }
  if (name == "cracks") {
    const std::vector<Crack>& log = crackLog(*subdomain);
    const size_t rows = flag(given, "onlyCount") ? 0 : log.size();
    Report report =
        reportOf("rows", numbers({reinterpret_cast<const double*>(log.data()), rows * crackSize}));
    report["count"] = numbers({static_cast<double>(log.size())});
    return report;
  }

  if (name == "addCracks") {
    const auto rows = given.get<Reals>("rows");
    if (rows.size() % crackSize != 0) throw std::invalid_argument("the saved cracks are faulty");
    subdomain->cracks.resize(rows.size() / crackSize);
    std::copy(rows.begin(), rows.end(), reinterpret_cast<double*>(subdomain->cracks.data()));
  } else if (name == "setBondingReach") {
    subdomain->scene.bondingReach = number(given, "reach");
    subdomain->neighbours.invalidate();
  } else if (name == "setJoints") {
    setJoints(*subdomain, given);
  } else {
    return std::nullopt;
  }
  return Report{};
}

}  // namespace scree
