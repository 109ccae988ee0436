#pragma once

// The listed pairs in which a body is no sphere, and their contacts. The search finds them by the bounding
// spheres. Each then keeps a short list of its pieces that are near, and sleeps until its bodies have moved
// far enough to touch.

#include <deque>

#include "search/wall_lists.hpp"
#include "structures/webs.hpp"

namespace scree {

// What a contact keeps beside the history of its law, which follows it.
struct Record {
  static constexpr int size = 8;

  double key;     // its pieces, and its node if any
  double weight;  // 0 once it carries nothing
  Vector place;   // from the centre of the second body
  Vector normal;
};

struct GrainPair {
  uint32_t first, second;  // the first may be a wall
  Range records{};
  double wakeAt = -infinity, refreshAt = -infinity;  // readings of its odometer
  Range near{};                                      // or against a wall, its candidates
  uint32_t nearRoom = 0;
  uint32_t firstId = 0, secondId = 0;
  bool ownsFirst = false, ownsSecond = false;
  bool onlySpheres = false;
  bool keeps = false;  // whether this thread is the one on this rank that hands its contacts on
};

struct NearPieces {
  uint32_t first, second;
  double clearUntil;
};

struct GrainList {
  std::vector<GrainPair> pairs;
  Buffer<double> last, next;  // records, each with its history
};

struct alignas(64) GrainShare {
  GrainList between, againstWalls;
  std::vector<NearPieces> near;
  std::vector<std::array<NodeWatch, 2>> watches;  // beside `near`, once there is a level set
  NarrowPhase narrow;
  std::deque<Star> stars;           // those that the present sweep has asked for
  std::vector<const Star*> starOf;  // by body
};

// A contact while it is in no list. The rows of a parcel's `grainContacts` are these.
struct HeldContact {
  static constexpr int size = 4 + Record::size;

  double againstWall, firstId, secondId, ordinal;
  Record record;
};

// A body as this step has it.
struct Stance {
  Rotation rotation;
  double scale = 1;
  const GrainShape* shape = nullptr;
  const Structure* structure = nullptr;
  Place place{};
  Orientation orientation{};
};

class GrainLists {
 public:
  std::vector<GrainShare> shares;
  Webs webs;
  std::vector<Stance> stances;  // by body

  // The bounding sphere of each piece from its body's centre; and by body, the first of its own. A sphere has
  // one too.
  std::vector<Place> balls;
  std::vector<uint32_t> firstBall;

  // Takes the contacts out of the lists.
  void release();

  void hold(const HeldContact& contact, const double* history, int stride);

  // Calls `visit(contact, history, stride)` for each contact on this rank. One that is held may come twice.
  void forEachContact(const std::function<void(const HeldContact&, const double*, int)>& visit) const;

  // Keeps the held contacts that `stays(contact, history, stride)` accepts.
  void siftHeld(const std::function<bool(const HeldContact&, const double*, int)>& stays);

  void build(Scene& scene, const PairLists& owners, const WallLists& walls);

  // Brings the stances and the odometers up to date.
  void follow(const Scene& scene, int threads);

  // It has risen by at least as much as any gap between the two has closed (m).
  [[nodiscard]] double odometer(const GrainPair& pair) const {
    return travel_[pair.first] + travel_[pair.second] + cellTravel_;
  }

  [[nodiscard]] int stride() const { return Record::size + historyStride_; }

 private:
  struct Held {
    HeldContact contact;
    size_t history;
    int stride;
  };

  void list(const Scene& scene, const PairLists& owners, bool againstWall, uint32_t first, uint32_t second,
            std::span<const uint32_t> contacts, Range candidates = {});

  std::vector<Held> held_;
  std::vector<double> histories_;
  std::vector<double> travel_;
  double cellTravel_ = 0, nodeTravel_ = 0;
  Matrix edges_;
  int historyStride_ = 0;
  bool isNew_ = true;
};

}  // namespace scree
