#include "ranks/exchange.hpp"

#include <numeric>
#include <stdexcept>

#include "bonds/bonding.hpp"

namespace scree {
namespace {

constexpr size_t regionSize = 7;

// Cuts and regions are in these coordinates.
Vector alongCell(const Subdomain& subdomain, size_t body) {
  return subdomain.scene.cell.along(subdomain.scene.bodies.place[body].position);
}

uint32_t rankAt(const Vector& position, std::span<const double> cuts) {
  size_t low = 0, high = cuts.size() / 2;
  while (high - low > 1) {
    const size_t middle = (low + high) / 2;
    (position[static_cast<int>(cuts[2 * middle])] < cuts[2 * middle + 1] ? high : low) = middle;
  }
  return static_cast<uint32_t>(low);
}

// Whether a ball comes within `skin` of touching a sphere anywhere in one of the regions.
bool reaches(const Vector& centre, double radius, std::span<const double> regions, double skin,
             const Cell& cell) {
  for (; !regions.empty(); regions = regions.subspan(regionSize)) {
    Vector gap;
    for (int axis = 0; axis < 3; ++axis) {
      const double apart = std::abs(centre[axis] - regions[axis]);
      gap[axis] = std::max(std::min(apart, cell.period[axis] - apart) - regions[3 + axis], 0.0);
    }
    const double reach = radius + regions[6] + skin;
    // The normals of a skewed cell are not at right angles, so each gap bounds the distance only by itself.
    if (cell.skewed ? std::max({gap.x, gap.y, gap.z}) <= reach : dot(gap, gap) <= reach * reach) return true;
  }
  return false;
}

// Sends each contact history wherever one of its own ends is going.
class Emigration {
 public:
  Emigration(Subdomain& subdomain, std::span<const double> cuts, uint32_t rank)
      : subdomain_(subdomain), bodies_(subdomain.scene.bodies), rank_(rank) {
    destination_.resize(bodies_.size());
    row_.resize(bodies_.size());
    for (uint32_t body = 0; body < bodies_.size(); ++body) {
      destination_[body] = isOwn(bodies_.motion[body]) ? rankAt(alongCell(subdomain, body), cuts) : noBody;
      if (leaves(body)) row_[body] = parcelFor(destination_[body]).addSphere(body);
    }
  }

  Report pack() {
    movePairs();
    moveGrainContacts();
    subdomain_.neighbours.walls.forEachLive(
        [&](const WallContact& contact, const double* history, int stride) {
          if (leaves(contact.sphere))
            parcelFor(destination_[contact.sphere])
                .addWallContact(row_[contact.sphere], contact, history, stride);
        });
    Report report;
    for (auto& [rank, parcel] : parcels_) parcel.pack(bodies_, std::to_string(rank) + "/", report);
    for (uint32_t body = 0; body < bodies_.size(); ++body) {
      if (destination_[body] != rank_) bodies_.drop(body);
    }
    return report;
  }

 private:
  [[nodiscard]] uint32_t destinationOf(uint32_t body) const {
    return body == noBody ? noBody : destination_[body];
  }
  [[nodiscard]] bool leaves(uint32_t body) const {
    return destination_[body] != noBody && destination_[body] != rank_;
  }
  Parcel& parcelFor(uint32_t rank) {
    return parcels_.try_emplace(rank, subdomain_.scene.historyStride()).first->second;
  }

  void movePairs() {
    PairLists& lists = subdomain_.neighbours.pairs;
    HeldPairs staying;
    staying.stride = subdomain_.scene.historyStride();
    const auto send = [&](Pair ids, Pair bodies, const double* history, int stride) {
      const uint32_t first = destinationOf(bodies.first), second = destinationOf(bodies.second);
      for (const uint32_t rank : {first, second == first ? noBody : second}) {
        if (rank == rank_) {
          staying.pairs.push(ids);
          copyHistory(history, stride, staying.history.extend(staying.stride), staying.stride);
        } else if (rank != noBody) {
          parcelFor(rank).addPair(ids, history, stride);
        }
      }
    };
    for (HeldPairs& held : lists.held) {
      for (size_t index = 0; index < held.pairs.size(); ++index) {
        Pair& pair = held.pairs[index];
        if (pair.first == noBody || pair.second == noBody) continue;
        if (destination_[pair.first] == rank_ && destination_[pair.second] == rank_) continue;
        send({bodies_.id[pair.first], bodies_.id[pair.second]}, pair, held.historyOf(index), held.stride);
        pair.first = noBody;
      }
    }
    for (HeldPairs& arrived : lists.arrivals) {
      const HeldPairs held = std::move(arrived);
      for (size_t index = 0; index < held.pairs.size(); ++index) {
        const Pair ids = held.pairs[index];
        send(ids, {bodies_.find(ids.first), bodies_.find(ids.second)}, held.historyOf(index), held.stride);
      }
    }
    lists.arrivals.clear();
    lists.arrivals.push_back(std::move(staying));
  }

  void moveGrainContacts() {
    subdomain_.neighbours.grains.siftHeld([&](const HeldContact& contact, const double* history, int stride) {
      const auto rankOf = [&](double id) { return destinationOf(bodies_.find(static_cast<uint32_t>(id))); };
      const uint32_t first = contact.againstWall != 0 ? noBody : rankOf(contact.firstId),
                     second = rankOf(contact.secondId);
      for (const uint32_t rank : {first, second == first ? noBody : second}) {
        if (rank != rank_ && rank != noBody) parcelFor(rank).addGrainContact(contact, history, stride);
      }
      return first == rank_ || second == rank_;
    });
  }

  Subdomain& subdomain_;
  Bodies& bodies_;
  uint32_t rank_;
  Buffer<uint32_t> destination_, row_;
  std::map<uint32_t, Parcel> parcels_;
};

}  // namespace

Report sampleSpheres(Subdomain& subdomain, size_t count) {
  const Bodies& bodies = subdomain.scene.bodies;
  const size_t stride = bodies.countOwn() / std::max<size_t>(count, 1) + 1;
  Buffer<double> positions;
  size_t passed = 0, chosen = 0;
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (!isOwn(bodies.motion[body])) continue;
    // One from each run of `stride`, at a place that varies, so that no lattice is in step with the choice.
    if (passed % stride == 0) chosen = passed + (passed / stride * 2654435761U >> 16) % stride;
    if (passed++ == chosen) writeVector(positions.extend(3), alongCell(subdomain, body));
  }
  Report report;
  report["positions"] = std::move(positions);
  return report;
}

Report emigrate(Subdomain& subdomain, std::span<const double> cuts, size_t rank) {
  subdomain.neighbours.release();
  subdomain.neighbours.halo = {};
  return Emigration(subdomain, cuts, static_cast<uint32_t>(rank)).pack();
}

Report describeOwn(Subdomain& subdomain) {
  struct Octave {
    Bounds centres;
    double largest = 0;
  };
  const Bodies& bodies = subdomain.scene.bodies;
  std::vector<Octave> octaves(2048);
  Bounds velocities;
  double count = 0, radii = 0;
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (!isOwn(bodies.motion[body])) continue;
    const Place& place = bodies.place[body];
    Octave& octave = octaves[std::bit_cast<uint64_t>(place.radius) >> 52];
    octave.centres.include(alongCell(subdomain, body));
    octave.largest = std::max(octave.largest, place.radius);
    velocities.include(bodies.motion[body].velocity);
    ++count;
    radii += place.radius;
  }
  Buffer<double> regions;
  for (const auto& [centres, largest] : octaves) {
    if (centres.empty()) continue;
    const double roundOff = 1e-15 * (length(centres.lower) + length(centres.upper));
    writeVector(regions.extend(3), centres.center());
    writeVector(regions.extend(3), centres.size() * 0.5 + Vector{roundOff, roundOff, roundOff});
    regions.push(largest * subdomain.scene.reach());
  }
  Report report;
  report["regions"] = std::move(regions);
  report["totals"] = numbers({count, radii, subdomain.scene.clock.lastStep(), widestHeldGap(subdomain)});
  const Cell& cell = subdomain.scene.cell;
  report["cell"] = numbers({cell.period.x, cell.period.y, cell.period.z, cell.skewed ? 1.0 : 0.0});
  const auto [lower, upper] = velocities;
  report["velocities"] = numbers({-lower.x, -lower.y, -lower.z, upper.x, upper.y, upper.z});
  return report;
}

Report chooseGhosts(Subdomain& subdomain, std::span<const double> regions,
                    std::span<const uint32_t> regionEnds, double skin, double held) {
  const double reach = subdomain.scene.reach();
  Bodies& bodies = subdomain.scene.bodies;
  const Cell& cell = subdomain.scene.cell;
  std::vector<std::span<const double>> targets;
  size_t start = 0;
  for (const size_t end : regionEnds) {
    if (end < start || end * regionSize > regions.size())
      throw std::invalid_argument("the regions do not agree");
    targets.push_back(regions.subspan(start * regionSize, (end - start) * regionSize));
    start = end;
  }
  std::vector<Parcel> parcels;
  parcels.reserve(targets.size());
  for (size_t target = 0; target < targets.size(); ++target) parcels.emplace_back(0);
  // Spheres that follow one another in storage are mostly close, so one test often clears a whole run.
  constexpr uint32_t runLength = 16;
  for (uint32_t begin = 0; begin < bodies.size(); begin += runLength) {
    const auto end = static_cast<uint32_t>(std::min<size_t>(begin + runLength, bodies.size()));
    Bounds run;
    double largest = 0;
    for (uint32_t body = begin; body < end; ++body) {
      run.include(alongCell(subdomain, body));
      largest = std::max(largest, bodies.place[body].radius);
    }
    const double spread = (length(run.size()) / 2 + largest * reach) * (1 + 1e-6);
    for (size_t target = 0; target < targets.size(); ++target) {
      if (!reaches(run.center(), spread, targets[target], skin + held, cell)) continue;
      for (uint32_t body = begin; body < end; ++body) {
        if (isOwn(bodies.motion[body]) &&
            reaches(alongCell(subdomain, body), bodies.place[body].radius * reach, targets[target],
                    skin + held, cell)) {
          parcels[target].addSphere(body);
        }
      }
    }
  }
  Halo& halo = subdomain.neighbours.halo;
  halo.skin = skin;
  halo.shaped = subdomain.scene.hasShapes();
  halo.coated = subdomain.scene.materials.composition.coated;
  Report report;
  for (size_t target = 0; target < parcels.size(); ++target) {
    halo.exports.push_back(parcels[target].spheres());
    parcels[target].pack(bodies, std::to_string(target) + "/", report);
  }
  return report;
}

void addGhosts(Subdomain& subdomain, const ParcelView& parcel) {
  const Range added = unpackParcel(subdomain, parcel, true);
  std::vector<uint32_t>& ghosts = subdomain.neighbours.halo.imports.emplace_back(added.end - added.begin);
  std::iota(ghosts.begin(), ghosts.end(), added.begin);
}

Report keepNeededGhosts(Subdomain& subdomain) {
  subdomain.prepare();
  Bodies& bodies = subdomain.scene.bodies;
  std::vector<bool> needed(bodies.size());
  for (const Share& share : subdomain.neighbours.pairs.shares) {
    for (const Pair pair : share.withGhosts.pairs) needed[pair.first] = needed[pair.second] = true;
  }
  const GrainLists& grains = subdomain.neighbours.grains;
  const auto need = [&](uint32_t body) { needed[body] = true; };
  std::vector<bool> isPaired(bodies.size());
  for (const GrainShare& share : grains.shares) {
    for (const GrainPair& pair : share.between.pairs) isPaired[pair.first] = isPaired[pair.second] = true;
  }
  for (uint32_t body = 0; body < bodies.size() && subdomain.scene.hasShapes(); ++body) {
    if (!isPaired[body] && !isOwn(bodies.motion[body])) continue;
    need(body);
    grains.webs.forEachJoined(subdomain.scene, body, need);
  }
  Report report;
  for (std::vector<uint32_t>& ghosts : subdomain.neighbours.halo.imports) {
    Buffer<uint32_t> rows;
    for (uint32_t row = 0; row < ghosts.size(); ++row) {
      if (needed[ghosts[row]]) {
        rows.push(row);
      } else {
        bodies.drop(ghosts[row]);
      }
    }
    std::erase_if(ghosts, [&](uint32_t ghost) { return !needed[ghost]; });
    const std::string number = std::to_string(report.size());
    report[number] = std::move(rows);
  }
  return report;
}

void trimExports(Subdomain& subdomain, size_t neighbour, std::span<const uint32_t> rows) {
  std::vector<uint32_t>& exports = subdomain.neighbours.halo.exports.at(neighbour);
  std::vector<uint32_t> kept;
  for (const uint32_t row : rows) kept.push_back(exports.at(row));
  exports = std::move(kept);
}

}  // namespace scree
