import { nonNegative, options, positive } from '../check.js';
import { definePart, type Part } from './part.js';
import { hertzNumbers } from './plain.js';

export interface AdhesionOptions {
  /** Of one surface (J/m2): half the work of adhesion. */
  surfaceEnergy: number;
}

const makeDmt = definePart('dmt', options({ surfaceEnergy: nonNegative('J/m2') }), ({ surfaceEnergy }) => ({
  role: 'adhesion',
  sizes: [1, 0],
  numbers: () => [surfaceEnergy],
}));

/** Beside any normal part: a constant pull while the bodies touch, for small and stiff grains. */
export function dmt(input: AdhesionOptions): Part {
  return makeDmt('adhesion.dmt', input);
}

const makeJkr = definePart('jkr', options({ surfaceEnergy: positive('J/m2') }), ({ surfaceEnergy }) => ({
  role: 'normal',
  sizes: [5, 1],
  reads: ['young', 'poisson', 'restitution'],
  timeScale: 'rayleigh',
  holds: true,
  numbers: (meeting) => [...hertzNumbers(meeting), surfaceEnergy],
}));

/** In place of Hertz's force, for large and soft grains. Materials give `young`, `poisson` and `restitution`. */
export function jkr(input: AdhesionOptions): Part {
  return makeJkr('adhesion.jkr', input);
}
