// The commands that move state between ranks, or into and out of a checkpoint.

#include "binding/commands.hpp"
#include "math/archive.hpp"
#include "ranks/exchange.hpp"
#include "ranks/stepping.hpp"

namespace scree {
namespace {

ParcelView parcelFrom(const Arguments& given) {
  ParcelView parcel;
  for (const auto& [name, value] : given.values) {
    if (const auto* reals = std::get_if<Reals>(&value)) parcel[name] = *reals;
    if (const auto* wholes = std::get_if<Wholes>(&value)) parcel[name] = *wholes;
  }
  return parcel;
}

// The states from each neighbour are named by its number. One that has stopped sends none.
void updateGhosts(Subdomain& subdomain, const Arguments& given) {
  const Stopwatch stopwatch;
  const Halo& halo = subdomain.neighbours.halo;
  for (size_t neighbour = 0; neighbour < halo.imports.size(); ++neighbour) {
    const Reals states = given.find<Reals>(std::to_string(neighbour)).value_or(Reals{});
    if (!states.empty()) halo.unpack(subdomain.scene.bodies, neighbour, states);
  }
  subdomain.ghostSeconds += stopwatch.seconds();
}

Report finishSteps(Subdomain& subdomain, const Arguments& given) {
  updateGhosts(subdomain, given);
  const Burst burst = stepWithNeighbours(subdomain, whole(given, "steps"));
  const Stopwatch stopwatch;
  const bool lost = subdomain.lostId() != noBody;
  const Halo& halo = subdomain.neighbours.halo;
  for (size_t neighbour = 0; neighbour < halo.exports.size() && !lost; ++neighbour) {
    // The caller lends the room, since fresh memory costs more than the packing.
    const auto room = given.find<Reals>("out" + std::to_string(neighbour));
    if (room) halo.pack(subdomain.scene.bodies, neighbour, {const_cast<double*>(room->data()), room->size()});
  }
  subdomain.ghostSeconds += stopwatch.seconds();
  const auto [lower, upper] = burst.velocities;
  Report report;
  report["steps"] = numbers({static_cast<double>(burst.steps)});
  report["pace"] =
      numbers({-lower.x, -lower.y, -lower.z, upper.x, upper.y, upper.z, burst.wallPace, burst.squeeze,
               lost ? 1.0 : 0.0, subdomain.interiorSeconds + subdomain.ghostSeconds});
  return report;
}

// With a name for each neighbour; reports whether all could be opened.
Report openChannels(Halo& halo, const Names& names, bool incoming) {
  auto& channels = incoming ? halo.inboxes : halo.outboxes;
  bool allOpen = true;
  for (const std::string& name : names) {
    const size_t ghosts = (incoming ? halo.imports : halo.exports).at(channels.size()).size();
    allOpen = channels.emplace_back(std::make_unique<Channel>(name, halo.stateSize() * ghosts, incoming))
                  ->isOpen() &&
              allOpen;
  }
  Report report;
  report["open"] = numbers({allOpen ? 1.0 : 0.0});
  return report;
}

Report describeWork(const Subdomain& subdomain) {
  const Neighbours& neighbours = subdomain.neighbours;
  double ghosts = 0;
  for (const auto& imported : neighbours.halo.imports) ghosts += static_cast<double>(imported.size());
  Report report;
  report["counts"] =
      numbers({static_cast<double>(subdomain.scene.bodies.countOwn()), ghosts,
               static_cast<double>(neighbours.threads()), static_cast<double>(neighbours.builds())});
  report["seconds"] =
      numbers({neighbours.secondsBuilding(), subdomain.interiorSeconds, subdomain.ghostSeconds,
               subdomain.steppingBuildSeconds + subdomain.interiorSeconds + subdomain.ghostSeconds});
  return report;
}

// A checkpoint of format 1 has none of this.
template <class Archive>
void archiveLoading(Scene& scene, Archive& fields) {
  fields(scene.cell.edges, scene.flow, scene.deformation);
  for (Wall& wall : scene.walls) fields(wall);
}

Report saveShared(Scene& scene) {
  Writer loading;
  archiveLoading(scene, loading);
  std::vector<double> motions;
  for (const Wall& wall : scene.walls) wall.save(motions);
  Report report;
  report["clock"] = numbers(scene.clock.save());
  report["wallMotions"] = numbers(motions);
  report["loading"] = numbers(loading.numbers);
  for (size_t wall = 0; wall < scene.walls.size(); ++wall) {
    if (!scene.walls[wall].flex) continue;
    Writer nodes;
    nodes(*scene.walls[wall].flex);
    report["flex" + std::to_string(wall)] = numbers(nodes.numbers);
  }
  return report;
}

void restoreShared(Subdomain& subdomain, const Arguments& given) {
  subdomain.scene.clock.restore(given.get<Reals>("clock"));
  auto motions = given.get<Reals>("wallMotions");
  for (Wall& wall : subdomain.scene.walls) motions = wall.restore(motions);
  if (!motions.empty()) throw std::invalid_argument("there are more saved motions than walls");
  if (const auto saved = given.find<Reals>("loading")) {
    Reader loading(*saved);
    archiveLoading(subdomain.scene, loading);
    loading.finish();
    subdomain.scene.cell = Cell::of(subdomain.scene.cell.edges);
  }
  for (size_t index = 0; index < subdomain.scene.walls.size(); ++index) {
    const auto saved = given.find<Reals>("flex" + std::to_string(index));
    if (!saved) continue;
    Wall& wall = subdomain.scene.walls[index];
    if (!wall.surface || !wall.surface->movableFacets())
      throw std::invalid_argument("a wall with saved nodes is no mesh");
    Reader nodes(*saved);
    wall.flex = std::make_unique<Flex>();
    nodes(*wall.flex);
    nodes.finish();
    wall.flex->restore(*wall.surface->movableFacets());
  }
  subdomain.neighbours.invalidate();
}

std::vector<ExactSum> sumsFrom(Reals digits) {
  constexpr size_t stride = ExactSum::digitCount + 1;
  if (digits.size() % stride != 0) throw std::invalid_argument("the digits of some sums are faulty");
  std::vector<ExactSum> sums;
  for (size_t at = 0; at < digits.size(); at += stride) sums.push_back(ExactSum::from(&digits[at]));
  return sums;
}

void addLedger(Subdomain& subdomain, Reals digits) {
  const std::vector<ExactSum> terms = sumsFrom(digits);
  if (terms.size() != Ledger::termCount) throw std::invalid_argument("the saved ledger is faulty");
  Ledger ledger;
  std::copy(terms.begin(), terms.end(), ledger.terms.begin());
  subdomain.addToLedger(ledger);
}

}  // namespace

std::optional<Report> runRankCommand(Subdomain& subdomain, const std::string& name, const Arguments& given) {
  if (name == "finishSteps") return finishSteps(subdomain, given);
  if (name == "openChannels")
    return openChannels(subdomain.neighbours.halo, given.get<Names>("names"), flag(given, "incoming"));
  if (name == "work") return describeWork(subdomain);
  if (name == "sample") return sampleSpheres(subdomain, whole(given, "count"));
  if (name == "emigrate") return emigrate(subdomain, given.get<Reals>("cuts"), whole(given, "rank"));
  if (name == "describeOwn") return describeOwn(subdomain);
  if (name == "chooseGhosts") {
    return chooseGhosts(subdomain, given.get<Reals>("regions"), given.get<Wholes>("regionEnds"),
                        number(given, "skin"), number(given, "held"));
  }
  if (name == "keepNeededGhosts") return keepNeededGhosts(subdomain);
  if (name == "copyParcel") return copyParcel(subdomain, whole(given, "first"), whole(given, "count"));
  if (name == "sensors") return reportOf("digits", digitsOf(subdomain.sensors.collect(subdomain.scene)));
  if (name == "steering") {
    const Scene& scene = subdomain.scene;
    return reportOf("schedule", numbers({static_cast<double>(Sensors::interval(scene)),
                                         static_cast<double>(scene.clock.step())}));
  }
  if (name == "saveShared") return saveShared(subdomain.scene);

  if (name == "beginStep") {
    subdomain.beginStep();
  } else if (name == "updateGhosts") {
    updateGhosts(subdomain, given);
    if (!readChannels(subdomain)) throw std::logic_error("a neighbour has not made the last step");
  } else if (name == "closeChannels") {
    subdomain.neighbours.halo.inboxes.clear();
    subdomain.neighbours.halo.outboxes.clear();
  } else if (name == "addParcel") {
    unpackParcel(subdomain, parcelFrom(given), false);
  } else if (name == "addGhosts") {
    addGhosts(subdomain, parcelFrom(given));
  } else if (name == "trimExports") {
    trimExports(subdomain, whole(given, "neighbour"), given.get<Wholes>("rows"));
  } else if (name == "restoreShared") {
    restoreShared(subdomain, given);
  } else if (name == "steer") {
    subdomain.steer(sumsFrom(given.get<Reals>("digits")));
  } else if (name == "addLedger") {
    addLedger(subdomain, given.get<Reals>("digits"));
  } else {
    return std::nullopt;
  }
  return Report{};
}

}  // namespace scree
