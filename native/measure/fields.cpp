// The fields of spheres and contacts that can be read, each declared once.

#include <numeric>
#include <optional>
#include <stdexcept>
#include <string_view>

#include "math/parallel.hpp"
#include "measure/measure.hpp"
#include "measure/sphere_contacts.hpp"

namespace scree {
namespace {

// The last three need a look ahead. Of them, only a count of contacts is whole.
enum class Kind : uint8_t { real, whole, load, contactCount, stress };

struct Source {
  const Scene& scene;
  const SphereContacts* contacts = nullptr;
  const Buffer<Place>& place = scene.bodies.place;
  const Buffer<Motion>& motion = scene.bodies.motion;
  const Buffer<Orientation>& orientation = scene.bodies.orientation;
  const Buffer<uint32_t>& id = scene.bodies.id;
};

template <class... Item>
struct Field {
  std::string_view name;
  int components;
  Kind kind;
  void (*read)(const Source&, Item..., double* values);
};

using SphereField = Field<uint32_t>;
using ContactField = Field<const Block&, int>;

Load contactLoad(const Source& all, uint32_t body) {
  const Bodies& bodies = all.scene.bodies;
  const Load empty = emptyLoad(bodies.place[body], bodies.motion[body]);
  return {bodies.load[body].force - empty.force, 0, bodies.load[body].torque - empty.torque, 0};
}

// clang-format off
constexpr SphereField sphereFields[] = {
  {"id", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = all.id[body]; }},
  {"material", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = materialOf(all.motion[body]); }},
  {"fixed", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = isFixed(all.motion[body]) ? 1 : 0; }},
  {"radius", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = all.scene.structureOf(body) ? all.scene.sizeOf(body) : all.place[body].radius; }},
  {"shape", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = all.scene.shapeOf(body) ? all.scene.bodies.form[body].shape : 0; }},
  {"structure", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = all.scene.structureOf(body) ? all.scene.bodies.form[body].structure : 0; }},
  {"volume", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = all.scene.solidVolumeOf(body); }},
  {"isGrowing", 1, Kind::whole, [](const Source& all, uint32_t body, double* values) { *values = !all.scene.bodies.form.empty() && all.scene.bodies.form[body].gain > 0 ? 1 : 0; }},
  {"angularMomentum", 3, Kind::real, [](const Source& all, uint32_t body, double* values) {
    const Motion& motion = all.motion[body];
    writeVector(values, isShaped(motion) ? all.scene.bodies.form[body].momentum : motion.spin * inertiaOf(massOf(motion), all.place[body].radius));
  }},
  {"mass", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = massOf(all.motion[body]); }},
  {"position", 3, Kind::real, [](const Source& all, uint32_t body, double* values) { writeVector(values, all.place[body].position); }},
  {"velocity", 3, Kind::real, [](const Source& all, uint32_t body, double* values) { writeVector(values, all.scene.velocityOf(body)); }},
  {"ownVelocity", 3, Kind::real, [](const Source& all, uint32_t body, double* values) { writeVector(values, all.motion[body].velocity); }},
  {"angularVelocity", 3, Kind::real, [](const Source& all, uint32_t body, double* values) { writeVector(values, all.motion[body].spin); }},
  {"orientation", 4, Kind::real, [](const Source& all, uint32_t body, double* values) {
    writeVector(values, all.orientation[body].axis);
    values[3] = all.orientation[body].scalar;
  }},
  {"temperature", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = all.scene.heat.isOn() ? all.scene.bodies.heat[body].temperature : 0; }},
  {"immersedForce", 3, Kind::real, [](const Source& all, uint32_t body, double* values) {
    writeVector(values, all.scene.bodies.immersed.empty() ? Vector{} : all.scene.bodies.immersed[body].force);
  }},
  {"film", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = all.scene.filmOf(body); }},
  {"swelling", 1, Kind::real, [](const Source& all, uint32_t body, double* values) { *values = all.scene.bodies.coat.empty() ? 0 : all.scene.bodies.coat[body].swelling; }},
  {"contactForce", 3, Kind::load, [](const Source& all, uint32_t body, double* values) { writeVector(values, contactLoad(all, body).force); }},
  {"contactTorque", 3, Kind::load, [](const Source& all, uint32_t body, double* values) { writeVector(values, contactLoad(all, body).torque); }},
  {"coordination", 1, Kind::contactCount, [](const Source& all, uint32_t body, double* values) { *values = all.contacts->count(body); }},
  {"stress", 9, Kind::stress, [](const Source& all, uint32_t body, double* values) {
    const Matrix rows = all.contacts->moment(body).transposed() * (1 / all.scene.solidVolumeOf(body));
    for (int row = 0; row < 3; ++row, values += 3) writeVector(values, rows[row]);
  }},
};

constexpr ContactField contactFields[] = {
  {"first", 1, Kind::whole, [](const Source& all, const Block& block, int slot, double* values) {
    *values = block.againstWalls ? block.ends[slot].first() : all.id[block.ends[slot].first()];
  }},
  {"second", 1, Kind::whole, [](const Source& all, const Block& block, int slot, double* values) { *values = all.id[block.ends[slot].second()]; }},
  {"againstWall", 1, Kind::whole, [](const Source&, const Block& block, int, double* values) { *values = block.againstWalls ? 1 : 0; }},
  {"overlap", 1, Kind::real, [](const Source&, const Block& block, int slot, double* values) { *values = block.overlap.at[slot]; }},
  {"normal", 3, Kind::real, [](const Source&, const Block& block, int slot, double* values) { writeVector(values, block.normal.get(slot)); }},
  {"force", 3, Kind::real, [](const Source&, const Block& block, int slot, double* values) { writeVector(values, block.force.get(slot)); }},
  {"couple", 3, Kind::real, [](const Source&, const Block& block, int slot, double* values) { writeVector(values, block.couple.get(slot)); }},
  {"normalForce", 1, Kind::real, [](const Source&, const Block& block, int slot, double* values) { *values = block.normalForce.at[slot]; }},
  {"shearForce", 1, Kind::real, [](const Source&, const Block& block, int slot, double* values) {
    *values = length(tangential(block.force.get(slot), block.normal.get(slot)));
  }},
  {"bond", 1, Kind::whole, [](const Source&, const Block& block, int slot, double* values) { *values = block.composition ? block.extras.status.at[slot] : 0; }},
  {"damage", 1, Kind::real, [](const Source&, const Block& block, int slot, double* values) { *values = block.composition ? block.extras.damage.at[slot] : 0; }},
  {"liquid", 1, Kind::real, [](const Source&, const Block& block, int slot, double* values) { *values = block.composition ? block.extras.liquid.at[slot] : 0; }},
  {"point", 3, Kind::real, [](const Source& all, const Block& block, int slot, double* values) {
    const double radius = block.radius2.at[slot];
    const double arm = block.midpoint ? radius - block.overlap.at[slot] / 2 : radius / block.alpha.at[slot];
    writeVector(values, all.place[block.ends[slot].second()].position + (block.shaped ? block.arm.get(slot) : block.normal.get(slot) * -arm));
  }},
  // From the nearest image of centre 1, or the wall's surface, to centre 2.
  {"branch", 6, Kind::real, [](const Source& all, const Block& block, int slot, double* values) {
    const Vector& centre = all.place[block.ends[slot].second()].position;
    writeVector(values, centre - block.branchOf(slot));
    writeVector(values + 3, centre);
  }},
};
// clang-format on

template <class Known, size_t count>
std::vector<Known> choose(const Known (&known)[count], const std::vector<std::string>& names) {
  std::vector<Known> chosen;
  for (const std::string& name : names) {
    const Known* field =
        std::find_if(known, known + count, [&](const Known& one) { return one.name == name; });
    if (field == known + count) throw std::invalid_argument("there is no field " + name);
    chosen.push_back(*field);
  }
  return chosen;
}

Column columnFor(Kind kind, bool singlePrecision) {
  if (kind == Kind::whole || kind == Kind::contactCount) return Buffer<uint32_t>{};
  if (singlePrecision) return Buffer<float>{};
  return Buffer<double>{};
}

template <class Number, class... Item>
Number* readInto(Number* target, const Field<Item...>& field, const Source& all,
                 std::type_identity_t<Item>... item) {
  std::array<double, 9> values{};
  field.read(all, item..., values.data());
  for (int component = 0; component < field.components; ++component)
    *target++ = static_cast<Number>(values[component]);
  return target;
}

}  // namespace

Report readSpheres(Subdomain& subdomain, const std::vector<std::string>& fields) {
  const std::vector<SphereField> chosen = choose(sphereFields, fields);
  Bodies& bodies = subdomain.scene.bodies;
  const Kind deepest =
      std::accumulate(chosen.begin(), chosen.end(), Kind::real,
                      [](Kind kind, const SphereField& field) { return std::max(kind, field.kind); });
  std::optional<SphereContacts> contacts;
  if (deepest >= Kind::contactCount) contacts.emplace(subdomain, deepest == Kind::stress);
  const Source all{subdomain.scene, contacts ? &*contacts : nullptr};
  Report report;
  const auto readAll = [&] {
    Buffer<uint32_t> order;
    const bool allOwn = bodies.countOwn() == bodies.byId().size();
    for (const uint32_t body : bodies.byId()) {
      if (allOwn || isOwn(bodies.motion[body])) order.push(body);
    }
    for (const SphereField& field : chosen) {
      const auto fill = [&](auto& column) {
        column.resize(order.size() * field.components);
        inShares(subdomain.neighbours.threads(), order.size(), [&](size_t begin, size_t end, int) {
          auto* target = column.data() + begin * field.components;
          for (size_t row = begin; row < end; ++row) target = readInto(target, field, all, order[row]);
        });
      };
      std::visit(fill, report[std::string(field.name)] = columnFor(field.kind, false));
    }
  };
  if (contacts) {
    subdomain.lookAhead([&](const Block& block, int thread) { contacts->add(block, thread); }, readAll);
  } else if (deepest == Kind::load) {
    subdomain.lookAhead(nullptr, readAll);
  } else {
    readAll();
  }
  return report;
}

Report readContacts(Subdomain& subdomain, const std::vector<std::string>& fields, bool singlePrecision) {
  const std::vector<ContactField> chosen = choose(contactFields, fields);
  std::vector<std::vector<Column>> shares(subdomain.prepare());
  for (auto& columns : shares) {
    for (const ContactField& field : chosen) {
      // Room for every listed pair, so that a column is seldom copied as it grows.
      const auto reserve = [&](auto& column) {
        column.resize(subdomain.neighbours.pairs.size() * field.components);
        column.clear();
      };
      std::visit(reserve, columns.emplace_back(columnFor(field.kind, singlePrecision)));
    }
  }
  const Source all{subdomain.scene};
  const BlockVisitor collect = [&](const Block& block, int thread) {
    std::array<int, blockSize> slots{};
    size_t count = 0;
    for (int slot = 0; slot < block.count; ++slot) {
      if (!block.isOpen(slot) &&
          counts(subdomain.scene.bodies, subdomain.neighbours.pairs.shares[thread], block, slot))
        slots[count++] = slot;
    }
    for (size_t index = 0; index < chosen.size(); ++index) {
      const auto append = [&](auto& column) {
        auto* target = column.extend(count * chosen[index].components);
        for (size_t row = 0; row < count; ++row)
          target = readInto(target, chosen[index], all, block, slots[row]);
      };
      std::visit(append, shares[thread][index]);
    }
  };
  subdomain.lookAhead(collect, nullptr);

  Report report;
  for (size_t index = 0; index < chosen.size(); ++index) {
    const auto join = [&]<class Numbers>(Numbers& whole) {
      for (size_t thread = 1; thread < shares.size(); ++thread) {
        const Numbers part = std::move(std::get<Numbers>(shares[thread][index]));
        std::copy(part.begin(), part.end(), whole.extend(part.size()));
      }
    };
    std::visit(join, shares[0][index]);
    report[std::string(chosen[index].name)] = std::move(shares[0][index]);
  }
  return report;
}

}  // namespace scree
