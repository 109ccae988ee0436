// What scree adds to its copy of a case. Entries at the end of a dictionary override those before them.
//
// A stock solver has no source that is read from a field. But acousticDampingSource adds frequency (URef - U), which
// with a frequency of 1e-30 is the field URef times that. And the porosity model "solidification" adds -alpha D(T) U.

export const sourceScale = 1e30;

export const sources = `
screeForce
{
    type acousticDampingSource; selectionMode all; URef screeSource;
    frequency ${1 / sourceScale}; w 1; origin (0 0 0); radius1 -2; radius2 -1;
}
screeResistance
{
    type explicitPorositySource;
    explicitPorositySourceCoeffs
    {
        selectionMode cellZone; cellZone screeCells; type solidification; T screeDrag; alpha screeDrag; D constant 1;
        coordinateSystem { origin (0 0 0); e1 (1 0 0); e2 (0 1 0); }
    }
}
`;

export const zoneOfAllCells = `
actions
(
    { name screeSet; type cellSet; action new; source boxToCell; box (-1e30 -1e30 -1e30) (1e30 1e30 1e30); }
    { name screeCells; type cellZoneSet; action new; source setToCellZone; set screeSet; }
);
`;

/** Writes the cells' centres and volumes; and the first fields again, with their macros worked out. */
export const survey = (fields: string): string => `
functions
{
    centres { type writeCellCentres; libs (fieldFunctionObjects); }
    volumes { type writeCellVolumes; libs (fieldFunctionObjects); }
    fields { type writeObjects; libs (utilityFunctionObjects); objects ${fields}; }
}
`;

export function controls(timeStep: number): string {
  return `
startFrom startTime; startTime 0; stopAt endTime; endTime 1e30; deltaT ${timeStep}; adjustTimeStep no;
writeFormat binary; writePrecision 17; writeCompression off; timeFormat general; timePrecision 12; purgeWrite 0;
runTimeModifiable false;
`;
}

/** Momentum is kept only with these two. */
export const schemes = '\nddtSchemes { default Euler; }\n';
export const predictor = (algorithm: string): string => `\n${algorithm} { momentumPredictor yes; }\n`;

export const heatSchemes = '\ndivSchemes { div(phi,T) Gauss limitedLinear 1; }\n';
export const heatSolver =
  '\nsolvers { T { solver PBiCGStab; preconditioner DILU; tolerance 1e-12; relTol 0; } }\n';

export interface Needs {
  pressureGradient: boolean;
  velocityGradient: boolean;
  /** Of heat (m2/s), if there is any. */
  diffusivity?: number;
}

/** After each step the solver writes its fields, waits at the gate, and reads the sources. */
export function functions({ pressureGradient, velocityGradient, diffusivity }: Needs): string {
  const hasHeat = diffusivity !== undefined;
  const read = `screeSource screeDrag${hasHeat ? ' T' : ''}`;
  const entries: [string, string, string, string][] = [
    ...(hasHeat ? [['Heat', 'scalarTransport', 'solver', `field T; D ${diffusivity};`]] : []),
    ...(pressureGradient ? [['GradP', 'grad', 'field', 'field p; result screeGradP;']] : []),
    ...(velocityGradient ? [['GradU', 'grad', 'field', 'field U; result screeGradU;']] : []),
    ['Put', 'writeObjects', 'utility', 'objects (".*"); writeOption autoWrite;'],
    ...(hasHeat ? [['PutHeat', 'writeObjects', 'utility', 'objects (T);']] : []),
    ['Drop', 'removeRegisteredObject', 'utility', `objects (screeGate ${read});`],
    ['Wait', 'readFields', 'field', 'fields (screeGate);'],
    ['Get', 'readFields', 'field', `fields (${read});`],
  ] as [string, string, string, string][];
  const when =
    'executeControl timeStep; executeInterval 1; writeControl timeStep; writeInterval 1; log false;';
  const lines = entries.map(
    ([name, type, library, rest]) =>
      `    scree${name} { type ${type}; libs (${library}FunctionObjects); ${rest} ${when} }\n`,
  );
  return `\nfunctions\n{\n${lines.join('')}}\n`;
}
