// Writes a case for OpenFOAM: a box of equal cells.

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';

const corners = {
  'x-': '0 4 7 3',
  'x+': '1 2 6 5',
  'y-': '0 1 5 4',
  'y+': '3 7 6 2',
  'z-': '0 3 2 1',
  'z+': '4 5 6 7',
};
const nameOf = (face) => face[0] + (face[1] === '-' ? 'Low' : 'High');

export function writeFoamFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    const kind = /^0\/U/.test(path) ? 'volVectorField' : /^0\//.test(path) ? 'volScalarField' : 'dictionary';
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    const head = `FoamFile { version 2.0; format ascii; class ${kind}; object ${path.split('/')[1]}; }\n`;
    writeFileSync(join(folder, path), head + text + '\n');
  }
  return folder;
}

/** Each face is `{ type, U, p }`, and a wall unless `faces` names it or its axis is `periodic`. */
export function boxFiles({ sides, cells, periodic = '', faces = {} }) {
  const [x, y, z] = sides;
  const patches = Object.keys(corners).map((face) => {
    const opposite = nameOf(face[0] + (face[1] === '-' ? '+' : '-'));
    const cyclic = { type: `cyclic; neighbourPatch ${opposite}`, U: 'cyclic', p: 'cyclic', T: 'cyclic' };
    return {
      face,
      type: 'wall',
      U: 'noSlip',
      p: 'zeroGradient',
      T: 'zeroGradient',
      ...(periodic.includes(face[0]) ? cyclic : faces[face]),
    };
  });
  const boundary = (field) =>
    `boundaryField { ${patches.map((patch) => `${nameOf(patch.face)} { type ${patch[field]}; }`).join(' ')} }`;
  const mesh = `vertices ((0 0 0) (${x} 0 0) (${x} ${y} 0) (0 ${y} 0) (0 0 ${z}) (${x} 0 ${z}) (${x} ${y} ${z}) (0 ${y} ${z}));
    blocks (hex (0 1 2 3 4 5 6 7) (${cells.join(' ')}) simpleGrading (1 1 1));
    boundary (${patches.map(({ face, type }) => `${nameOf(face)} { type ${type}; faces ((${corners[face]})); }`).join(' ')});`;
  return { mesh, boundary };
}

export function foamCase(
  folder,
  { nu, timeStep, solver = 'pimpleFoam', velocity = [0, 0, 0], tolerance = 1e-9, extra = {}, ...box },
) {
  const { mesh, boundary } = boxFiles(box);
  const algorithm = 'nCorrectors 2; nNonOrthogonalCorrectors 0; pRefCell 0; pRefValue 0;';
  return writeFoamFiles(folder, {
    'system/blockMeshDict': mesh,
    'system/controlDict': `application ${solver}; startFrom startTime; startTime 0; stopAt endTime; endTime 1;
      deltaT ${timeStep}; writeControl timeStep; writeInterval 10;`,
    'system/fvSchemes': `ddtSchemes { default backward; } gradSchemes { default Gauss linear; }
      divSchemes { default none; div(phi,U) Gauss linearUpwind grad(U); div((nuEff*dev2(T(grad(U))))) Gauss linear; }
      laplacianSchemes { default Gauss linear corrected; } interpolationSchemes { default linear; } snGradSchemes { default corrected; }`,
    'system/fvSolution': `solvers {
      "p.*" { solver PCG; preconditioner DIC; tolerance ${tolerance}; relTol 0; }
      "U.*" { solver PBiCGStab; preconditioner DILU; tolerance ${tolerance}; relTol 0; } }
      PIMPLE { nOuterCorrectors 1; ${algorithm} } PISO { ${algorithm} }`,
    'constant/transportProperties': `transportModel Newtonian; nu [0 2 -1 0 0 0 0] ${nu};`,
    'constant/turbulenceProperties': 'simulationType laminar;',
    '0/U': `start (${velocity.join(' ')}); dimensions [0 1 -1 0 0 0 0]; internalField uniform $start; ${boundary('U')}`,
    '0/p': `dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; ${boundary('p')}`,
    '0/T': `dimensions [0 0 0 1 0 0 0]; internalField uniform 300; ${boundary('T')}`,
    ...extra,
  });
}
