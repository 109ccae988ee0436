export { channelFlow } from './channel-flow.js';
export { givenFlow } from './given-flow.js';
export { darcyFlow, navierStokes } from './porous.js';

export type { CellFluid, FluidFields } from './cell-fluid.js';
export type { ChannelFlowOptions } from './channel-flow.js';
export type { GivenFlowOptions } from './given-flow.js';
export type { DarcyOptions, NavierStokesOptions, PorousFlow } from './porous.js';
