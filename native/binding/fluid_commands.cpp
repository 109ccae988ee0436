// The commands of a fluid on cells. They are typed in src/immersion/operations.ts and couplers/cfd/porous.ts.

#include "binding/commands.hpp"
#include "grid/immersion.hpp"
#include "grid/porous_flow.hpp"
#include "math/archive.hpp"

namespace scree {
namespace {

template <class Fields>
Fields read(const Arguments& given, const std::string& name) {
  Fields fields;
  Reader reader(given.get<Reals>(name));
  reader(fields);
  reader.finish();
  return fields;
}

Reals column(const Arguments& given, const std::string& name) {
  return given.find<Reals>(name).value_or(Reals{});
}

CellFields fieldsFrom(const Arguments& given) {
  return {column(given, "porosity"),  column(given, "velocity"),     column(given, "pressureGradient"),
          column(given, "vorticity"), column(given, "acceleration"), column(given, "temperature")};
}

std::unique_ptr<Mapping> mappingFrom(const Arguments& given, const Cell& cell) {
  if (given.values.contains("lattice"))
    return makeLatticeMapping(read<Lattice>(given, "lattice"), number(given, "width"));
  return makeCellMapping(given.get<Reals>("centres"), given.get<Reals>("volumes"),
                         Bounds{vector(given, "min"), vector(given, "max")}, cell, number(given, "width"));
}

}  // namespace

struct FluidSession {
  std::optional<Immersion> immersion;
  std::optional<PorousFlow> flow;  // only on rank 0
};

std::optional<Report> runFluidCommand(Subdomain& subdomain, std::shared_ptr<FluidSession>& session,
                                      const std::string& name, const Arguments& given) {
  if (name == "setImmersion") {
    if (flag(given, "isOn")) return Report{};
    subdomain.scene.bodies.immersed = {};
    subdomain.scene.bodies.wake = {};
    session.reset();
    return Report{};
  }
  if (!name.starts_with("fluid")) return std::nullopt;
  if (!session) session = std::make_shared<FluidSession>();
  auto& [immersion, flow] = *session;
  if (name == "fluidCells") {
    immersion.emplace(subdomain, mappingFrom(given, subdomain.scene.cell));
    return Report{};
  }
  if (name == "fluidStart") {
    flow.emplace(read<Lattice>(given, "lattice"), subdomain.scene.setup.threads, vector(given, "velocity"),
                 number(given, "pressure"), number(given, "temperature"));
    if (const auto saved = given.find<Reals>("saved")) Reader{*saved}(*flow);
    return Report{};
  }
  if (immersion && name == "fluidMap") return immersion->map();
  if (immersion && name == "fluidResist") {
    // The caller lends the room, since fresh memory costs more than the sums.
    const auto room = given.get<Reals>("sums");
    return immersion->resist(read<Closure>(given, "closure"), fieldsFrom(given), number(given, "elapsed"),
                             {const_cast<double*>(room.data()), room.size()});
  }
  if (immersion && name == "fluidPush") {
    immersion->push(fieldsFrom(given),
                    {number(given, "span"), number(given, "planned"), number(given, "overrun")});
    return Report{};
  }
  if (flow && name == "fluidAdvance") {
    return flow->advance(number(given, "span"), read<FlowConditions>(given, "conditions"),
                         {column(given, "porosity"), column(given, "drag"), column(given, "source"),
                          column(given, "transfer"), column(given, "warmth")});
  }
  if (flow && name == "fluidDescribe") return flow->describe();
  if (!flow || name != "fluidSave") throw std::logic_error("the fluid is not ready for " + name);
  Writer writer;
  writer(*flow);
  return reportOf("saved", numbers(writer.numbers));
}

}  // namespace scree
