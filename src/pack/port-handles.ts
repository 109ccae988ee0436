import type { PortSetup, Progress } from './port-state.js';

/** An outlet of one simulation. */
export interface Outlet {
  /** Counts from 0 in order of insertion, for inlets and outlets apart. */
  readonly index: number;
  readonly name: string;
  /** The spheres that have passed so far. */
  readonly count: number;
  /** Their mass (kg). */
  readonly mass: number;
  readonly stopped: boolean;
  /** Ends its work for good. Its counts stay. */
  stop(): void;
}

/** An inlet of one simulation. It also stops by itself, at `totalCount` or `totalMass`. */
export interface Inlet extends Outlet {
  /** The spheres that were due, but have found no room yet. */
  readonly backlog: number;
}

export function portHandle(
  { kind, name }: PortSetup,
  index: number,
  progress: () => Progress,
  stop: () => void,
): Inlet | Outlet {
  const handle = {
    index,
    name,
    get count(): number {
      return progress().count;
    },
    get mass(): number {
      return progress().mass;
    },
    get stopped(): boolean {
      return progress().stopped;
    },
    stop,
  };
  if (kind === 'outlet') return handle;
  return Object.defineProperty(handle, 'backlog', {
    enumerable: true,
    get: () => progress().dueCount - progress().count,
  });
}
