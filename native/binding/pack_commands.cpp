// The commands for regions and packing. They are typed in src/pack/commands.ts.

#include "binding/commands.hpp"
#include "pack/scatter.hpp"
#include "regions/contents.hpp"

namespace scree {
namespace {

// The regions that an engine has been given, by slot. An engine is one thread.
thread_local std::map<unsigned, Region> regions;

void keepRegion(const Arguments& given) {
  regions.insert_or_assign(whole(given, "slot"), Region({given.get<Names>("kinds"),
                                                         given.get<Reals>("numbers"),
                                                         given.get<Reals>("vertices"),
                                                         given.get<Wholes>("triangles"),
                                                         {vector(given, "lower"), vector(given, "upper")}}));
}

const Region& regionOf(const Arguments& given) { return regions.at(whole(given, "slot")); }

Report spheresInside(const Arguments& given) {
  const auto position = given.get<Reals>("position"), radius = given.get<Reals>("radius");
  if (position.size() != 3 * radius.size())
    throw std::invalid_argument("the columns of the spheres do not agree");
  Survey survey(regionOf(given));
  Buffer<uint32_t> rows;
  for (size_t row = 0; row < radius.size(); ++row) {
    if (survey.holds(vectorAt(&position[3 * row]), radius[row])) rows.push(static_cast<uint32_t>(row));
  }
  Report report;
  report["rows"] = std::move(rows);
  return report;
}

Report scatterSpheres(const Arguments& given, const Tiling& tiling, std::span<const Wall> walls) {
  Random random(whole(given, "seed"), whole(given, "stream"), static_cast<uint64_t>(number(given, "drawn")));
  const std::vector<Vector> centres = scatter(regionOf(given), tiling, given.get<Reals>("radius"),
                                              {given.find<Reals>("obstacles").value_or(Reals{}), walls},
                                              {number(given, "tries"), number(given, "refill")}, random);
  Buffer<double> position;
  for (const Vector& centre : centres) writeVector(position.extend(3), centre);
  Report report;
  report["position"] = std::move(position);
  report["drawn"] = numbers({static_cast<double>(random.drawn)});
  return report;
}

Tiling tilingOf(const Arguments& given) {
  const auto edges = given.get<Reals>("edges");
  if (edges.size() != 9) throw std::invalid_argument("a cell has three edges");
  return Tiling(Cell::of(matrixAt(edges.data())));
}

std::optional<Report> runSceneCommand(Scene& scene, const std::string& name, const Arguments& given) {
  if (name == "measureRegion") return measureRegion(scene, regionOf(given), number(given, "volume"));
  if (name == "spheresIn") return spheresIn(scene, regionOf(given), flag(given, "outside"));
  if (name == "spheresTouching") return spheresTouching(scene, regionOf(given));
  if (name == "findLeaper") return findLeaper(scene, regionOf(given), number(given, "interval"));
  if (name != "placeSpheres") return std::nullopt;
  for (Wall& wall : scene.walls) wall.moveTo(scene.clock.time(), scene.clock.lastStep());
  return scatterSpheres(given, Tiling(scene.cell), scene.walls);
}

}  // namespace

std::optional<Report> runPackCommand(Subdomain* subdomain, const std::string& name, const Arguments& given) {
  if (name == "keepRegion") {
    keepRegion(given);
    return Report{};
  }
  if (name == "spheresInside") return spheresInside(given);
  if (name == "cloud") return scatterSpheres(given, tilingOf(given), {});
  if (name == "regionVolume") {
    Report report;
    report["volume"] = numbers({Site(regionOf(given), tilingOf(given)).volume()});
    return report;
  }
  return subdomain ? runSceneCommand(subdomain->scene, name, given) : std::nullopt;
}

}  // namespace scree
