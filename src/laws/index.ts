export * as adhesion from '../scene/parts/adhesion.js';
export * as bond from '../scene/parts/bond.js';
export { compose } from '../scene/parts/compose.js';
export * as longRange from '../scene/parts/long-range.js';
export * as normal from '../scene/parts/normal.js';
export * as tangential from '../scene/parts/tangential.js';
export { acousticEvents } from './acoustic.js';
export { ownPart } from './own-part.js';
export { traceLaw } from './trace.js';

export type { Part } from '../scene/parts/part.js';
export type { AcousticEvent } from './acoustic.js';
export type { TraceOptions, TraceRow } from './trace.js';
