#include "measure/sphere_contacts.hpp"

namespace scree {

SphereContacts::SphereContacts(Subdomain& subdomain, bool withStress) : subdomain_(subdomain) {
  subdomain.prepare();
  counts_.resize(subdomain.scene.bodies.size());
  if (withStress) moments_.resize(counts_.size());
}

void SphereContacts::add(const Block& block, int thread) {
  const Share& share = subdomain_.neighbours.pairs.shares[thread];
  for (int slot = 0; slot < block.count; ++slot) {
    const double overlap = block.overlap.at[slot];
    if (block.isOpen(slot)) continue;
    const double radius2 = block.radius2.at[slot], branch = block.radius1.at[slot] + radius2 - overlap;
    double arm2 = block.midpoint ? radius2 - overlap / 2 : radius2 / block.alpha.at[slot];
    if (block.againstWalls) arm2 = branch;
    const Vector point = block.shaped ? block.arm.get(slot) : block.normal.get(slot) * -arm2;
    const auto count = [&](uint32_t body, const Vector& arm) {
      if (!share.owns(body) || !isOwn(subdomain_.scene.bodies.motion[body])) return;
      if (block.leads(slot)) ++counts_[body];
      if (!moments_.empty()) addTo(body, outer(block.force.get(slot), arm));
    };
    count(block.ends[slot].second(), point);
    if (!block.againstWalls)
      count(block.ends[slot].first(),
            block.shaped ? -(point + block.branch.get(slot)) : block.normal.get(slot) * -(branch - arm2));
  }
}

// Terms are rounded as torques are, so that their sum is exact in any order.
void SphereContacts::addTo(uint32_t body, const Matrix& term) {
  const Bodies& bodies = subdomain_.scene.bodies;
  const Vector offset = emptyLoad(bodies.place[body], bodies.motion[body]).torque;
  for (int column = 0; column < 3; ++column)
    moments_[body][column] = moments_[body][column] + ((term[column] + offset) - offset);
}

}  // namespace scree
