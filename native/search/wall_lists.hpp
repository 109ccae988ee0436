#pragma once

// Verlet lists of the wall elements near each sphere, and the wall contacts with their histories.
// Along a periodic axis, a wall of finite size repeats with the period.

#include <vector>

#include "search/pair_lists.hpp"
#include "shapes/wall.hpp"

namespace scree {

inline Vector imageOf(Vector position, const Vector& periods, const Cell& cell) {
  for (int axis = 0; axis < 3; ++axis) {
    if (periods[axis] != 0) position[axis] += periods[axis] * cell.period[axis];
  }
  return position;
}

// The elements of one wall near one periodic image of one sphere.
struct WallCandidates {
  uint32_t sphere, wall;
  Range elements;
  Vector origin;  // where the sphere was
  Vector image;   // whole periods
};

// Whole periods by which a sphere has been wrapped since its candidates were found.
inline Vector wrapsSince(const WallCandidates& candidates, const Vector& position, const Wall& wall,
                         const Cell& cell) {
  Vector wrapped;
  for (int axis = 0; axis < 3; ++axis) {
    const double jump = candidates.origin[axis] - position[axis];
    if (std::abs(jump) > cell.period[axis] / 2 && wall.repeats) wrapped[axis] = jump > 0 ? 1 : -1;
  }
  return wrapped;
}

struct WallContact {
  uint32_t sphere, wall;
  uint32_t element;  // `noBody` once the contact has opened
  Vector normal;
};

struct WallContacts {
  Buffer<WallContact> contacts;  // by sphere, then wall
  Buffer<double> history;
  int stride = 0;
};

struct alignas(64) WallShare {
  std::vector<WallCandidates> candidates;  // by sphere, then wall
  std::vector<WallCandidates> shaped;      // likewise, of the bodies that are no spheres
  std::vector<uint32_t> elements;
  WallContacts last, next;
};

// How near a wall a centre must be to be listed (m).
struct WallReach {
  double factor, margin;

  [[nodiscard]] double of(double radius) const { return factor * radius + margin; }
};

class WallLists {
 public:
  std::vector<WallShare> shares;
  std::vector<WallContacts> arrivals;

  // Calls `visit(contact, history, stride)` for each contact that touched in the last step.
  template <class Visit>
  void forEachLive(const Visit& visit) const {
    const auto visitAll = [&](const WallContacts& all) {
      for (size_t index = 0; index < all.contacts.size(); ++index) {
        const WallContact& contact = all.contacts[index];
        if (contact.sphere != noBody && contact.element != noBody)
          visit(contact, all.history.data() + index * all.stride, all.stride);
      }
    };
    for (const WallShare& share : shares) visitAll(share.last);
    for (const WallContacts& arrived : arrivals) visitAll(arrived);
  }

  // Follows contacts to their spheres' new indices; `noBody` drops them.
  void renumber(std::span<const uint32_t> newIndex);

  void build(const std::vector<Wall>& walls, const Bodies& bodies, const PairLists& owners, const Cell& cell,
             WallReach reach, int historyStride);

  // How far any part of a wall that matters has moved since `build`.
  [[nodiscard]] double travel(const std::vector<Wall>& walls) const;

 private:
  struct Watch {
    Bounds region;  // in the wall's own frame
    Pose pose;
    double flexed = 0;
  };

  void handOut(const std::vector<Wall>& walls, const PairLists& owners, int historyStride);

  std::vector<Watch> watches_;
};

}  // namespace scree
