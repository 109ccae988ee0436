#pragma once

// Ghosts are copies of other ranks' spheres that may touch ours. After each step their owners send
// their position, velocity and spin, and the swelling and film of any coat. With shapes, there is no coat,
// and they send their orientation and `Form::torn`.

#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "bodies/bodies.hpp"
#include "ranks/channel.hpp"

namespace scree {

struct Halo {
  static constexpr size_t ahead = 16;

  bool coated = false, shaped = false;
  [[nodiscard]] size_t stateSize() const { return shaped ? 14 : (coated ? 11 : 9); }

  // For each neighbour: our spheres that it has copies of, and our copies of its spheres.
  std::vector<std::vector<uint32_t>> exports, imports;

  // For each neighbour, if the ranks share memory; and the last step's number that was written and read.
  std::vector<std::unique_ptr<Channel>> outboxes, inboxes;
  uint64_t written = 0, read = 0;

  // Pairs of a ghost and an own sphere are listed within this margin (m). The ranks make a new
  // exchange before any gap can have closed by so much.
  double skin = 0;

  void renumber(std::span<const uint32_t> newIndex) {
    for (auto* lists : {&exports, &imports}) {
      for (std::vector<uint32_t>& bodies : *lists) {
        for (uint32_t& body : bodies) {
          body = newIndex[body];
          if (body == noBody) throw std::logic_error("a sphere was removed with no exchange after it");
        }
      }
    }
  }

  void pack(const Bodies& all, size_t neighbour, std::span<double> states) const {
    const std::vector<uint32_t>& bodies = exports[neighbour];
    if (states.size() != stateSize() * bodies.size())
      throw std::invalid_argument("the room for ghosts has the wrong size");
    double* state = states.data();
    for (size_t row = 0; row < bodies.size(); ++row, state += stateSize()) {
      fetch(all, bodies, row + ahead);
      writeVector(state, all.place[bodies[row]].position);
      writeVector(state + 3, all.motion[bodies[row]].velocity);
      writeVector(state + 6, all.motion[bodies[row]].spin);
      if (shaped) {
        std::memcpy(state + 9, &all.orientation[bodies[row]], sizeof(Orientation));
        state[13] = all.form[bodies[row]].torn;
      }
      if (!coated) continue;
      state[9] = all.coat[bodies[row]].swelling;
      state[10] = all.coat[bodies[row]].film;
    }
  }

  void unpack(Bodies& all, size_t neighbour, std::span<const double> states) const {
    const std::vector<uint32_t>& bodies = imports.at(neighbour);
    if (states.size() != stateSize() * bodies.size())
      throw std::invalid_argument("a neighbour sent the wrong number of ghosts");
    for (size_t row = 0; row < bodies.size(); ++row) {
      fetch(all, bodies, row + ahead);
      const double* state = &states[stateSize() * row];
      all.place[bodies[row]].position = vectorAt(state);
      all.motion[bodies[row]].velocity = vectorAt(state + 3);
      all.motion[bodies[row]].spin = vectorAt(state + 6);
      if (shaped) {
        all.orientation[bodies[row]] = {vectorAt(state + 9), state[12]};
        all.form[bodies[row]].torn = state[13];
      }
      if (coated) all.coat[bodies[row]] = {state[9], state[10], 0, 0};
    }
  }

 private:
  static void fetch(const Bodies& all, const std::vector<uint32_t>& bodies, size_t row) {
    if (row >= bodies.size()) return;
    __builtin_prefetch(&all.place[bodies[row]]);
    __builtin_prefetch(&all.motion[bodies[row]]);
  }
};

}  // namespace scree
