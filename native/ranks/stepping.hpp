#pragma once

// Steps of a rank that has neighbours.

#include "step/subdomain.hpp"

namespace scree {

struct Burst {
  unsigned steps = 0;
  Bounds velocities;                 // of the own spheres, over those steps
  double wallPace = 0, squeeze = 0;  // see Neighbours
};

// Brings the ghosts up to the last step from the shared channels, if there are any. False if that
// would mean waiting long, as it does when a neighbour has been lost.
bool readChannels(Subdomain& subdomain);

// Completes up to `steps` steps, passing ghosts through the channels; fewer if `readChannels` fails.
// Without channels the caller passes them, and so asks for one step.
Burst stepWithNeighbours(Subdomain& subdomain, unsigned steps);

}  // namespace scree
