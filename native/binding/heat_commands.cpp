// The commands of conduction. They are typed and explained in src/heat/commands.ts.

#include "binding/commands.hpp"
#include "heat/gradients.hpp"
#include "heat/spheres.hpp"

namespace scree {
namespace {

void setHeat(Subdomain& subdomain, const Arguments& given) {
  Scene& scene = subdomain.scene;
  const bool wasOn = scene.heat.isOn();
  scene.heat = {static_cast<Conductance>(whole(given, "conductance")), number(given, "initial"),
                flag(given, "friction"), flag(given, "viscous")};
  if (!scene.heat.isOn()) scene.bodies.heat = {};
  if (scene.heat.isOn() && !wasOn) startHeat(scene, 0);
}

// A value for each sphere that a neighbour has a ghost of, under that neighbour's number.
Report withExports(Report report, const Halo& halo, std::span<const double> values) {
  for (size_t neighbour = 0; neighbour < halo.exports.size(); ++neighbour) {
    Buffer<double> column;
    for (const uint32_t body : halo.exports[neighbour]) column.push(values[body]);
    report[std::to_string(neighbour)] = std::move(column);
  }
  return report;
}

void takeImports(const Arguments& given, const Halo& halo, std::span<double> values) {
  for (size_t neighbour = 0; neighbour < halo.imports.size(); ++neighbour) {
    const auto column = given.find<Reals>(std::to_string(neighbour));
    if (!column) continue;
    if (column->size() != halo.imports[neighbour].size())
      throw std::invalid_argument("a neighbour sent the wrong number of temperatures");
    for (size_t row = 0; row < column->size(); ++row) values[halo.imports[neighbour][row]] = (*column)[row];
  }
}

Report reportSum(const ExactSum& sum) { return reportOf("sums", digitsOf({&sum, 1})); }

// The own nodes in order of id, with their entries and links.
Report describeGraph(const HeatGraph& graph, Bodies& bodies) {
  Buffer<double> nodes, entries, links;
  for (const uint32_t body : bodies.byId()) {
    if (graph.role[body] == Role::foreign) continue;
    const double id = bodies.id[body];
    for (const double value : {id, graph.capacity[body], graph.temperature[body], graph.source[body],
                               graph.role[body] == Role::held ? 1.0 : 0.0})
      nodes.push(value);
    for (const auto& [other, weight] : graph.around(body))
      writeVector(entries.extend(3), {id, 1.0 * bodies.id[other], weight});
  }
  for (const auto& [node, wall, weight] : graph.links)
    writeVector(links.extend(3), {1.0 * bodies.id[node], 1.0 * wall, weight});
  Report report = reportOf("nodes", std::move(nodes));
  report["entries"] = std::move(entries);
  report["links"] = std::move(links);
  return report;
}

}  // namespace

// The scene must not change from "heatOpen" to "heatKeep". Its memory serves again at the next.
class HeatSession {
 public:
  explicit HeatSession(Subdomain& subdomain) : subdomain_(subdomain) {}

  Report open(const Arguments& given) {
    graph_.borders = bordersFrom(given);
    fillGraph(graph_, subdomain_, number(given, "lossRate"), found_);
    solver_.reset();
    return withExports(graph_.survey(0), halo(), graph_.temperature);
  }

  Report run(const std::string& name, const Arguments& given) {
    Bodies& bodies = subdomain_.scene.bodies;
    if (graph_.size() != bodies.size()) throw std::logic_error("the spheres have changed under their heat");
    if (const auto values = given.find<Reals>("values")) {
      if (values->size() != graph_.values.size())
        throw std::invalid_argument("the conditions do not fit the walls");
      graph_.values.assign(values->begin(), values->end());
    }
    if (given.find<double>("accept").value_or(0) != 0) {
      for (size_t node = 0; node < graph_.size(); ++node) graph_.temperature[node] += solver_.change[node];
    }
    takeImports(given, halo(), name == "heatTake" ? graph_.temperature : solver_.scaled);
    if (name == "heatTake") return {};
    if (name == "heatAnchor") {
      const size_t count = solver_.spreadAnchors();
      const uint32_t adrift = solver_.heatedAdrift({bodies.id.data(), bodies.size()});
      return shared(reportOf("limits", numbers({-static_cast<double>(count), 1.0 * adrift})));
    }
    if (name == "heatStart")
      return shared(reportSum(
          solver_.start(number(given, "span"), flag(given, "implicit"), number(given, "relaxation"))));
    if (name == "heatTurn") return reportSum(solver_.turn(number(given, "memory")));
    if (name == "heatDescend") return shared(reportSum(solver_.descend(number(given, "length"))));
    if (name == "heatJudge") {
      if (!flag(given, "implicit")) solver_.change = solver_.scaled;
      return graph_.judge(solver_.change, flag(given, "implicit"));
    }
    if (name == "heatOutflow") return reportSum(graph_.outflowOf(bodiesOf(given.get<Wholes>("ids"))));
    if (name == "heatDescribe") return describeGraph(graph_, bodies);
    if (name == "heatPut") return put(given.get<Reals>("temperature"));
    if (name != "heatKeep") throw std::invalid_argument("there is no command " + name);
    const double growth = keepTemperatures(subdomain_, graph_.temperature, flag(given, "usedLosses"));
    Report report = reportOf("sums", digitsOf(heatTotals(subdomain_, 0)));
    report["limits"] = numbers({-growth});
    return report;
  }

 private:
  [[nodiscard]] const Halo& halo() const { return subdomain_.neighbours.halo; }
  Report shared(Report report) { return withExports(std::move(report), halo(), solver_.scaled); }

  [[nodiscard]] std::vector<Border> bordersFrom(const Arguments& given) const {
    std::vector<Border> borders;
    for (const uint32_t kind : given.get<Wholes>("borders")) borders.push_back(static_cast<Border>(kind));
    if (borders.size() != subdomain_.scene.walls.size())
      throw std::invalid_argument("the conditions do not fit the walls");
    return borders;
  }

  std::vector<uint32_t> bodiesOf(Wholes ids) {
    std::vector<uint32_t> found;
    for (const uint32_t id : ids) {
      if (const uint32_t body = subdomain_.scene.bodies.find(id); body != noBody) found.push_back(body);
    }
    return found;
  }

  Report put(Reals temperature) {
    if (temperature.size() != subdomain_.scene.bodies.countOwn())
      throw std::invalid_argument("the temperatures do not fit the spheres");
    size_t row = 0;
    for (const uint32_t body : subdomain_.scene.bodies.byId()) {
      if (graph_.role[body] != Role::foreign) graph_.temperature[body] = temperature[row++];
    }
    return withExports({}, halo(), graph_.temperature);
  }

  Subdomain& subdomain_;
  HeatGraph graph_;
  Gradients solver_{graph_};
  std::vector<Conductances> found_;
};

std::optional<Report> runHeatCommand(Subdomain& subdomain, std::shared_ptr<HeatSession>& conduction,
                                     const std::string& name, const Arguments& given) {
  Scene& scene = subdomain.scene;
  if (name == "setHeat") {
    setHeat(subdomain, given);
    return Report{};
  }
  if (name == "changeHeat") {
    changeHeat(scene.bodies, given.get<Wholes>("ids"),
               {given.find<double>("temperature"), given.find<double>("source"),
                given.values.contains("held") ? std::optional(flag(given, "held")) : std::nullopt});
    return Report{};
  }
  if (!name.starts_with("heat")) return std::nullopt;
  if (!scene.heat.isOn()) throw std::logic_error("the spheres have no temperatures");
  if (name == "heatTotals") {
    Report report = reportOf("sums", digitsOf(heatTotals(subdomain, number(given, "lossRate"))));
    report["limits"] = numbers({static_cast<double>(findUnfitMaterial(scene))});
    return report;
  }
  if (name == "heatNear") return reportOf("nearest", nearestTemperatures(scene, given.get<Reals>("points")));
  if (!conduction) conduction = std::make_shared<HeatSession>(subdomain);
  return name == "heatOpen" ? conduction->open(given) : conduction->run(name, given);
}

}  // namespace scree
