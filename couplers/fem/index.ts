export { escript } from './escript.js';
export { multiscale } from './multiscale.js';
export { SamplePool } from './pool.js';
export { solidSurface } from './surface.js';
export { uniformBoundary } from './uniform-boundary.js';

export type { Increment } from './multiscale.js';
export type { SampleResponses } from './pool.js';
export type { SolidSurface, SurfaceNodes } from './surface.js';
export type { UniformBoundary, UniformLoading } from './uniform-boundary.js';
