// The commands for continuum solids. They are typed in src/solids/.

#include "binding/commands.hpp"

namespace scree {
namespace {

std::vector<Vector> vectorsIn(Reals values) {
  std::vector<Vector> vectors;
  for (size_t at = 0; at + 2 < values.size(); at += 3) vectors.push_back(vectorAt(&values[at]));
  return vectors;
}

void aimNodes(Subdomain& subdomain, const Arguments& given) {
  Wall& wall = subdomain.scene.walls.at(whole(given, "wall"));
  if (!wall.surface || !wall.surface->movableFacets() || wall.hasOwnMotion())
    throw std::invalid_argument("a wall that a solver moves has been removed, or given a motion");
  if (!wall.flex) {
    const auto corners = given.get<Wholes>("triangles");
    wall.flex = std::make_unique<Flex>();
    wall.flex->corners.assign(corners.begin(), corners.end());
    wall.flex->nodes = vectorsIn(given.get<Reals>("vertices"));
    // The lists watch only the walls that moved when they were built.
    subdomain.neighbours.invalidate();
  }
  wall.flex->aim(vectorsIn(given.get<Reals>("target")), subdomain.scene.clock.time(), number(given, "span"));
}

// Adds the rows `nodes` and `digits` of other ranks to this one's impulses on a wall, and gives the sums as
// such rows or, with `rounded`, as numbers. With `take` they start afresh.
Report reportImpulses(Subdomain& subdomain, const Arguments& given) {
  constexpr size_t stride = ExactSum::digitCount + 1;
  const uint32_t wall = whole(given, "wall");
  const auto others = given.get<Wholes>("nodes");
  const auto digits = given.get<Reals>("digits");
  if (digits.size() != 3 * stride * others.size())
    throw std::invalid_argument("the impulses on a wall are faulty");
  std::map<uint32_t, std::array<ExactSum, 3>> sums;
  for (size_t at = 0; at < 3 * others.size(); ++at)
    sums[others[at / 3]][at % 3].add(ExactSum::from(&digits[stride * at]));
  for (NodalImpulses& share : subdomain.impulses) {
    for (const auto& [key, own] : share.sums) {
      for (int axis = 0; axis < 3 && key.first == wall; ++axis) sums[key.second][axis].add(own[axis]);
    }
    if (flag(given, "take"))
      std::erase_if(share.sums, [&](const auto& entry) { return entry.first.first == wall; });
  }
  Buffer<uint32_t> nodes;
  std::vector<double> values;
  for (const auto& [node, own] : sums) {
    nodes.push(node);
    for (const ExactSum& sum : own) {
      if (flag(given, "rounded"))
        values.push_back(sum.value());
      else
        sum.appendTo(values);
    }
  }
  Report report = reportOf("nodes", std::move(nodes));
  report["digits"] = numbers(values);
  return report;
}

// Imposes on each body its row of `velocity` along the axes of `blocked`, and frees it along those of
// `freed`.
void imposeVelocities(Bodies& bodies, const Arguments& given) {
  const auto ids = given.get<Wholes>("ids");
  const auto velocity = given.get<Reals>("velocity");
  const unsigned blocked = whole(given, "blocked"), freed = whole(given, "freed");
  if (velocity.size() != 3 * ids.size()) throw std::invalid_argument("the velocities do not fit the ids");
  for (size_t row = 0; row < ids.size(); ++row) {
    const uint32_t body = bodies.find(ids[row]);
    if (body == noBody) continue;
    Motion& motion = bodies.motion[body];
    setBlocked(motion, ((motion.tag >> blockedShift) & allBlocked & ~freed) | blocked);
    for (int axis = 0; axis < 3; ++axis) {
      if (((blocked >> axis) & 1U) != 0) motion.velocity[axis] = velocity[3 * row + axis];
    }
  }
}

// The sum over the contacts of K_ik l_j l_l, where K = kn n n + kt (1 - n n) and l is the branch (N m). Over
// the volume it is the stiffness under an affine strain (Luding 2004, Int. J. Solids Struct. 41, 5821).
Report sumStiffness(Subdomain& subdomain) {
  std::vector<std::array<ExactSum, 36>> shares(subdomain.prepare());
  const auto pairOf = [](int packed) {
    return std::pair(packed % 3, packed < 3 ? packed : (packed + 1) % 3);
  };
  const BlockVisitor add = [&](const Block& block, int thread) {
    const Share& share = subdomain.neighbours.pairs.shares[thread];
    for (int slot = 0; slot < block.count; ++slot) {
      if (block.isOpen(slot) || !counts(subdomain.scene.bodies, share, block, slot)) continue;
      const Vector normal = block.normal.get(slot), branch = block.branchOf(slot);
      const double shear = block.shearStiffness.at[slot], more = block.normalStiffness.at[slot] - shear;
      for (int entry = 0; entry < 36; ++entry) {
        const auto [i, k] = pairOf(entry / 6);
        const auto [j, l] = pairOf(entry % 6);
        shares[thread][entry].add((more * normal[i] * normal[k] + (i == k ? shear : 0)) * branch[j] *
                                  branch[l]);
      }
    }
  };
  subdomain.lookAhead(add, nullptr);
  Buffer<double> values;
  for (int entry = 0; entry < 36; ++entry) {
    ExactSum sum;
    for (const auto& share : shares) sum.add(share[entry]);
    values.push(sum.value());
  }
  return reportOf("sums", std::move(values));
}

}  // namespace

std::optional<Report> runSolidCommand(Subdomain& subdomain, const std::string& name, const Arguments& given) {
  if (name == "impulses") return reportImpulses(subdomain, given);
  if (name == "stiffness") return sumStiffness(subdomain);
  if (name == "aimNodes")
    aimNodes(subdomain, given);
  else if (name == "imposeVelocities")
    imposeVelocities(subdomain.scene.bodies, given);
  else
    return std::nullopt;
  return Report{};
}

}  // namespace scree
