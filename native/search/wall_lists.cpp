#include "search/wall_lists.hpp"

#include <stdexcept>

#include "math/parallel.hpp"

namespace scree {
namespace {

template <class Map>
Bounds mapBounds(const Bounds& bounds, const Map& map) {
  Bounds mapped;
  for (int corner = 0; corner < 8 && !bounds.empty(); ++corner) mapped.include(map(bounds.corner(corner)));
  return mapped;
}

// Finds the elements of one wall near runs of spheres.
class WallSearch {
 public:
  WallSearch(const Wall& wall, uint32_t index, const Bodies& bodies, const Cell& cell, WallReach reach,
             WallShare& share)
      : wall_(wall), index_(index), bodies_(bodies), cell_(cell), reach_(reach), share_(share) {
    bounds_ = mapBounds(wall.surface->bounds(), [&](const Vector& point) { return wall.pose.apply(point); });
  }

  // Spheres that follow one another in storage are close, so one query often clears a whole run.
  void search(uint32_t begin, uint32_t end) {
    Bounds run;
    double largest = 0;
    for (uint32_t sphere = begin; sphere < end; ++sphere) {
      run.include(bodies_.place[sphere].position);
      largest = std::max(largest, bodies_.place[sphere].radius);
    }
    const double spread = length(run.size()) / 2, reach = (spread + reach_.of(largest)) * (1 + 1e-6);
    if (spread > 6 * largest + 3 * reach_.margin) {
      search(begin, begin + (end - begin) / 2);
      search(begin + (end - begin) / 2, end);
      return;
    }
    Vector from, to;
    for (int axis = 0; axis < 3 && !bounds_.empty(); ++axis) {
      const double period = cell_.period[axis];
      if (period == infinity) continue;
      from[axis] = std::ceil((bounds_.lower[axis] - reach - run.center()[axis]) / period);
      to[axis] = std::floor((bounds_.upper[axis] + reach - run.center()[axis]) / period);
    }
    const Vector span = to - from + Vector{1, 1, 1};
    if (std::min({span.x, span.y, span.z}) <= 0) return;
    if (span.x * span.y * span.z > 4096) {
      throw std::runtime_error(
          "a wall spans thousands of periodic cells. Check its unit, or cut it to one period.");
    }
    for (int x = 0; x < span.x; ++x) {
      for (int y = 0; y < span.y; ++y) {
        for (int z = 0; z < span.z; ++z)
          searchImage(begin, end, run.center(), reach, from + Vector{1.0 * x, 1.0 * y, 1.0 * z});
      }
    }
  }

 private:
  void searchImage(uint32_t begin, uint32_t end, const Vector& centre, double reach, const Vector& image) {
    near_.clear();
    wall_.surface->elementsNear(wall_.pose.undo(imageOf(centre, image, cell_)), reach, near_);
    if (near_.empty()) return;
    for (uint32_t sphere = begin; sphere < end; ++sphere) {
      if (!isOwn(bodies_.motion[sphere])) continue;
      const Place& place = bodies_.place[sphere];
      const Vector point = wall_.pose.undo(imageOf(place.position, image, cell_));
      const double ownReach = reach_.of(place.radius);
      const auto first = static_cast<uint32_t>(share_.elements.size());
      for (const uint32_t element : near_) {
        if (wall_.surface->approach(element, point, ownReach).distance <= ownReach)
          share_.elements.push_back(element);
      }
      const auto last = static_cast<uint32_t>(share_.elements.size());
      auto& candidates = isShaped(bodies_.motion[sphere]) ? share_.shaped : share_.candidates;
      if (last > first) candidates.push_back({sphere, index_, {first, last}, place.position, image});
    }
  }

  const Wall& wall_;
  uint32_t index_;
  const Bodies& bodies_;
  Cell cell_;
  WallReach reach_;
  WallShare& share_;
  Bounds bounds_;
  std::vector<uint32_t> near_;
};

}  // namespace

void WallLists::renumber(std::span<const uint32_t> newIndex) {
  const auto follow = [&](WallContacts& all) {
    for (WallContact& contact : all.contacts) {
      if (contact.sphere != noBody) contact.sphere = newIndex[contact.sphere];
    }
  };
  for (WallShare& share : shares) follow(share.last);
  std::for_each(arrivals.begin(), arrivals.end(), follow);
}

// Gives each live contact to the thread that now owns its sphere.
void WallLists::handOut(const std::vector<Wall>& walls, const PairLists& owners, int historyStride) {
  struct Live {
    const WallContact* contact;
    const double* history;
    int stride;
  };
  std::vector<Live> live;
  forEachLive([&](const WallContact& contact, const double* history, int stride) {
    if (walls[contact.wall].surface) live.push_back({&contact, history, stride});
  });
  std::stable_sort(live.begin(), live.end(), [](const Live& a, const Live& b) {
    return std::pair(a.contact->sphere, a.contact->wall) < std::pair(b.contact->sphere, b.contact->wall);
  });
  std::vector<WallContacts> handed(owners.shares.size());
  for (const auto& [contact, history, stride] : live) {
    WallContacts& target = handed[owners.ownerOf(contact->sphere)];
    target.contacts.push(*contact);
    copyHistory(history, stride, target.history.extend(historyStride), historyStride);
  }
  arrivals.clear();
  shares.resize(handed.size());
  for (size_t thread = 0; thread < shares.size(); ++thread) {
    shares[thread].last = std::move(handed[thread]);
    shares[thread].last.stride = shares[thread].next.stride = historyStride;
  }
}

void WallLists::build(const std::vector<Wall>& walls, const Bodies& bodies, const PairLists& owners,
                      const Cell& cell, WallReach reach, int historyStride) {
  handOut(walls, owners, historyStride);
  onThreads(static_cast<int>(shares.size()), [&](int thread) {
    WallShare& share = shares[thread];
    share.candidates.clear();
    share.shaped.clear();
    share.elements.clear();
    for (uint32_t wall = 0; wall < walls.size(); ++wall) {
      if (!walls[wall].surface) continue;
      WallSearch search(walls[wall], wall, bodies, cell, reach, share);
      for (const Range range : owners.shares[thread].bodies) {
        for (uint32_t begin = range.begin; begin < range.end; begin += 16)
          search.search(begin, std::min(begin + 16, range.end));
      }
    }
    for (auto* candidates : {&share.candidates, &share.shaped})
      std::ranges::stable_sort(*candidates, {}, &WallCandidates::sphere);
  });

  // A plane has no end, so its travel is measured where the spheres are.
  Bounds spheres;
  watches_.assign(walls.size(), {});
  for (size_t index = 0; index < walls.size(); ++index) {
    const Wall& wall = walls[index];
    if (!wall.surface || !wall.moves()) continue;
    watches_[index] = {wall.surface->bounds(), wall.pose, wall.flex ? wall.flex->odometer() : 0};
    if (!watches_[index].region.empty()) continue;
    if (spheres.empty()) {
      for (const Place& place : bodies.place) spheres.include(place.position);
    }
    watches_[index].region = mapBounds(spheres, [&](const Vector& point) { return wall.pose.undo(point); });
  }
}

// The displacement of a rigid body is convex in position, so it is greatest at a corner.
double WallLists::travel(const std::vector<Wall>& walls) const {
  double farthest = 0;
  for (size_t index = 0; index < watches_.size(); ++index) {
    const auto& [region, pose, flexed] = watches_[index];
    if (walls[index].flex) farthest = std::max(farthest, walls[index].flex->odometer() - flexed);
    for (int corner = 0; corner < 8 && !region.empty(); ++corner) {
      const Vector point = region.corner(corner);
      farthest = std::max(farthest, length(walls[index].pose.apply(point) - pose.apply(point)));
    }
  }
  return farthest;
}

}  // namespace scree
