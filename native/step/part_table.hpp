#pragma once

// Included once for each instruction set, with that set's compiler flags. The names are those of
// src/scene/parts/.

#include "laws/parts/bridge_forces.hpp"
#include "laws/parts/bubble.hpp"
#include "laws/parts/cohesive_bond.hpp"
#include "laws/parts/concrete_bond.hpp"
#include "laws/parts/conical_damage.hpp"
#include "laws/parts/dashpot.hpp"
#include "laws/parts/deformable.hpp"
#include "laws/parts/dmt.hpp"
#include "laws/parts/double_layer.hpp"
#include "laws/parts/inelastic_bond.hpp"
#include "laws/parts/jkr.hpp"
#include "laws/parts/laplace_young.hpp"
#include "laws/parts/lubrication.hpp"
#include "laws/parts/luding.hpp"
#include "laws/parts/micro_slip.hpp"
#include "laws/parts/mortar_bond.hpp"
#include "laws/parts/parallel_bond.hpp"
#include "laws/parts/rolling_springs.hpp"
#include "laws/parts/shear_creep.hpp"
#include "laws/parts/shear_dashpot.hpp"
#include "laws/parts/smooth_joint.hpp"
#include "laws/parts/viscoelastic.hpp"
#include "laws/parts/wire_bond.hpp"
#include "step/composed_stage.hpp"
#include "step/part_kernel.hpp"

namespace scree {
inline namespace SCREE_LANES {

constexpr PartKernel allParts[] = {
    partKernel<PlainHertz<Lanes>>("hertzMindlin"),
    partKernel<PlainSpringDashpot<Lanes>>("springDashpot"),
    partKernel<PlainCundallStrack<Lanes>>("cundallStrack"),
    partKernel<Viscoelastic<Lanes>>("viscoelastic"),
    partKernel<Luding<Lanes>>("luding"),
    partKernel<ConicalDamage<Lanes>>("conicalDamage"),
    partKernel<Bubble<Lanes>>("bubble"),
    partKernel<Deformable<Lanes>>("deformable"),
    partKernel<Dashpot<Lanes>>("dashpot"),
    partKernel<Dmt<Lanes>>("dmt"),
    partKernel<Jkr<Lanes>>("jkr"),
    partKernel<ShearSpring<Lanes>>("shearSpring"),
    partKernel<ShearDashpot<Lanes>>("shearDashpot"),
    partKernel<ShearCreep<Lanes>>("shearCreep"),
    partKernel<MicroSlip<Lanes>>("microSlip"),
    partKernel<RollingSprings<Lanes>>("rolling"),
    partKernel<CohesiveBond<Lanes>>("cohesiveBond"),
    partKernel<MortarBond<Lanes>>("mortarBond"),
    partKernel<InelasticBond<Lanes>>("inelasticBond"),
    partKernel<ParallelBond<Lanes>>("parallelBond"),
    partKernel<ConcreteBond<Lanes>>("concreteBond"),
    partKernel<WireBond<Lanes>>("wireBond"),
    partKernel<SmoothJoint<Lanes>>("smoothJoint"),
    partKernel<WillettBridge<Lanes>>("willettBridge"),
    partKernel<ShortWillettBridge<Lanes>>("shortWillettBridge"),
    partKernel<LambertBridge<Lanes>>("lambertBridge"),
    partKernel<SoulieBridge<Lanes>>("soulieBridge"),
    partKernel<LaplaceYoungBridge<Lanes>>("laplaceYoungBridge"),
    partKernel<Lubrication<Lanes>>("lubrication"),
    partKernel<DoubleLayer<Lanes>>("doubleLayer"),
};

constexpr PartKernels partTable{composedStage, allParts, sizeof allParts / sizeof(PartKernel)};

}  // namespace SCREE_LANES
}  // namespace scree
