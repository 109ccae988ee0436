// The commands of the pore space. They are typed in couplers/pore-flow/solver.ts.

#include "binding/arguments.hpp"
#include "math/archive.hpp"
#include "pores/phases.hpp"
#include "pores/regular.hpp"
#include "pores/remeshing.hpp"
#include "pores/views.hpp"
#include "pores/wet_bed.hpp"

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

// Four rows for each tetrahedron of the regular triangulation of spheres.
Report triangulate(const Arguments& given) {
  const auto position = given.get<Reals>("position"), radius = given.get<Reals>("radius");
  if (position.size() != 3 * radius.size()) throw std::invalid_argument("the radii do not fit the positions");
  std::vector<WeightedPoint> points;
  for (size_t row = 0; row < radius.size(); ++row)
    points.push_back({vectorAt(&position[3 * row]), radius[row] * radius[row]});
  Buffer<uint32_t> corners;
  for (const auto& tetrahedron : regularTriangulation(points, 0))
    std::ranges::copy(tetrahedron, corners.extend(4));
  return reportOf("corners", std::move(corners));
}

// It holds one fluid, or two.
class PoreSpace final : public Service {
 public:
  Report run(const std::string& name, const Arguments& given) override {
    if (name == "triangulate") return triangulate(given);
    if (name == "flow") return flow(given);
    if (name == "settle") return settle(given);
    if (name == "heatOpen") return openHeat(given);
    if (name.starts_with("heat")) return runHeat(name, given);
    if (name == "restore") return restore(given);
    if (!flow_.network && !phases_.network) throw std::logic_error("there are no pores yet");
    if (name == "save") return save();
    if (name == "cells") return poreCells(network());
    if (name == "pores") return describePores();
    if (name == "velocities") return reportOf("velocity", poreVelocities(flow_));
    if (name == "permeability")
      return reportOf("permeability", numbers({flow_.permeability(static_cast<int>(whole(given, "axis")))}));
    if (name == "pressureAt" || name == "temperatureAt")
      return probe(given.get<Reals>("points"), name == "pressureAt");
    throw std::invalid_argument("there is no command " + name);
  }

 private:
  [[nodiscard]] const Network& network() const { return flow_.network ? *flow_.network : *phases_.network; }

  void remesh(const Sample& now, const Conduction& conduction) {
    const bool sameSpheres = flow_.network && flow_.network->sample.id == now.id;
    const std::vector<uint32_t> origins = flow_.remesh(now, conduction);
    if (heat_) heat_->carry(*flow_.network, origins, sameSpheres);
  }

  void closeHeat() {
    bed_.reset();
    trial_.reset();
  }

  // A query that needs other pores than the flow's gets its own, so that it does not change the run.
  Report openHeat(const Arguments& given) {
    closeHeat();
    FlowSetting setting{sampleFrom(given), {}, {}, number(given, "moving")};
    Conduction conduction;
    FluidProperties properties;
    readAll(given, "conditions", conduction, setting.layout, setting.forcing);
    readAll(given, "fluid", properties);
    if (flag(given, "afresh")) heat_.reset();
    const bool isSkipping = setting.moving == 0;
    if (!flow_.network || flow_.network->conduction != conduction ||
        flow_.network->sample.id != setting.now.id ||
        (isSkipping && isOutdated(*flow_.network, setting.now, number(given, "tolerance")))) {
      if (flow_.network && flag(given, "isQuery")) {
        trial_.emplace().remesh(setting.now, conduction);
        trial_->setCracks(flow_.cracks());
      } else {
        remesh(setting.now, conduction);
      }
    }
    if (isSkipping) flow_.seal(setting.now, setting.layout);
    Flow& flow = trial_ ? *trial_ : flow_;
    FluidHeat fluid = heat_ ? *heat_ : FluidHeat(*flow.network, properties);
    if (heat_ && trial_)
      fluid.carry(*flow.network, forebears(network(), *flow.network), network().sample.id == setting.now.id);
    const double before = fluid.heat();
    fluid.perVolume = properties.density * properties.heatCapacity;
    const double heat = fluid.heat(), inserted = (fluid.booked - fluid.kept) + (heat - before);
    std::vector<Border> borders;
    for (const uint32_t kind : given.get<Wholes>("borders")) borders.push_back(static_cast<Border>(kind));
    bed_.emplace(
        flow, std::move(fluid), std::move(properties), std::move(setting),
        SphereGraph{given.get<Reals>("nodes"), given.get<Reals>("entries"), given.get<Reals>("links")},
        std::move(borders));
    Report report = bed_->survey();
    report["heat"] = numbers({heat, inserted, heat_ ? 0.0 : 1.0});
    return report;
  }

  Report runHeat(const std::string& name, const Arguments& given) {
    if (!bed_) throw std::logic_error("the heat has not been opened");
    if (name == "heatOutflow") {
      const ExactSum sum = bed_->outflowOf(given.get<Wholes>("ids"), given.get<Reals>("values"));
      return reportOf("sums", digitsOf({&sum, 1}));
    }
    const bool accepts = flag(given, "accept");
    if (accepts) bed_->accept();
    if (name == "heatAttempt") return bed_->attempt(number(given, "span"), given.get<Reals>("values"));
    bed_->followViscosity();
    Report report = reportOf("temperature", bed_->sphereTemperatures());
    FluidHeat& heat = heat_.emplace(std::move(bed_->fluid));
    bed_.reset();
    if (accepts) heat.passedFor = -std::abs(heat.passedFor);
    heat.booked = heat.kept = heat.heat();
    report["heat"] = numbers({heat.kept});
    return report;
  }

  Report flow(const Arguments& given) {
    const Sample now = sampleFrom(given);
    Conduction conduction;
    Layout layout;
    Forcing forcing;
    readAll(given, "conditions", conduction, layout, forcing);
    Movement movement{given.get<Reals>("velocity"),
                      given.get<Reals>("mobility"),
                      matrix(given, "flow"),
                      number(given, "elapsed"),
                      number(given, "longest"),
                      flag(given, "averaged"),
                      {}};
    if (movement.velocity.size() != 3 * now.id.size() || movement.mobility.size() != now.id.size() ||
        forcing.values.size() != 6 + layout.wells.size()) {
      throw std::invalid_argument("the arguments of the flow do not agree");
    }
    closeHeat();
    if (!flag(given, "hasHeat")) heat_.reset();
    if (!flow_.network || flow_.network->conduction != conduction ||
        isOutdated(*flow_.network, now, number(given, "tolerance")))
      remesh(now, conduction);
    std::vector<BrokenBond> broken;
    readAll(given, "brokenBonds", broken);
    std::vector<OpenCrack> cracks = openCracks(now, broken, number(given, "crackAperture"));
    crackAge_ = flow_.cracks().empty() ? 0 : std::min(crackAge_ + 1, 1000);
    if (haveChanged(flow_.cracks(), cracks, crackAge_)) {
      flow_.setCracks(std::move(cracks));
      crackAge_ = 0;
    }
    flow_.setViscosities(heat_ ? heat_->viscosity : std::vector<double>(), layout.viscosity);
    if (heat_) movement.swelling = heat_->swelling;
    const Solution solution = flow_.advance(now, movement, layout, forcing);
    if (heat_) heat_->record(flow_, movement.elapsed > 0 ? movement.elapsed : movement.longest);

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
    if (heat_) report["temperature"] = numbers(heat_->temperature);
    if (flow_.network) return report;
    const Clusters clusters = phases_.clusters();
    report["wet"] = byPore(all, [&](uint32_t pore) { return phases_.wet[pore]; });
    report["counted"] = byPore(all, [&](uint32_t pore) { return phases_.counts(pore) ? 1 : 0; });
    report["cluster"] = byPore(all, [&](uint32_t pore) { return clusters.of[pore]; });
    report["free"] = byPore(all, [&](uint32_t pore) { return clusters.isFree[clusters.of[pore]] ? 1 : 0; });
    return report;
  }

  // NaN for a point behind a face.
  [[nodiscard]] Report probe(Reals points, bool isPressure) const {
    if (!isPressure && !bed_) throw std::logic_error("the heat has not been opened");
    const std::vector<double> values = isPressure || !bed_ ? pressures() : bed_->fluid.temperature;
    const Network& pores = trial_ && !isPressure ? *trial_->network : network();
    Buffer<double> found;
    uint32_t start = 0;
    for (size_t at = 0; at + 3 <= points.size(); at += 3) {
      const Vector point = vectorAt(&points[at]);
      const std::optional<uint32_t> pore = locate(pores, point, start);
      start = pore.value_or(start);
      found.push(pore ? values[*pore] + (isPressure ? backgroundAt(*pore, point) : 0) : std::nan(""));
    }
    return reportOf("values", std::move(found));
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
    if (std::vector<OpenCrack> cracks = flow_.cracks(); !cracks.empty()) {
      Writer open;
      open(cracks, crackAge_);
      report["cracks"] = numbers(open.numbers);
    }
    if (!heat_) return report;
    Writer heat;
    double reference = flow_.reference();
    heat(*heat_, reference);
    report["heat"] = numbers(heat.numbers);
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
    if (isFlow ? !flow_.pressure.empty() && flow_.pressure.size() != count : phases_.wet.size() != count)
      throw PoreError("the saved pores do not fit their spheres.");
    (isFlow ? flow_.network : phases_.network) = std::move(pores);
    if (isFlow && given.values.contains("cracks")) {
      std::vector<OpenCrack> cracks;
      readAll(given, "cracks", cracks, crackAge_);
      flow_.setCracks(std::move(cracks), true);
    }
    if (!isFlow || !given.values.contains("heat")) return {};
    FluidHeat heat;
    double reference = 0;
    readAll(given, "heat", heat, reference);
    if (!heat.fits(network())) throw PoreError("the saved heat does not fit its pores.");
    if (reference > 0) flow_.setViscosities(heat.viscosity, reference, true);
    heat_ = std::move(heat);
    return {};
  }

  Flow flow_;
  int crackAge_ = 0;  // solutions since the flow took on its cracks
  Phases phases_;
  std::optional<FluidHeat> heat_;
  std::optional<Flow> trial_;  // the pores of `bed_`, if those are a query's own
  std::optional<WetBed> bed_;  // from "heatOpen" to "heatKeep"
};

}  // namespace

std::unique_ptr<Service> makeService() { return std::make_unique<PoreSpace>(); }

}  // namespace scree
