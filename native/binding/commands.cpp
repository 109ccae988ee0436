#include "binding/commands.hpp"

#include "math/archive.hpp"
#include "measure/measure.hpp"
#include "step/edits.hpp"
#include "step/instruction_sets.hpp"

namespace scree {
namespace {

Setup setupFrom(const Arguments& given) {
  static const std::map<std::string, LawKind> laws{{"cundallStrack", LawKind::cundallStrack},
                                                   {"springDashpot", LawKind::springDashpot},
                                                   {"hertzMindlin", LawKind::hertzMindlin}};
  for (const Kernels* kernels : availableKernels()) {
    if (word(given, "instructionSet") != kernels->name) continue;
    return {.kernels = kernels,
            .law = laws.at(word(given, "law")),
            .tension = flag(given, "tension"),
            .ledger = flag(given, "ledger"),
            .threads = std::max(1, static_cast<int>(number(given, "threads"))),
            .threadShare = whole(given, "threadShare"),
            .margin = number(given, "margin"),
            .drag = number(given, "drag")};
  }
  throw std::invalid_argument("this processor lacks that instruction set");
}

void setMaterials(Subdomain& subdomain, const Arguments& given) {
  const auto density = given.get<Reals>("density"), parameters = given.get<Reals>("parameters");
  Materials& materials = subdomain.scene.materials;
  const auto tables = given.find<Reals>("tables").value_or(Reals{}),
             liquid = given.get<Reals>("liquidContent");
  const Composition composition = compositionFrom(subdomain.scene, given);
  const size_t stride = composition.stageCount > 0 ? composition.parameterStride : plainParameterStride;
  if (parameters.size() != density.size() * density.size() * stride || liquid.size() != density.size() ||
      density.size() < materials.count) {
    throw std::invalid_argument("the table of materials has the wrong size");
  }
  if (flag(given, "rolling") != materials.rolling || composition.stageCount > 0)
    subdomain.neighbours.invalidate();
  materials = {density.size(),
               {density.begin(), density.end()},
               {parameters.begin(), parameters.end()},
               flag(given, "rolling"),
               std::vector<ThermalMaterial>(density.size()),
               {},
               composition,
               {tables.begin(), tables.end()},
               {liquid.begin(), liquid.end()}};
  materials.composition.tables = materials.tables.data();
  // The laws may have changed.
  if (materials.isComposed()) setForceRanges(subdomain, 0);
  Reader thermal(given.get<Reals>("thermal"));
  for (ThermalMaterial& material : materials.thermal) thermal(material);
}

void addWall(Subdomain& subdomain, const Arguments& given) {
  Wall wall;
  const std::string kind = word(given, "kind");
  if (kind == "plane") {
    wall.surface = makePlane(vector(given, "point"), vector(given, "normal"));
    wall.repeats = false;
  } else if (kind == "cylinder") {
    wall.surface = makeCylinder(vector(given, "from"), vector(given, "to"), number(given, "radius"),
                                flag(given, "capFrom"), flag(given, "capTo"));
  } else {
    wall.surface = makeMesh(given.get<Reals>("vertices"), given.get<Wholes>("triangles"));
  }
  wall.material = whole(given, "material");
  if (wall.material >= subdomain.scene.materials.count)
    throw std::invalid_argument("there is no such material");
  wall.featureCosine = number(given, "featureCosine");
  subdomain.scene.walls.push_back(std::move(wall));
  subdomain.neighbours.invalidate();
}

void setWallMotion(Subdomain& subdomain, const Arguments& given) {
  std::vector<Stroke> strokes = Stroke::listFrom(given.get<Reals>("strokes"));
  Reader drives(given.get<Reals>("drives"));
  for (Stroke& stroke : strokes) drives(stroke.drive);
  drives.finish();
  Wall& wall = subdomain.scene.walls.at(whole(given, "wall"));
  if (wall.flex) throw std::invalid_argument("a wall that a solver has moved cannot be given a motion");
  // The lists watch only the walls that moved when they were built.
  if (!wall.moves() && !strokes.empty()) subdomain.neighbours.invalidate();
  wall.setMotion(std::move(strokes), vector(given, "belt"), subdomain.scene.clock.time());
}

void removeWall(Subdomain& subdomain, const Arguments& given) {
  Wall& wall = subdomain.scene.walls.at(whole(given, "wall"));
  wall.surface.reset();
  wall.flex.reset();
  subdomain.neighbours.invalidate();
}

void addSpheresFrom(Subdomain& subdomain, const Arguments& given) {
  addSpheres(subdomain, {.firstId = whole(given, "firstId"),
                         .material = whole(given, "material"),
                         .position = given.get<Reals>("position"),
                         .radius = given.get<Reals>("radius"),
                         .velocity = given.find<Reals>("velocity").value_or(Reals{}),
                         .spin = given.find<Reals>("angularVelocity").value_or(Reals{}),
                         .orientation = given.find<Reals>("orientation").value_or(Reals{}),
                         .blocked = given.find<Wholes>("blocked").value_or(Wholes{}),
                         .shape = given.find<Wholes>("shape").value_or(Wholes{}),
                         .structure = static_cast<unsigned>(given.find<double>("structure").value_or(0)),
                         .mass = given.find<Reals>("mass").value_or(Reals{}),
                         .fullRadius = given.find<Reals>("fullRadius").value_or(Reals{}),
                         .growingSteps = given.find<double>("growingSteps").value_or(1)});
}

void changeSpheresFrom(Subdomain& subdomain, const Arguments& given) {
  changeSpheres(
      subdomain, given.get<Wholes>("ids"),
      {.velocity = optionalVector(given, "velocity"),
       .spin = optionalVector(given, "angularVelocity"),
       .force = optionalVector(given, "force"),
       .torque = optionalVector(given, "torque"),
       .blocked = given.values.contains("blocked") ? std::optional(whole(given, "blocked")) : std::nullopt});
}

void setConditions(Subdomain& subdomain, const Arguments& given) {
  Scene& scene = subdomain.scene;
  scene.gravity = optionalVector(given, "gravity").value_or(scene.gravity);
  scene.damping = given.find<double>("damping").value_or(scene.damping);
  scene.clock.timeStep = given.find<double>("timeStep").value_or(scene.clock.timeStep);
}

void setLoading(Subdomain& subdomain, const Arguments& given) {
  Loading loading;
  Reader reader(given.get<Reals>("loading"));
  reader(loading);
  reader.finish();
  subdomain.scene.deformation.setLoading(loading, subdomain.scene.clock.time());
}

void setFaces(Subdomain& subdomain, const Arguments& given) {
  Faces faces{};
  Reader(given.get<Reals>("faces"))(faces);
  subdomain.scene.deformation.setFaces(faces);
}

Report advance(Subdomain& subdomain, const Arguments& given) {
  subdomain.advance(static_cast<uint64_t>(number(given, "steps")));
  const Clock& clock = subdomain.scene.clock;
  const Breach breach = subdomain.takeBreach();
  Report report;
  report["clock"] = numbers({static_cast<double>(clock.step()), clock.time()});
  report["cell"] = numbers(subdomain.scene.cell.edges);
  report["lost"] = numbers({static_cast<double>(subdomain.lostId()), subdomain.isLostTooLarge() ? 1.0 : 0.0});
  report["breach"] = numbers({static_cast<double>(breach.sphereId), static_cast<double>(breach.wall)});
  return report;
}

const std::map<std::string, void (*)(Subdomain&, const Arguments&)>& edits() {
  static const std::map<std::string, void (*)(Subdomain&, const Arguments&)> table{
      {"setMaterials", setMaterials},
      {"setConditions", setConditions},
      {"setLoading", setLoading},
      {"setFaces", setFaces},
      {"resetStrain",
       [](Subdomain& subdomain, const Arguments&) { subdomain.scene.deformation.strain = {}; }},
      {"addWall", addWall},
      {"skipWall", [](Subdomain& subdomain, const Arguments&) { subdomain.scene.walls.emplace_back(); }},
      {"setWallMotion", setWallMotion},
      {"removeWall", removeWall},
      {"addSpheres", addSpheresFrom},
      {"changeSpheres", changeSpheresFrom},
      {"removeSpheres", [](Subdomain& subdomain,
                           const Arguments& given) { removeSpheres(subdomain, given.get<Wholes>("ids")); }},
  };
  return table;
}

// `subdomain` is empty until the command "create".
Report runCommand(std::unique_ptr<Subdomain>& subdomain, const std::string& name,
                  const Arguments& arguments) {
  if (name == "create") {
    subdomain = std::make_unique<Subdomain>(setupFrom(arguments), Cell::of(matrix(arguments, "edges")));
    return {};
  }
  if (auto report = runPackCommand(subdomain.get(), name, arguments)) return std::move(*report);
  if (auto report = runLawCommand(subdomain.get(), name, arguments)) return std::move(*report);
  if (!subdomain) throw std::logic_error("the subdomain does not exist");
  if (const auto edit = edits().find(name); edit != edits().end()) {
    edit->second(*subdomain, arguments);
    return {};
  }
  if (name == "advance") return advance(*subdomain, arguments);
  if (name == "totals") return measureTotals(*subdomain);
  if (name == "walls") return measureWalls(*subdomain);
  if (name == "profile") {
    return measureProfile(*subdomain, {static_cast<int>(whole(arguments, "axis")), number(arguments, "from"),
                                       number(arguments, "to"), static_cast<int>(whole(arguments, "count"))});
  }
  if (name == "sizes") return measureSizes(*subdomain, arguments.get<Reals>("diameters"));
  if (name == "spheres") return readSpheres(*subdomain, arguments.get<Names>("fields"));
  if (name == "contacts")
    return readContacts(*subdomain, arguments.get<Names>("fields"), flag(arguments, "singlePrecision"));
  if (name == "smallestRadii") return smallestRadii(*subdomain);
  if (name == "packingLimit") {
    return packingLimit(*subdomain, whole(arguments, "material"), number(arguments, "radius"),
                        whole(arguments, "partner"), flag(arguments, "wall"));
  }
  if (name == "inspect") return inspect(*subdomain);
  if (auto report = runRankCommand(*subdomain, name, arguments)) return std::move(*report);
  if (auto report = runCouplingCommand(subdomain->scene, name, arguments)) return std::move(*report);
  if (auto report = runGrainCommand(*subdomain, name, arguments)) return std::move(*report);
  if (auto report = runSolidCommand(*subdomain, name, arguments)) return std::move(*report);
  if (name == "hash") return hashState(*subdomain);
  throw std::invalid_argument("there is no command " + name);
}

class SubdomainService final : public Service {
 public:
  Report run(const std::string& name, const Arguments& given) override {
    if (auto report = subdomain_ ? runHeatCommand(*subdomain_, conduction_, name, given) : std::nullopt)
      return std::move(*report);
    if (auto report = subdomain_ ? runFluidCommand(*subdomain_, fluid_, name, given) : std::nullopt)
      return std::move(*report);
    return runCommand(subdomain_, name, given);
  }

 private:
  std::unique_ptr<Subdomain> subdomain_;
  std::shared_ptr<HeatSession> conduction_;
  std::shared_ptr<FluidSession> fluid_;
};

}  // namespace

std::unique_ptr<Service> makeService() { return std::make_unique<SubdomainService>(); }

}  // namespace scree
