// The commands for regions and packing. They are typed in src/pack/commands.ts.

#include "binding/commands.hpp"
#include "pack/scatter.hpp"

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

Tiling uprightTiling(const Arguments& given) { return Tiling(Cell{vector(given, "period")}); }

}  // namespace

std::optional<Report> runPackCommand(Subdomain* /*subdomain*/, const std::string& name,
                                     const Arguments& given) {
  if (name == "keepRegion") {
    keepRegion(given);
    return Report{};
  }
  if (name == "spheresInside") return spheresInside(given);
  if (name == "cloud") return scatterSpheres(given, uprightTiling(given), {});
  if (name == "regionVolume") {
    Report report;
    report["volume"] = numbers({Site(regionOf(given), uprightTiling(given)).volume()});
    return report;
  }
  return std::nullopt;
}

}  // namespace scree
