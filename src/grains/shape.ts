export { clump, clumpTemplate, fitSpheres } from './clumps.js';
export { levelSet } from './level-sets.js';
export { polyhedron, randomPolyhedron } from './polyhedra.js';
export { box, capsule, cylinder, ellipsoid, sphere, superquadric } from './primitives.js';
