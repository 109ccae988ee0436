#include "ranks/stepping.hpp"

#include <thread>

namespace scree {
namespace {

// A neighbour is mostly about to finish, so this looks often at first.
template <class Ready>
bool waitUntil(const Ready& ready) {
  const Stopwatch stopwatch;
  while (!ready()) {
    const double waited = stopwatch.seconds();
    if (waited > 0.1) return false;
    if (waited < 1e-3) {
      std::this_thread::yield();
    } else {
      std::this_thread::sleep_for(std::chrono::duration<double>(waited / 10));
    }
  }
  return true;
}

void writeChannels(Subdomain& subdomain) {
  const Stopwatch stopwatch;
  Halo& halo = subdomain.neighbours.halo;
  const bool sound = subdomain.lostId() == noBody;
  ++halo.written;
  for (size_t neighbour = 0; neighbour < halo.outboxes.size(); ++neighbour) {
    Channel& channel = *halo.outboxes[neighbour];
    if (sound) halo.pack(subdomain.scene.bodies, neighbour, channel.roomOf(halo.written));
    channel.markWritten(halo.written, sound);
  }
  subdomain.ghostSeconds += stopwatch.seconds();
}

}  // namespace

bool readChannels(Subdomain& subdomain) {
  Halo& halo = subdomain.neighbours.halo;
  if (halo.read == halo.written) return true;
  const auto arrived = [&](const auto& channel) { return channel->hasArrived(halo.written); };
  if (!waitUntil([&] { return std::all_of(halo.inboxes.begin(), halo.inboxes.end(), arrived); }))
    return false;
  const Stopwatch stopwatch;
  halo.read = halo.written;
  for (size_t neighbour = 0; neighbour < halo.inboxes.size(); ++neighbour) {
    Channel& channel = *halo.inboxes[neighbour];
    if (!channel.isEmpty(halo.read))
      halo.unpack(subdomain.scene.bodies, neighbour, channel.roomOf(halo.read));
  }
  subdomain.ghostSeconds += stopwatch.seconds();
  return true;
}

// Every neighbour has a channel each way, so its message of one step shows that it has read ours of
// the step before, whose room is the next to be written.
Burst stepWithNeighbours(Subdomain& subdomain, unsigned steps) {
  Burst burst;
  for (; burst.steps < steps; ++burst.steps) {
    if (burst.steps > 0) subdomain.beginStep();
    if (!readChannels(subdomain)) break;
    subdomain.finishStep();
    writeChannels(subdomain);
    if (subdomain.lostId() == noBody) burst.velocities.include(subdomain.velocities());
    burst.wallPace = std::max(burst.wallPace, subdomain.neighbours.wallPace());
    burst.squeeze = std::max(burst.squeeze, subdomain.neighbours.squeeze());
  }
  return burst;
}

}  // namespace scree
