// The commands of shapes and structures. src/engine/shape-numbers.ts writes their numbers.

#include "binding/commands.hpp"
#include "math/archive.hpp"
#include "measure/measure.hpp"

namespace scree {
namespace {

template <class Described>
std::unique_ptr<Described> readDescribed(const Arguments& given) {
  auto described = std::make_unique<Described>();
  Reader reader(given.get<Reals>("numbers"));
  reader(*described);
  reader.finish();
  described->complete();
  return described;
}

// Without numbers, no grain has that shape any more.
void setShape(Scene& scene, const Arguments& given) {
  const size_t index = whole(given, "index");
  scene.shapes.resize(std::max(scene.shapes.size(), index + 1));
  scene.shapes[index] = given.values.contains("numbers") ? readDescribed<GrainShape>(given) : nullptr;
  scene.hasFlats = scene.hasFlats || (scene.shapes[index] && !scene.shapes[index]->onlySpheres);
}

// `cell`, `stress` and `corners` of each intact cell of one structure that this rank counts.
Report readCells(Subdomain& subdomain, const Structure* structure) {
  Buffer<uint32_t> cells;
  Buffer<double> stresses, corners;
  const int threads = subdomain.prepare();
  for (int thread = 0; thread < threads; ++thread) {
    subdomain.neighbours.grains.webs.inspect(
        subdomain.scene, thread,
        [&](const Webs::Link& link, const CellResponse& response, const auto& nodes) {
          if (link.structure != structure || !link.counts()) return;
          cells.push(link.cell);
          stresses.push(response.stress);
          const Vector& origin = subdomain.scene.bodies.place[link.bodies[0]].position;
          for (int node = 0; node < structure->cellSize(); ++node)
            writeVector(corners.extend(3), origin + nodes[node].position);
        });
  }
  Report report = reportOf("cell", std::move(cells));
  report["stress"] = std::move(stresses);
  report["corners"] = std::move(corners);
  return report;
}

}  // namespace

std::optional<Report> runGrainCommand(Subdomain& subdomain, const std::string& name, const Arguments& given) {
  Scene& scene = subdomain.scene;
  if (name == "cells") return readCells(subdomain, scene.structures.at(whole(given, "index")).get());
  if (name == "setPressure") {
    scene.structures.at(whole(given, "index"))->pressure = number(given, "pressure");
    return Report{};
  }
  if (name == "setShape") {
    setShape(scene, given);
  } else if (name == "addStructure") {
    scene.structures.push_back(readDescribed<Structure>(given));
  } else {
    return std::nullopt;
  }
  subdomain.neighbours.invalidate();
  return Report{};
}

}  // namespace scree
