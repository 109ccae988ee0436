#include "structures/webs.hpp"

#include "step/ledger.hpp"

namespace scree {
namespace {

uint64_t tornOf(const Scene& scene, uint32_t body) {
  return static_cast<uint64_t>(scene.bodies.form[body].torn);
}

// 0 for a structure that cannot break.
uint64_t bitOf(const Structure& structure, int node, int cell) {
  const std::vector<int>& cells = structure.cellsAt[node];
  return structure.strength < infinity ? uint64_t{1} << (std::ranges::find(cells, cell) - cells.begin()) : 0;
}

Vector offsetTo(const Scene& scene, uint32_t from, uint32_t to) {
  const Vector offset = scene.bodies.place[to].position - scene.bodies.place[from].position;
  const double half = scene.cell.halfShortest();
  return dot(offset, offset) < half * half ? offset : scene.cell.nearestImage(offset);
}

std::array<NodeState, 4> statesOf(const Scene& scene, const Webs::Link& link) {
  const Bodies& bodies = scene.bodies;
  std::array<NodeState, 4> states;
  for (int node = 0; node < link.structure->cellSize(); ++node) {
    const uint32_t body = link.bodies[node];
    const Vector offset = node == 0 ? Vector{} : offsetTo(scene, link.bodies[0], body);
    const Vector velocity = bodies.motion[body].velocity - bodies.motion[link.bodies[0]].velocity;
    states[node] = {offset, velocity + scene.flow.apply(offset), bodies.motion[body].spin,
                    bodies.orientation[body]};
  }
  return states;
}

void requireHeld(const Scene& scene, const Webs::Link& link, const std::array<NodeState, 4>& states) {
  for (int node = 0; node < link.structure->cellSize(); ++node) {
    const double reach = scene.bodies.place[link.bodies[node]].radius - link.structure->thickness / 2;
    for (int other = 0; other < link.structure->cellSize(); ++other) {
      const Vector edge = states[other].position - states[node].position;
      if (!(dot(edge, edge) > reach * reach)) continue;
      throw std::runtime_error(
          "at step " + std::to_string(scene.clock.step()) +
          ", a structure was stretched by more than its maxStrain at node " +
          std::to_string(scene.bodies.id[link.bodies[node]]) +
          ". Raise that, give it a tensileStrength, or check the time step and the loads.");
    }
  }
}

// See Load in bodies/rows.hpp.
void addTerm(Vector& sum, const Vector& term) {
  for (int axis = 0; axis < 3; ++axis)
    sum[axis] += std::bit_cast<double>(std::bit_cast<uint64_t>(term[axis]) | 1);
}

}  // namespace

void Webs::build(const Scene& scene, const PairLists& owners) {
  const Bodies& bodies = scene.bodies;
  bodyOf_.resize(scene.structures.size());
  threads_.assign(owners.shares.size(), {});
  if (bodyOf_.empty()) return;
  for (size_t index = 0; index < bodyOf_.size(); ++index)
    bodyOf_[index].assign(scene.structures[index]->rest.size(), noBody);
  for (uint32_t body = 0; body < bodies.size(); ++body) {
    if (!scene.structureOf(body)) continue;
    bodyOf_[static_cast<size_t>(bodies.form[body].structure) - 1][scene.nodeOf(body)] = body;
    if (isOwn(bodies.motion[body])) threads_[owners.ownerOf(body)].nodes.push_back(body);
  }
  working_.resize(scene.setup.ledger ? bodies.size() : 0);
  onThreads(static_cast<int>(threads_.size()), [&](int thread) {
    for (const uint32_t body : threads_[thread].nodes) {
      const Structure& structure = *scene.structureOf(body);
      for (const int cell : structure.cellsAt[scene.nodeOf(body)]) {
        Link link{&structure, cell, {}, 0, body, bitOf(structure, scene.nodeOf(body), cell)};
        for (int node = 0; node < structure.cellSize(); ++node) {
          const uint32_t other = link.bodies[node] = bodiesOf(scene, body)[structure.cells[cell].nodes[node]];
          if (other != noBody && isOwn(bodies.motion[other]) && owners.shares[thread].owns(other))
            link.owned |= 1U << node;
        }
        // A cell goes with any of its nodes.
        if (std::ranges::find(link.bodies, noBody) == link.bodies.end() &&
            link.bodies[std::countr_zero(link.owned)] == body)
          threads_[thread].links.push_back(link);
      }
    }
  });
}

void Webs::addPressure(Scene& scene, uint32_t body, bool isBooked) {
  const Structure& structure = *scene.structureOf(body);
  const std::vector<int>& facets = structure.facetsAt[scene.nodeOf(body)];
  Vector areas;
  for (size_t slot = 0; slot < facets.size(); ++slot) {
    const int* nodes = structure.facet(facets[slot]);
    const auto& all = bodiesOf(scene, body);
    const uint32_t a = all[nodes[0]], b = all[nodes[1]], c = all[nodes[2]];
    if (std::max({a, b, c}) != noBody && ((tornOf(scene, body) >> std::min<size_t>(slot, 63)) & 1U) == 0)
      areas = areas + cross(offsetTo(scene, a, b), offsetTo(scene, a, c));
  }
  addTerm(scene.bodies.load[body].force, areas * (structure.pressure / 6));
  if (isBooked) working_[body].pressure = areas * (structure.pressure / 6);
}

void Webs::addLoads(Scene& scene, int thread, bool commit, const Visitor& visit) {
  ThreadWeb& web = threads_[thread];
  const bool isBooked = commit && scene.setup.ledger;
  for (const uint32_t body : web.nodes) {
    if (isBooked)
      working_[body] = {{}, {}, scene.bodies.motion[body].velocity, scene.bodies.motion[body].spin};
    if (scene.structureOf(body)->pressure != 0) addPressure(scene, body, isBooked);
  }
  web.released.clear();
  for (const Link& link : web.links) {
    if ((tornOf(scene, link.witness) & link.bit) != 0) continue;
    const Structure& structure = *link.structure;
    const std::array<NodeState, 4> states = statesOf(scene, link);
    const CellResponse response = respond(structure, structure.cells[link.cell], states, visit != nullptr);
    if (visit) visit(link, response, states);
    if (commit && response.stress > structure.strength) {
      web.breaking.push_back(&link);
      if (link.counts()) web.released.push_back(response.energy);
    } else if (commit) {
      requireHeld(scene, link, states);
    }
    for (unsigned left = link.owned; left != 0; left &= left - 1) {
      const int node = std::countr_zero(left);
      const NodeLoad &elastic = response.elastic[node], &viscous = response.viscous[node];
      Load& load = scene.bodies.load[link.bodies[node]];
      addTerm(load.force, elastic.force + viscous.force);
      addTerm(load.torque, elastic.torque + viscous.torque);
      if (!isBooked) continue;
      // Rounded as the loads are, so that their sum is the same in any order.
      NodeLoad& sum = working_[link.bodies[node]].viscous;
      const Load empty =
          emptyLoad(scene.bodies.place[link.bodies[node]], scene.bodies.motion[link.bodies[node]]);
      sum.force = sum.force + ((viscous.force + empty.force) - empty.force);
      sum.torque = sum.torque + ((viscous.torque + empty.torque) - empty.torque);
    }
  }
}

void Webs::inspect(const Scene& scene, int thread, const Visitor& visit) const {
  for (const Link& link : threads_[thread].links) {
    if ((tornOf(scene, link.witness) & link.bit) != 0) continue;
    const std::array<NodeState, 4> states = statesOf(scene, link);
    visit(link, respond(*link.structure, link.structure->cells[link.cell], states, true), states);
  }
}

void Webs::tear(Scene& scene, int thread) {
  for (const Link* link : threads_[thread].breaking) {
    for (unsigned left = link->owned; left != 0; left &= left - 1) {
      const uint32_t body = link->bodies[std::countr_zero(left)];
      scene.bodies.form[body].torn +=
          static_cast<double>(bitOf(*link->structure, scene.nodeOf(body), link->cell));
    }
  }
  threads_[thread].breaking.clear();
}

void Webs::account(const Scene& scene, int thread, double kick, Ledger& ledger) const {
  for (const double energy : threads_[thread].released) ledger.terms[Ledger::friction].add(energy);
  for (const uint32_t body : threads_[thread].nodes) {
    const auto& [viscous, pressure, velocity, spin] = working_[body];
    const Motion& now = scene.bodies.motion[body];
    const Vector shift = (velocity + now.velocity) * (kick / 2), turn = (spin + now.spin) * (kick / 2);
    ledger.terms[Ledger::viscous].add(-dot(viscous.force, shift) - dot(viscous.torque, turn));
    ledger.terms[Ledger::appliedWork].add(dot(pressure, shift));
  }
}

void Webs::findStar(const Scene& scene, uint32_t body, Star& star) const {
  const Structure& structure = *scene.structureOf(body);
  const std::vector<uint32_t>& all = bodiesOf(scene, body);
  const int own = scene.nodeOf(body);
  const std::vector<Structure::Part>& parts = structure.partsAt[own];
  const size_t facets = structure.facetsAt[own].size();
  star.structure = &structure;
  star.parts.clear();
  // The node counts 1 less than all that has it, and so does an edge.
  int ofNode = 1;
  double squared = 0;
  for (size_t slot = 0; slot < parts.size(); ++slot) {
    const auto& [nodes, count] = parts[slot];
    Simplex simplex{{}, count};
    std::array<uint32_t, 3> bodies{body, body, body};
    for (int corner = 1; corner < count; ++corner) bodies[corner] = all[nodes[corner]];
    if (std::ranges::find(bodies, noBody) != bodies.end()) continue;
    int multiplicity = count == 1 ? ofNode : 1;
    if (slot < facets && ((tornOf(scene, body) >> std::min<size_t>(slot, 63)) & 1U) != 0) continue;
    if (slot >= facets && count == 2) {
      multiplicity -= static_cast<int>(std::ranges::count_if(star.parts, [&](const Star::Part& part) {
        return part.placed.simplex.count == 3 && (part.bodies[1] == bodies[1] || part.bodies[2] == bodies[1]);
      }));
      if (multiplicity == 1) continue;
    }
    for (int corner = 1; corner < count; ++corner) {
      simplex.corners[corner] = offsetTo(scene, body, bodies[corner]);
      squared = std::max(squared, dot(simplex.corners[corner], simplex.corners[corner]));
    }
    star.parts.push_back(
        {Placed::of(simplex, structure.thickness / 2, structure.lawRadius), bodies, multiplicity});
    ofNode -= multiplicity;
  }
  star.bound = std::sqrt(squared) + structure.thickness / 2;
}

void Webs::forEachJoined(const Scene& scene, uint32_t body,
                         const std::function<void(uint32_t)>& visit) const {
  const Structure* structure = scene.structureOf(body);
  if (!structure) return;
  for (const int cell : structure->cellsAt[scene.nodeOf(body)]) {
    for (int node = 0; node < structure->cellSize(); ++node) {
      const uint32_t other = bodiesOf(scene, body)[structure->cells[cell].nodes[node]];
      if (other != noBody) visit(other);
    }
  }
}

}  // namespace scree
