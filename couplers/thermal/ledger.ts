import type { HeatTotals } from '../../src/heat/conduction.js';

/** Where the heat is and where it came from, since the coupling (J). Heat counts from 0 K. */
export interface HeatLedger {
  /** Held now. */
  spheres: number;
  fluid: number;
  /** Put in by walls. */
  walls: number;
  /** By whatever holds spheres at their temperatures. */
  held: number;
  sources: number;
  /** By frictional and viscous heating. */
  dissipated: number;
  /** By a fluid on cells, such as `navierStokes`. */
  exchanged: number;
  /** By the pore fluid that has entered, less that which has left. */
  advected: number;
  /** By the script: the first state, spheres that came or went, temperatures that it set, and `solveSteady`. */
  inserted: number;
  /** The first two terms less the other seven: the error of the solution. */
  imbalance: number;
}

/** As of the last time that the temperatures were kept. */
export interface Books extends Omit<HeatLedger, 'imbalance'> {
  /** The number of spheres that had heat then. */
  counted: number;
}

export const emptyBooks: Books = {
  spheres: 0,
  fluid: 0,
  walls: 0,
  held: 0,
  sources: 0,
  dissipated: 0,
  exchanged: 0,
  advected: 0,
  inserted: 0,
  counted: 0,
};

/** Books what the script has done since. Heat that goes missing while every sphere stays is left to show. */
export function withChanges(books: Books, { heat, unbooked, bookedCount }: HeatTotals): Books {
  const removed = bookedCount < books.counted ? books.spheres - (heat - unbooked) : 0;
  return { ...books, spheres: heat, inserted: books.inserted + (unbooked - removed) };
}

export function balanceOf({
  spheres,
  fluid,
  walls,
  held,
  sources,
  dissipated,
  exchanged,
  advected,
  inserted,
}: Books): HeatLedger {
  const imbalance = spheres + fluid - inserted - walls - held - sources - dissipated - exchanged - advected;
  return { spheres, fluid, walls, held, sources, dissipated, exchanged, advected, inserted, imbalance };
}
