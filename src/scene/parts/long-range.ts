import * as v from 'valibot';
import { check, finite, nonNegative, numberThat, oneOf, options, positive, show } from '../check.js';
import { ScreeError } from '../errors.js';
import { bridgeTable, rowSpacing, tabulated } from './laplace-young.js';
import { definePart, type Behaviour, type Meeting, type Part } from './part.js';
import { linearNumbers } from './plain.js';

const models = ['willett', 'shortWillett', 'rabinovich', 'lambert', 'soulie', 'laplaceYoung'] as const;

/** With neither `volume` nor `suction`, liquid migrates: bridges draw on the materials' `liquidContent`. */
export interface BridgeOptions {
  /** N/m */
  surfaceTension: number;
  /** Up to 0.7 (rad). Default: 0. */
  contactAngle?: number;
  /** Of each bridge (m3). */
  volume?: number;
  /** The pressure of the gas less that of the liquid (Pa). */
  suction?: number;
  /** Default: 'laplaceYoung' at a given suction, which needs it, and otherwise 'willett'. */
  model?: (typeof models)[number];
}

const bridgeEntries = {
  surfaceTension: positive('N/m'),
  contactAngle: v.optional(
    numberThat((value) => value >= 0 && value <= 0.7, 'a number from 0 to 0.7 (rad, not degrees)'),
    0,
  ),
  volume: v.optional(positive('m3')),
  suction: v.optional(positive('Pa')),
  model: v.optional(oneOf(models)),
};
const bridgeOptions = options(bridgeEntries);
type CheckedBridge = v.InferOutput<typeof bridgeOptions>;

function bridgeCaution(
  { surfaceTension, volume = 0, suction = Infinity }: CheckedBridge,
  radius: number,
): string | undefined {
  const most = tabulated.volume[1] * radius ** 3;
  const least = surfaceTension / (tabulated.suction[1] * radius);
  const fault =
    volume > most
      ? `a volume above ${most.toPrecision(3)} m3`
      : suction < least && `a suction below ${least.toPrecision(3)} Pa`;
  return fault
    ? `The bridges of the smallest spheres are too large to be pendular at ${fault}, and their forces are not reliable. Use less liquid.`
    : undefined;
}

function defineBridge(
  kind: string,
  count: number,
  numbers: (given: CheckedBridge, meeting: Meeting) => number[],
): ReturnType<typeof definePart> {
  return definePart(kind, bridgeOptions, (given): Behaviour => {
    const migrates = given.volume === undefined && given.suction === undefined;
    return {
      role: 'bridge',
      sizes: [2 + count, 4],
      holds: true,
      swelling: migrates ? 0 : undefined,
      // At a given suction, any volume but 0 marks a bridge.
      numbers: (meeting) => [
        given.surfaceTension,
        migrates ? 0 : (given.volume ?? 1),
        ...numbers(given, meeting),
      ],
      caution: (radius) => bridgeCaution(given, radius),
    };
  });
}

const lambert = defineBridge('lambertBridge', 2, ({ contactAngle, model }) => [
  contactAngle,
  Number(model === 'rabinovich'),
]);
const bridges = {
  willett: defineBridge('willettBridge', 1, ({ contactAngle }) => [contactAngle]),
  shortWillett: defineBridge('shortWillettBridge', 1, ({ contactAngle }) => [contactAngle]),
  soulie: defineBridge('soulieBridge', 1, ({ contactAngle }) => [contactAngle]),
  lambert,
  rabinovich: lambert,
  laplaceYoung: defineBridge(
    'laplaceYoungBridge',
    4,
    ({ surfaceTension, suction, contactAngle }, { table }) => {
      const given = suction === undefined ? 'volume' : 'suction';
      const start = table([given, contactAngle], () => bridgeTable(given, contactAngle));
      return [surfaceTension / (suction ?? Infinity), start, ...rowSpacing(given)];
    },
  ),
};

/** Beside any contact: a capillary bridge, which forms when the bodies touch and holds until it ruptures. */
export function bridge(input: BridgeOptions): Part {
  const where = 'longRange.bridge';
  const given = check(where, bridgeOptions, input);
  const { volume, suction, model = suction === undefined ? 'willett' : 'laplaceYoung' } = given;
  if (volume !== undefined && suction !== undefined)
    throw new ScreeError(`${where}: give volume or suction, not both.`);
  if (suction !== undefined && model !== 'laplaceYoung')
    throw new ScreeError(`${where}: model is ${show(model)}; at a given suction it must be 'laplaceYoung'.`);
  return bridges[model](where, { ...given, model });
}

const range = v.optional(
  numberThat((value) => value > 0 && value <= 2, 'above 0 and up to 2'),
  0.5,
);

export interface LubricationOptions {
  /** Of the fluid (Pa s). */
  viscosity: number;
  /** The height of each surface's asperities, over 2 R*, which is the radius of equal spheres. Default: 0.001. */
  roughness?: number;
  /** The widest gap that is lubricated, over 2 R*. Default: 0.5. */
  range?: number;
}

const makeLubrication = definePart(
  'lubrication',
  options({
    viscosity: positive('Pa s'),
    roughness: v.optional(nonNegative('over the radius'), 0.001),
    range,
  }),
  (given) => ({
    role: 'normal',
    covers: true,
    sizes: [7, 4],
    reads: ['young', 'shearRatio', 'friction'],
    timeScale: 'wave',
    range: given.range,
    numbers: (meeting) => [...linearNumbers(meeting), given.viscosity, given.roughness, given.range],
  }),
);

/** A whole contact of rough spheres in a viscous fluid. Materials give `young`, `shearRatio` and `friction`. */
export function lubrication(input: LubricationOptions): Part {
  const part = makeLubrication('longRange.lubrication', input);
  const { roughness, range: widest } = part.options as Required<LubricationOptions>;
  if (2 * roughness >= widest)
    throw new ScreeError(
      `longRange.lubrication: roughness is ${roughness}; it must be below half the range, ${widest}.`,
    );
  return part;
}

export interface DoubleLayerOptions {
  /** The force at no gap, over R* (N/m). Positive repels. */
  strength: number;
  /** The gap over which it falls by the factor e (m). */
  decayLength: number;
  /** The gap at which it ends, over 2 R*. Default: 0.5. */
  range?: number;
}

const makeDoubleLayer = definePart(
  'doubleLayer',
  options({ strength: finite('N/m'), decayLength: positive('m'), range }),
  (given) => ({
    role: 'doubleLayer',
    sizes: [3, 0],
    range: given.range,
    numbers: () => [given.strength, given.decayLength, given.range],
  }),
);

/** Beside any contact: a repulsion or attraction that decays exponentially with the gap. */
export function doubleLayer(input: DoubleLayerOptions): Part {
  return makeDoubleLayer('longRange.doubleLayer', input);
}
