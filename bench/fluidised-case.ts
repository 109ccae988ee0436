// A bed of glass beads that air fluidises: its numbers, and its case for OpenFOAM's DPMFoam.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

export const sides = [0.1, 0.015, 0.25];
export const cells = [20, 3, 50];
export const radius = 1e-3;
export const glass = { density: 2500, young: 5e6, poisson: 0.3, friction: 0.1, restitution: 0.9 };
export const air = { density: 1.2, viscosity: 1.8e-5 };
/** m/s, and s */
export const [inflow, fluidStep, duration] = [1.8, 2e-4, 0.2];

const counts = [45, 6, 30];

/** A loose lattice, out of line by up to 4% of a diameter. */
export const positions = Array.from({ length: counts[0] * counts[1] * counts[2] }, (_, index) =>
  [
    index % counts[0],
    Math.floor(index / counts[0]) % counts[1],
    Math.floor(index / (counts[0] * counts[1])),
  ].map(
    (place, axis) =>
      (place + 0.5) * (axis === 2 ? 0.0022 : sides[axis] / counts[axis]) +
      8e-5 * Math.sin(index * (axis + 7) ** 2),
  ),
);

/** The dashpot of Tsuji et al. (1992) for a restitution of 0.9. The steps to a collision are those of OpenFOAM's tutorial. */
const contact = `useEquivalentSize no; alpha 0.075; b 1.5; mu ${glass.friction}; cohesionEnergyDensity 0; collisionResolutionSteps 12;`;
const elastic = `youngsModulus ${glass.young}; poissonsRatio ${glass.poisson};`;
const [x, y, z] = sides;

const files: Record<string, string> = {
  'system/blockMeshDict': `
    vertices ((0 0 0) (${x} 0 0) (${x} ${y} 0) (0 ${y} 0) (0 0 ${z}) (${x} 0 ${z}) (${x} ${y} ${z}) (0 ${y} ${z}));
    blocks (hex (0 1 2 3 4 5 6 7) (${cells.join(' ')}) simpleGrading (1 1 1));
    boundary (floor { type wall; faces ((0 3 2 1)); } top { type wall; faces ((4 5 6 7)); }
      sides { type wall; faces ((0 4 7 3) (1 2 6 5) (0 1 5 4) (3 7 6 2)); });`,
  'system/controlDict': `application DPMFoam; startFrom startTime; startTime 0; stopAt endTime; endTime ${duration};
    deltaT ${fluidStep}; writeControl runTime; writeInterval ${duration}; writeFormat ascii; runTimeModifiable no;`,
  'system/fvSchemes': `ddtSchemes { default Euler; } gradSchemes { default Gauss linear; }
    divSchemes { default Gauss linear; div(alphaPhi.air,U.air) Gauss linearUpwindV grad(U.air); }
    laplacianSchemes { default Gauss linear orthogonal; } interpolationSchemes { default linear; } snGradSchemes { default orthogonal; }`,
  'system/fvSolution': `solvers {
      p { solver GAMG; smoother GaussSeidel; tolerance 1e-4; relTol 0.01; } pFinal { $p; relTol 0; }
      "U.*" { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-5; relTol 0; } }
    PIMPLE { nOuterCorrectors 1; nCorrectors 2; momentumPredictor yes; nNonOrthogonalCorrectors 0; }`,
  'constant/g': 'dimensions [0 1 -2 0 0 0 0]; value (0 0 -9.81);',
  'constant/transportProperties': `continuousPhase air; rho.air ${air.density}; transportModel Newtonian; nu ${air.viscosity / air.density};`,
  'constant/turbulenceProperties.air': 'simulationType laminar;',
  'constant/positions': `(${positions.map((position) => `(${position.join(' ')})`).join('\n')})`,
  'constant/kinematicCloudProperties': `
    solution { active true; coupled true; transient yes; cellValueSourceCorrection off;
      interpolationSchemes { rho.air cell; U.air cell; mu.air cell; } integrationSchemes { U Euler; }
      sourceTerms { schemes { U semiImplicit 1; } } }
    constantProperties { rho0 ${glass.density}; ${elastic} constantVolume false; alphaMax 0.99; }
    subModels {
      particleForces { ErgunWenYuDrag { alphac alpha.air; } gravity; }
      injectionModels { bed { type manualInjection; massTotal 0; parcelBasisType fixed; nParticle 1; SOI 0; U0 (0 0 0);
        positionsFile "positions"; sizeDistribution { type fixedValue; fixedValueDistribution { value ${2 * radius}; } } } }
      dispersionModel none; surfaceFilmModel none; stochasticCollisionModel none;
      patchInteractionModel standardWallInteraction; standardWallInteractionCoeffs { type rebound; }
      collisionModel pairCollision;
      pairCollisionCoeffs { maxInteractionDistance ${2 * radius}; writeReferredParticleCloud no; U U.air;
        pairModel pairSpringSliderDashpot; pairSpringSliderDashpotCoeffs { ${contact} }
        wallModel wallSpringSliderDashpot; wallSpringSliderDashpotCoeffs { ${contact} ${elastic} } } }
    cloudFunctions {}`,
  '0/U.air': `dimensions [0 1 -1 0 0 0 0]; internalField uniform (0 0 0); boundaryField { sides { type noSlip; }
    top { type pressureInletOutletVelocity; phi phi.air; value uniform (0 0 0); }
    floor { type interstitialInletVelocity; inletVelocity uniform (0 0 ${inflow}); value uniform (0 0 ${inflow}); alpha alpha.air; } }`,
  '0/p': `dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; boundaryField {
    ".*" { type fixedFluxPressure; value uniform 0; } top { type fixedValue; value uniform 0; } }`,
};

const classes: Record<string, string> = {
  'U.air': 'volVectorField',
  p: 'volScalarField',
  g: 'uniformDimensionedVectorField',
  positions: 'vectorField',
};

export function writeCase(folder: string): void {
  for (const [path, text] of Object.entries(files)) {
    const name = basename(path);
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      `FoamFile { version 2.0; format ascii; class ${classes[name] ?? 'dictionary'}; object ${name}; }\n${text}\n`,
    );
  }
}
