#include "bonds/bonding.hpp"

#include <map>

#include "math/lane_functions.hpp"

namespace scree {
namespace {

uint64_t keyOf(uint32_t first, uint32_t second) { return (uint64_t{first} << 32) | second; }

bool hasBond(const Scene& scene, unsigned first, unsigned second) {
  const Composition& law = scene.materials.composition;
  const auto bits = static_cast<uint32_t>(scene.materials.between(first, second)[stageBits]);
  return std::any_of(law.stages, law.stages + law.stageCount, [&](const Stage& stage) {
    return stage.scope == Scope::bond && ((bits >> stage.bit) & 1U) != 0;
  });
}

// A Weibull variate of scale 1 that follows from the pair and the seed, by the finaliser of SplitMix64.
double strengthOf(uint64_t key, const Bonding& how) {
  if (how.weibullModulus == 0) return 1;
  key += (uint64_t{how.seed} + 1) * 0x9E3779B97F4A7C15;
  key = (key ^ (key >> 30)) * 0xBF58476D1CE4E5B9;
  key = (key ^ (key >> 27)) * 0x94D049BB133111EB;
  const double uniform = (static_cast<double>((key ^ (key >> 31)) >> 12) + 0.5) * 0x1p-52;
  return power(-logarithm(splat(uniform)), 1 / how.weibullModulus)[0];
}

// Returns false if the pair has a bond or a joint already.
bool makePending(const Composition& law, double* history, uint64_t key, double gap, const Bonding& how) {
  double* frame = history + law.frameOffset;
  if (frame[frameStatus] != double{unbonded} && frame[frameStatus] != double{broken}) return false;
  for (const Stage& stage : std::span(law.stages, law.stageCount)) {
    if (stage.scope == Scope::bond) std::fill_n(history + stage.historyOffset, stage.kernel.history, 0.0);
  }
  // Without its offset, the key is out of date.
  frame[frameKey] = std::fmod(frame[frameKey], 0x1p32);
  frame[frameBeyond] = gap;
  frame[frameStatus] = how.relaxed ? pendingRelaxed : pendingAsItIs;
  frame[frameStrength] = strengthOf(key, how);
  return true;
}

}  // namespace

Report findBondable(Subdomain& subdomain, double within) {
  subdomain.prepare();
  const Scene& scene = subdomain.scene;
  const Bodies& bodies = scene.bodies;
  Buffer<uint32_t> ids;
  Buffer<double> gaps;
  for (const Share& share : subdomain.neighbours.pairs.shares) {
    for (const PairList* list : {&share.interior, &share.border, &share.withGhosts}) {
      for (const auto [first, second] : std::span(list->pairs.data(), list->count)) {
        if (list == &share.border && !share.owns(first)) continue;
        const Place &one = bodies.place[first], &other = bodies.place[second];
        const double distance = length(scene.cell.nearestImage(other.position - one.position));
        const double radii = one.radius + other.radius;
        if (distance > within * radii ||
            !hasBond(scene, materialOf(bodies.motion[first]), materialOf(bodies.motion[second])))
          continue;
        ids.push(bodies.id[first]);
        ids.push(bodies.id[second]);
        gaps.push(distance - radii);
      }
    }
  }
  Report report;
  report["pairs"] = std::move(ids);
  report["gaps"] = std::move(gaps);
  report["thin"] = numbers({scene.cell.isTooThinFor(subdomain.neighbours.largestRadius()) ? 1.0 : 0.0});
  return report;
}

Report describeSpheres(Subdomain& subdomain, std::span<const uint32_t> ids) {
  Bodies& bodies = subdomain.scene.bodies;
  Buffer<double> rows;
  std::fill_n(rows.extend(5 * ids.size()), 5 * ids.size(), 0.0);
  for (size_t row = 0; row < ids.size(); ++row) {
    const uint32_t body = bodies.find(ids[row]);
    if (body == noBody || !isOwn(bodies.motion[body])) continue;
    rows[5 * row] = materialOf(bodies.motion[body]);
    rows[5 * row + 1] = isShaped(bodies.motion[body]) ? -infinity : bodies.place[body].radius;
    writeVector(&rows[5 * row + 2], bodies.place[body].position);
  }
  return reportOf("rows", std::move(rows));
}

Report measurePairs(const Cell& cell, std::span<const double> rows) {
  Buffer<double> pairs;
  for (; rows.size() >= 10; rows = rows.subspan(10)) {
    const double distance = length(cell.nearestImage(vectorAt(&rows[7]) - vectorAt(&rows[2])));
    for (const double value : {rows[0], rows[5], distance, distance - rows[1] - rows[6]}) pairs.push(value);
  }
  return reportOf("pairs", std::move(pairs));
}

size_t bondPairs(Subdomain& subdomain, std::span<const uint32_t> ids, std::span<const double> gaps,
                 const Bonding& how) {
  subdomain.prepare();
  subdomain.neighbours.release();
  Bodies& bodies = subdomain.scene.bodies;
  const Composition& law = subdomain.scene.materials.composition;
  PairLists& lists = subdomain.neighbours.pairs;
  std::vector<std::pair<uint64_t, double*>> present;
  for (HeldPairs& held : lists.held) {
    for (size_t index = 0; index < held.pairs.size(); ++index) {
      const auto [first, second] = held.pairs[index];
      present.emplace_back(keyOf(bodies.id[first], bodies.id[second]), &held.history[index * held.stride]);
    }
  }
  std::sort(present.begin(), present.end());

  const auto owns = [&](uint32_t id) {
    const uint32_t body = bodies.find(id);
    return body != noBody && isOwn(bodies.motion[body]);
  };
  HeldPairs added;
  added.stride = law.historyStride;
  size_t made = 0;
  for (size_t row = 0; row < gaps.size(); ++row) {
    const uint32_t first = ids[2 * row], second = ids[2 * row + 1];
    if (!owns(first) && !owns(second)) continue;
    const uint64_t key = keyOf(first, second);
    const auto found = std::partition_point(present.begin(), present.end(),
                                            [&](const auto& one) { return one.first < key; });
    double* history = found != present.end() && found->first == key ? found->second : nullptr;
    if (!history) {
      added.pairs.push({first, second});
      std::fill_n(history = added.history.extend(added.stride), added.stride, 0.0);
    }
    if (makePending(law, history, key, gaps[row], how) && owns(first)) ++made;
  }
  lists.arrivals.push_back(std::move(added));
  return made;
}

size_t bondWalls(Subdomain& subdomain, std::span<const uint32_t> walls, double within, const Bonding& how) {
  const Scene& scene = subdomain.scene;
  const Composition& law = scene.materials.composition;
  WallLists& lists = subdomain.neighbours.walls;
  std::vector<std::vector<WallContact>> near(subdomain.prepare());
  const BlockVisitor collect = [&](const Block& block, int thread) {
    if (block.shaped) return;
    const WallContact* contacts = lists.shares[thread].next.contacts.end() - block.count;
    for (int slot = 0; slot < block.count; ++slot) {
      const WallContact& contact = contacts[slot];
      if (contact.element != noBody && -block.overlap.at[slot] <= (within - 1) * block.radius2.at[slot] &&
          std::find(walls.begin(), walls.end(), contact.wall) != walls.end() &&
          hasBond(scene, scene.walls[contact.wall].material, materialOf(scene.bodies.motion[contact.sphere])))
        near[thread].push_back(contact);
    }
  };
  subdomain.lookAhead(collect, nullptr, true);

  WallContacts added;
  added.stride = law.historyStride;
  size_t made = 0;
  for (size_t thread = 0; thread < near.size(); ++thread) {
    WallContacts& last = lists.shares[thread].last;
    std::multimap<uint64_t, size_t> present;
    for (size_t index = 0; index < last.contacts.size(); ++index) {
      const WallContact& contact = last.contacts[index];
      if (contact.element != noBody) present.emplace(keyOf(contact.sphere, contact.wall), index);
    }
    for (const WallContact& contact : near[thread]) {
      double* history = nullptr;
      double closest = 0.5;  // as in Sweep::matchTouches
      for (auto [at, end] = present.equal_range(keyOf(contact.sphere, contact.wall)); at != end; ++at) {
        const double cosine = dot(last.contacts[at->second].normal, contact.normal);
        if (cosine > closest) history = &last.history[at->second * last.stride];
        closest = std::max(closest, cosine);
      }
      if (!history) {
        added.contacts.push(contact);
        std::fill_n(history = added.history.extend(added.stride), added.stride, 0.0);
      }
      made +=
          makePending(law, history, keyOf(~contact.wall, scene.bodies.id[contact.sphere]), 0, how) ? 1 : 0;
    }
  }
  lists.arrivals.push_back(std::move(added));
  subdomain.neighbours.invalidate();
  return made;
}

double widestHeldGap(const Subdomain& subdomain) {
  const Composition& law = subdomain.scene.materials.composition;
  double widest = 0;
  const PairLists& lists = subdomain.neighbours.pairs;
  for (const auto* all : {&lists.held, &lists.arrivals}) {
    for (const HeldPairs& held : *all) {
      if (law.stageCount == 0 || held.stride < law.frameOffset + frameSize) continue;
      for (size_t index = 0; index < held.pairs.size(); ++index)
        widest = std::max(widest, held.historyOf(index)[law.frameOffset + frameBeyond]);
    }
  }
  subdomain.neighbours.grains.forEachContact([&](const HeldContact&, const double* history, int stride) {
    if (law.stageCount > 0 && stride >= law.frameOffset + frameSize)
      widest = std::max(widest, history[law.frameOffset + frameBeyond]);
  });
  return widest;
}

}  // namespace scree
