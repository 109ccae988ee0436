#include "ranks/parcel.hpp"

#include <stdexcept>

#include "step/edits.hpp"

namespace scree {
namespace {

// A column of ids travels as whole numbers, and any other as doubles.
template <class Row>
using NumberOf = std::conditional_t<std::is_same_v<Row, uint32_t>, uint32_t, double>;

template <class Row>
constexpr size_t numbersIn = sizeof(Row) / (std::is_same_v<Row, uint32_t> ? 4 : 8);

void require(bool condition, const std::string& name) {
  if (!condition) throw std::invalid_argument("the array " + name + " of a parcel of spheres is faulty");
}

template <class Number>
std::span<const Number> arrayOf(const ParcelView& parcel, const std::string& name) {
  const auto found = parcel.find(name);
  if (found == parcel.end()) return {};
  require(std::holds_alternative<std::span<const Number>>(found->second), name);
  return std::get<std::span<const Number>>(found->second);
}

// Copies histories, and returns how many numbers each has.
int takeHistories(const ParcelView& parcel, const std::string& name, size_t count, Buffer<double>& target) {
  const auto values = arrayOf<double>(parcel, name);
  const size_t stride = values.size() / count;
  require(stride * count == values.size() && stride % 4 == 0 && stride <= longestHistory, name);
  std::copy(values.begin(), values.end(), target.extend(values.size()));
  return static_cast<int>(stride);
}

void checkSphere(const Scene& scene, size_t body) {
  const Place& place = scene.bodies.place[body];
  require(place.radius > 0 && std::isfinite(place.radius + dot(place.position, place.position)), "place");
  for (int axis = 0; axis < 3; ++axis) {
    const double period = scene.cell.period[axis];
    require(period == infinity || scene.cell.skewed ||
                (place.position[axis] >= 0 && place.position[axis] < period),
            "place");
  }
  require(materialOf(scene.bodies.motion[body]) < scene.materials.count, "motion");
  requireForm(scene, body);
}

}  // namespace

void Parcel::addPair(Pair ids, const double* history, int stride) {
  pairs_.push(ids.first);
  pairs_.push(ids.second);
  copyHistory(history, stride, pairHistory_.extend(stride_), stride_);
}

void Parcel::addWallContact(uint32_t row, const WallContact& contact, const double* history, int stride) {
  for (const uint32_t value : {row, contact.wall, contact.element}) wallContacts_.push(value);
  writeVector(wallNormals_.extend(3), contact.normal);
  copyHistory(history, stride, wallHistory_.extend(stride_), stride_);
}

void Parcel::addGrainContact(const HeldContact& contact, const double* history, int stride) {
  std::memcpy(grainContacts_.extend(HeldContact::size), &contact, sizeof contact);
  copyHistory(history, stride, grainHistory_.extend(stride_), stride_);
}

void Parcel::pack(Bodies& bodies, const std::string& prefix, Report& report) {
  bodies.forEachColumn([&]<class Row>(const char* name, const Buffer<Row>& column) {
    Buffer<NumberOf<Row>> values;
    values.resize(spheres_.size() * numbersIn<Row>);
    for (size_t row = 0; row < spheres_.size(); ++row) {
      const Row state = withoutRole(column[spheres_[row]]);
      std::memcpy(&values[row * numbersIn<Row>], &state, sizeof(Row));
    }
    report[prefix + name] = std::move(values);
  });
  report[prefix + "pairs"] = std::move(pairs_);
  report[prefix + "pairHistory"] = std::move(pairHistory_);
  report[prefix + "wallContacts"] = std::move(wallContacts_);
  report[prefix + "wallNormals"] = std::move(wallNormals_);
  report[prefix + "wallHistory"] = std::move(wallHistory_);
  if (grainContacts_.empty()) return;
  report[prefix + "grainContacts"] = std::move(grainContacts_);
  report[prefix + "grainHistory"] = std::move(grainHistory_);
}

Range unpackParcel(Subdomain& subdomain, const ParcelView& parcel, bool asGhosts) {
  Scene& scene = subdomain.scene;
  Bodies& bodies = scene.bodies;
  const size_t count = arrayOf<uint32_t>(parcel, "id").size(), first = bodies.append(count);
  subdomain.neighbours.invalidate();
  if (count > 0 && parcel.contains("applied")) bodies.provide(bodies.applied);
  if (count > 0 && parcel.contains("coupled")) bodies.provide(bodies.coupled);
  if (count > 0 && parcel.contains("immersed")) bodies.provide(bodies.immersed);
  if (count > 0 && parcel.contains("wake")) bodies.provide(bodies.wake);
  if (count > 0 && parcel.contains("coat")) bodies.provide(bodies.coat);
  if (count > 0 && parcel.contains("origin")) bodies.provide(bodies.origin);
  if (count > 0 && (parcel.contains("form") || scene.hasShapes())) bodies.provide(bodies.form);
  if (scene.heat.isOn()) bodies.provide(bodies.heat);
  bodies.forEachColumn([&]<class Row>(const char* name, Buffer<Row>& column) {
    const auto values = arrayOf<NumberOf<Row>>(parcel, name);
    constexpr bool isOptional = std::is_same_v<Row, Load> || std::is_same_v<Row, Wake> ||
                                std::is_same_v<Row, Coat> || std::is_same_v<Row, Origin> ||
                                std::is_same_v<Row, Form>;
    if (count == 0 || (isOptional && values.empty())) return;
    require(values.size() == count * numbersIn<Row>, name);
    std::memcpy(static_cast<void*>(&column[first]), values.data(), values.size_bytes());
  });
  for (size_t body = first; body < first + count; ++body) {
    checkSphere(scene, body);
    bodies.motion[body].tag = (bodies.motion[body].tag & ~roleBits) | (asGhosts ? ghostBit : 0);
  }

  if (const auto ids = arrayOf<uint32_t>(parcel, "pairs"); !ids.empty()) {
    HeldPairs pairs;
    require(ids.size() % 2 == 0, "pairs");
    for (size_t at = 0; at < ids.size(); at += 2) {
      require(ids[at] < ids[at + 1], "pairs");
      pairs.pairs.push({ids[at], ids[at + 1]});
    }
    pairs.stride = takeHistories(parcel, "pairHistory", pairs.pairs.size(), pairs.history);
    subdomain.neighbours.pairs.arrivals.push_back(std::move(pairs));
  }
  if (const auto rows = arrayOf<uint32_t>(parcel, "wallContacts"); !rows.empty()) {
    const auto normals = arrayOf<double>(parcel, "wallNormals");
    require(rows.size() % 3 == 0 && normals.size() == rows.size(), "wallNormals");
    WallContacts contacts;
    for (size_t at = 0; at < rows.size(); at += 3) {
      require(rows[at] < count && rows[at + 1] < scene.walls.size(), "wallContacts");
      contacts.contacts.push(
          {static_cast<uint32_t>(first + rows[at]), rows[at + 1], rows[at + 2], vectorAt(&normals[at])});
    }
    contacts.stride = takeHistories(parcel, "wallHistory", contacts.contacts.size(), contacts.history);
    subdomain.neighbours.walls.arrivals.push_back(std::move(contacts));
  }
  if (const auto rows = arrayOf<double>(parcel, "grainContacts"); !rows.empty()) {
    require(rows.size() % HeldContact::size == 0 && scene.hasShapes(), "grainContacts");
    Buffer<double> histories;
    const int stride = takeHistories(parcel, "grainHistory", rows.size() / HeldContact::size, histories);
    for (size_t row = 0; row < rows.size() / HeldContact::size; ++row) {
      HeldContact contact{};
      std::memcpy(static_cast<void*>(&contact), &rows[row * HeldContact::size], sizeof contact);
      const double firsts =
          contact.againstWall != 0 ? static_cast<double>(scene.walls.size()) : contact.secondId;
      require(contact.firstId >= 0 && contact.firstId < firsts && contact.secondId >= 0 &&
                  contact.secondId < noBody,
              "grainContacts");
      subdomain.neighbours.grains.hold(contact, histories.data() + row * stride, stride);
    }
  }
  return {static_cast<uint32_t>(first), static_cast<uint32_t>(first + count)};
}

Report copyParcel(Subdomain& subdomain, size_t first, size_t count) {
  subdomain.prepare();
  Bodies& bodies = subdomain.scene.bodies;
  Parcel parcel(subdomain.scene.historyStride());
  size_t passed = 0;
  for (uint32_t body = 0; body < bodies.size() && parcel.spheres().size() < count; ++body) {
    if (isOwn(bodies.motion[body]) && passed++ >= first) parcel.addSphere(body);
  }
  const std::vector<uint32_t>& spheres = parcel.spheres();
  const auto holds = [&](uint32_t body) {
    return !spheres.empty() && body >= spheres.front() && body <= spheres.back() &&
           isOwn(bodies.motion[body]);
  };
  for (const Share& share : subdomain.neighbours.pairs.shares) {
    share.forEachTouching([&](Pair pair, const double* history, int stride) {
      if (holds(pair.first) || holds(pair.second))
        parcel.addPair({bodies.id[pair.first], bodies.id[pair.second]}, history, stride);
    });
  }
  subdomain.neighbours.walls.forEachLive([&](const WallContact& contact, const double* history, int stride) {
    if (!holds(contact.sphere)) return;
    const auto row = std::lower_bound(spheres.begin(), spheres.end(), contact.sphere) - spheres.begin();
    parcel.addWallContact(static_cast<uint32_t>(row), contact, history, stride);
  });
  subdomain.neighbours.grains.forEachContact(
      [&](const HeldContact& contact, const double* history, int stride) {
        const auto holdsId = [&](double id) { return holds(bodies.find(static_cast<uint32_t>(id))); };
        if (holdsId(contact.secondId) || (contact.againstWall == 0 && holdsId(contact.firstId)))
          parcel.addGrainContact(contact, history, stride);
      });
  Report report;
  parcel.pack(bodies, "", report);
  return report;
}

}  // namespace scree
