export * as structure from '../structures/plans.js';
export { cutBlocks } from './polyhedra.js';
export * as shape from './shape.js';

export type { GrainShape } from '../scene/grain-shapes.js';
export type { StructurePlan } from '../scene/structures.js';
export type { Structure } from '../structures/handle.js';
export type { Grain } from './add-grains.js';
export type { Breakage } from './breakage.js';
