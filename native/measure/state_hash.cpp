#include "measure/measure.hpp"

namespace scree {
namespace {

// A hash of one item. Words are mixed by the finaliser of SplitMix64 (Steele, Lea and Flood 2014).
class Hash {
 public:
  explicit Hash(uint64_t kind) { add(kind); }

  Hash& add(uint64_t word) {
    state_ = (state_ ^ word) + 0x9E3779B97F4A7C15;
    state_ = (state_ ^ (state_ >> 30)) * 0xBF58476D1CE4E5B9;
    state_ = (state_ ^ (state_ >> 27)) * 0x94D049BB133111EB;
    state_ ^= state_ >> 31;
    return *this;
  }

  Hash& addBytes(const void* data, size_t size) {
    for (size_t offset = 0; offset < size; offset += 8) {
      uint64_t word = 0;
      std::memcpy(&word, static_cast<const std::byte*>(data) + offset, std::min<size_t>(8, size - offset));
      add(word);
    }
    return *this;
  }

  [[nodiscard]] uint64_t value() const { return state_; }

 private:
  uint64_t state_ = 0;
};

}  // namespace

// Items are hashed one by one and the hashes added, so their order and place do not matter.
Report hashState(Subdomain& subdomain) {
  subdomain.prepare();
  Bodies& bodies = subdomain.scene.bodies;
  uint64_t total = 0;
  for (size_t body = 0; body < bodies.size(); ++body) {
    if (!isOwn(bodies.motion[body])) continue;
    Hash hash(0);
    bodies.forEachColumn([&]<class Row>(const char*, const Buffer<Row>& column) {
      // A column that is made on demand must count the same when absent as when zero.
      const Row zero{}, state = withoutRole(column[body]);
      const auto *bytes = reinterpret_cast<const std::byte*>(&state),
                 *zeros = reinterpret_cast<const std::byte*>(&zero);
      if (!std::equal(bytes, bytes + sizeof(Row), zeros)) hash.addBytes(bytes, sizeof(Row));
    });
    total += hash.value();
  }
  for (const Share& share : subdomain.neighbours.pairs.shares) {
    share.forEachTouching([&](Pair pair, const double* history, int stride) {
      if (!isOwn(bodies.motion[pair.first])) return;
      total += Hash(1)
                   .add(bodies.id[pair.first])
                   .add(bodies.id[pair.second])
                   .addBytes(history, sizeof(double) * stride)
                   .value();
    });
  }
  subdomain.neighbours.walls.forEachLive([&](const WallContact& contact, const double* history, int stride) {
    Hash hash(2);
    hash.add(bodies.id[contact.sphere]).add(contact.wall).add(contact.element);
    total += hash.addBytes(history, sizeof(double) * stride).value();
  });
  subdomain.neighbours.grains.forEachContact([&](const HeldContact& contact, const double* history,
                                                 int stride) {
    if (contact.againstWall != 0 || isOwn(bodies.motion[bodies.find(static_cast<uint32_t>(contact.firstId))]))
      total += Hash(3).addBytes(&contact, sizeof contact).addBytes(history, sizeof(double) * stride).value();
  });
  Report report;
  report["words"] = numbers({static_cast<double>(total >> 32), static_cast<double>(total & UINT32_MAX)});
  return report;
}

}  // namespace scree
