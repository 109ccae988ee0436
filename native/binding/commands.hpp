#pragma once

// The commands of a subdomain. They are typed in src/engine/subdomain.ts.

#include "binding/arguments.hpp"
#include "step/subdomain.hpp"

namespace scree {

// Nothing, if `name` is not one of the commands that concern other ranks or checkpoints.
std::optional<Report> runRankCommand(Subdomain& subdomain, const std::string& name, const Arguments& given);

// Likewise for regions and packing. Those that ask nothing of a scene need no subdomain.
std::optional<Report> runPackCommand(Subdomain* subdomain, const std::string& name, const Arguments& given);

// Likewise for composed laws and bonds.
std::optional<Report> runLawCommand(Subdomain* subdomain, const std::string& name, const Arguments& given);

// From the arguments of "setMaterials".
Composition compositionFrom(const Scene& scene, const Arguments& given);

// Likewise for shapes and structures.
std::optional<Report> runGrainCommand(Subdomain& subdomain, const std::string& name, const Arguments& given);

// Likewise for continuum solids.
std::optional<Report> runSolidCommand(Subdomain& subdomain, const std::string& name, const Arguments& given);

// Likewise for couplers.
std::optional<Report> runCouplingCommand(Scene& scene, const std::string& name, const Arguments& given);

// Likewise for heat. `conduction` is what its commands keep from one to the next.
class HeatSession;
std::optional<Report> runHeatCommand(Subdomain& subdomain, std::shared_ptr<HeatSession>& conduction,
                                     const std::string& name, const Arguments& given);

// Likewise for a fluid on cells.
struct FluidSession;
std::optional<Report> runFluidCommand(Subdomain& subdomain, std::shared_ptr<FluidSession>& session,
                                      const std::string& name, const Arguments& given);

}  // namespace scree
