// The commands of the pore space. They are typed in couplers/pore-flow/solver.ts.

#include "binding/arguments.hpp"
#include "math/archive.hpp"
#include "pores/phases.hpp"
#include "pores/remeshing.hpp"
#include "pores/views.hpp"

namespace scree {
namespace {

template <class... Fields>
void readAll(const Arguments& given, const std::string& name, Fields&... fields) {
  Reader reader(given.get<Reals>(name));
  reader(fields...);
  reader.finish();
}

Sample sampleFrom(const Arguments& given) {
  const auto id = given.get<Wholes>("id");
  const auto position = given.get<Reals>("position"), radius = given.get<Reals>("radius");
  if (id.empty() || position.size() != 3 * id.size() || radius.size() != id.size())
    throw std::invalid_argument("the columns of the spheres do not agree");
  Sample sample{
      {id.begin(), id.end()}, {}, {radius.begin(), radius.end()}, {}, Cell::of(matrix(given, "cell"))};
  sample.position.reserve(id.size());
  for (size_t row = 0; row < id.size(); ++row) sample.position.push_back(vectorAt(&position[3 * row]));
  readAll(given, "faces", sample.faces);
  return sample;
}

Report reportForces(const Network& network, const std::vector<Vector>& forces) {
  const size_t count = network.sample.count();
  Buffer<double> onSpheres, onFaces;
  onSpheres.resize(3 * count);
  for (size_t body = 0; body < count; ++body)
    writeVector(&onSpheres[size_t{3} * network.topology.rows[body]], forces[body]);
  for (size_t face = 0; face < 6; ++face) writeVector(onFaces.extend(3), forces[count + face]);
  Report report;
  report["force"] = std::move(onSpheres);
  report["faceForce"] = std::move(onFaces);
  return report;
}

template <class Value>
Buffer<double> byPore(const Network& network, const Value& value) {
  Buffer<double> column;
  for (uint32_t pore = 0; pore < network.pores.size(); ++pore) column.push(value(pore));
  return column;
}

// It holds one fluid, or two.
class PoreSpace final : public Service {
 public:
  Report run(const std::string& name, const Arguments& given) override {
    if (name == "flow") return flow(given);
    if (name == "settle") return settle(given);
    if (name == "restore") return restore(given);
    if (!flow_.network && !phases_.network) throw std::logic_error("there are no pores yet");
    if (name == "save") return save();
    if (name == "cells") return poreCells(network());
    if (name == "pores") return describePores();
    if (name == "velocities") return reportOf("velocity", poreVelocities(flow_));
    if (name == "permeability")
      return reportOf("permeability", numbers({flow_.permeability(static_cast<int>(whole(given, "axis")))}));
    if (name == "pressureAt") return pressuresAt(given.get<Reals>("points"));
    throw std::invalid_argument("there is no command " + name);
  }

 private:
  [[nodiscard]] const Network& network() const { return flow_.network ? *flow_.network : *phases_.network; }

  Report flow(const Arguments& given) {
    const Sample now = sampleFrom(given);
    Conduction conduction;
    Layout layout;
    Forcing forcing;
    readAll(given, "conditions", conduction, layout, forcing);
    const Movement movement{given.get<Reals>("velocity"), given.get<Reals>("mobility"),
                            matrix(given, "flow"),        number(given, "elapsed"),
                            number(given, "longest"),     flag(given, "averaged")};
    if (movement.velocity.size() != 3 * now.id.size() || movement.mobility.size() != now.id.size() ||
        forcing.values.size() != 6 + layout.wells.size()) {
      throw std::invalid_argument("the arguments of the flow do not agree");
    }
    if (!flow_.network || flow_.network->conduction != conduction ||
        isOutdated(*flow_.network, now, number(given, "tolerance")))
      flow_.remesh(now, conduction);
    const Solution solution = flow_.advance(now, movement, layout, forcing);

    Report report = reportForces(network(), solution.forces);
    report["inflow"] = numbers(solution.inflow);
    report["level"] = numbers(solution.level);
    Writer resistances;
    resistances(flow_.resistances);
    report["resistances"] = numbers(resistances.numbers);
    const Vector &flux = solution.meanFlux, area = now.box().faceArea;
    report["summary"] = numbers({flow_.rate, solution.meanPressure, 1.0 * flow_.meshes,
                                 static_cast<double>(network().pores.size()), solution.voidVolume, flux.x,
                                 flux.y, flux.z, area.x, area.y, area.z});
    return report;
  }

  Report settle(const Arguments& given) {
    const Sample now = sampleFrom(given);
    Wetting wetting;
    readAll(given, "wetting", wetting);
    if (!phases_.network || isOutdated(*phases_.network, now, number(given, "tolerance")))
      phases_.remesh(now, wetting);
    phases_.settle(number(given, "capillaryPressure"), wetting);
    Report report = reportForces(network(), phases_.forces(now));
    double liquid = 0, space = 0;
    for (uint32_t pore = 0; pore < network().pores.size(); ++pore) {
      const double volume = phases_.counts(pore) ? network().pores[pore].voidVolume : 0;
      liquid += phases_.wet[pore] * volume;
      space += volume;
    }
    if (space == 0)
      throw PoreError("every pore touches a face, so there is no saturation. Use more spheres.");
    report["summary"] =
        numbers({liquid / space, space, 1.0 * phases_.meshes, static_cast<double>(network().pores.size())});
    return report;
  }

  // The true pressure is that of the pore, plus a part that follows the place.
  [[nodiscard]] double backgroundAt(uint32_t pore, const Vector& point) const {
    return flow_.network ? flow_.backgroundAt(point) : phases_.hydrostaticAt(pore, point);
  }
  [[nodiscard]] std::vector<double> pressures() const {
    return flow_.network ? flow_.pressure : phases_.pressures();
  }

  [[nodiscard]] Report describePores() const {
    const Network& all = network();
    const std::vector<double> pressure = pressures();
    Report report;
    report["pressure"] = byPore(
        all, [&](uint32_t pore) { return pressure[pore] + backgroundAt(pore, all.pores[pore].centre); });
    report["volume"] = byPore(all, [&](uint32_t pore) { return all.pores[pore].voidVolume; });
    Buffer<double> along;
    for (const Pore& pore : all.pores) writeVector(along.extend(3), all.sample.cell.along(pore.centre));
    report["along"] = std::move(along);
    const Vector lower = all.sample.cell.along(all.box.origin);
    const Vector upper =
        all.sample.cell.along(all.box.origin + all.box.edges.x + all.box.edges.y + all.box.edges.z);
    report["extent"] = numbers({lower.x, lower.y, lower.z, upper.x, upper.y, upper.z});
    if (flow_.network) return report;
    const Clusters clusters = phases_.clusters();
    report["wet"] = byPore(all, [&](uint32_t pore) { return phases_.wet[pore]; });
    report["counted"] = byPore(all, [&](uint32_t pore) { return phases_.counts(pore) ? 1 : 0; });
    report["cluster"] = byPore(all, [&](uint32_t pore) { return clusters.of[pore]; });
    report["free"] = byPore(all, [&](uint32_t pore) { return clusters.isFree[clusters.of[pore]] ? 1 : 0; });
    return report;
  }

  // NaN for a point behind a face.
  [[nodiscard]] Report pressuresAt(Reals points) const {
    const std::vector<double> pressure = pressures();
    Buffer<double> found;
    uint32_t start = 0;
    for (size_t at = 0; at + 3 <= points.size(); at += 3) {
      const Vector point = vectorAt(&points[at]);
      const std::optional<uint32_t> pore = locate(network(), point, start);
      start = pore.value_or(start);
      found.push(pore ? pressure[*pore] + backgroundAt(*pore, point) : std::nan(""));
    }
    return reportOf("pressure", std::move(found));
  }

  Report save() {
    Sample sample = network().sample;
    Conduction conduction = network().conduction;
    Writer mesh, state;
    mesh(sample, conduction);
    flow_.network ? state(flow_) : state(phases_);
    Report report;
    report["mesh"] = numbers(mesh.numbers);
    report[flow_.network ? "flow" : "phases"] = numbers(state.numbers);
    return report;
  }

  Report restore(const Arguments& given) {
    Sample sample;
    Conduction conduction;
    readAll(given, "mesh", sample, conduction);
    if (sample.id.empty() || sample.position.size() != sample.count() ||
        sample.radius.size() != sample.count())
      throw PoreError("the saved pores are faulty.");
    auto pores = std::make_unique<Network>(std::move(sample), conduction);
    const size_t count = pores->pores.size();
    const bool isFlow = given.values.contains("flow");
    isFlow ? readAll(given, "flow", flow_) : readAll(given, "phases", phases_);
    if ((isFlow ? flow_.pressure.size() : phases_.wet.size()) != count)
      throw PoreError("the saved pores do not fit their spheres.");
    (isFlow ? flow_.network : phases_.network) = std::move(pores);
    return {};
  }

  Flow flow_;
  Phases phases_;
};

}  // namespace

std::unique_ptr<Service> makeService() { return std::make_unique<PoreSpace>(); }

}  // namespace scree
