export { plot } from './plot.js';
export { plotEnergy, plotProfile, plotRose, plotSizes, plotStressStrain } from './ready-made.js';

export type { PlotSource } from './columns.js';
export type { PlotOptions, Reference } from './plot.js';
