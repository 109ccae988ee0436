// Where the parts of a scene's laws have their parameters and history; see native/step/composition.hpp.

import * as v from 'valibot';
import { ScreeError } from '../errors.js';
import type { Law } from '../laws.js';
import type { Material } from '../materials.js';
import { slotNameOf, sourceOf, type OwnSource } from './own.js';
import { behaviourOf, isPart, roles, type Coefficients, type Meeting, type Part } from './part.js';
import { partsOf, rolling } from './plain.js';

/**
 * One part of each kind that the scene has ever had, and the frame that all share, in the order of their histories.
 * The list only grows, so that no history has to move. It is empty while the scene has one plain law.
 */
export type Slots = readonly (Part | 'frame')[];

export const slotsSchema: v.GenericSchema<Slots> = v.array(
  v.union([v.literal('frame'), v.custom<Part>(isPart)]),
);

export interface Composition {
  /** The name of each stage's kernel, or the source of a user's own. */
  parts: (string | OwnSource)[];
  layout: Uint32Array;
  tables: Float64Array;
  parameterStride: number;
  historyStride: number;
  frameOffset: number;
  reach: number;
  wallReach: number;
  mostSwelling: number;
  coated: boolean;
}

export interface MaterialPair {
  first: Material;
  second: Material;
  pair: Coefficients;
  law: Law;
}

const [frameSize, pairParameters, mostSlots, mostNumbers] = [8, 4, 32, 256];
/** The most that a plain law and the ledger keep before the slots. */
const longestStart = 24;

/** `Scope` of the engine. */
const scopes: Partial<Record<string, number>> = {
  bond: 0,
  joint: 1,
  normal: 2,
  adhesion: 2,
  tangential: 2,
  rolling: 2,
};

const nameOf = (slot: Slots[number]): string => (slot === 'frame' ? slot : slotNameOf(slot));
const sizesOf = (slot: Slots[number]): number[] =>
  slot === 'frame' ? [0, frameSize] : behaviourOf(slot).sizes;
const inRows = (count: number): number => 4 * Math.ceil(count / 4);

/** Rolling comes first, where the plain laws have it. */
export function withSlotsFor(where: string, slots: Slots, law: Law, resistsRolling: boolean): Slots {
  const grown = [...slots];
  for (const slot of [...(resistsRolling ? [rolling] : []), 'frame' as const, ...partsOf(law)]) {
    const known = grown.findIndex((other) => nameOf(other) === nameOf(slot));
    if (known < 0) grown.push(slot);
    // Coats must outlast the law that made them.
    else if (slot !== 'frame' && behaviourOf(slot).swelling !== undefined) grown[known] = slot;
  }
  const total = (which: number): number => grown.reduce((sum, slot) => sum + sizesOf(slot)[which], 0);
  if (
    grown.length > mostSlots ||
    total(0) + pairParameters > mostNumbers ||
    total(1) + longestStart > mostNumbers
  ) {
    throw new ScreeError(
      `${where}: the laws of one simulation may have ${mostSlots - 1} kinds of part, with ${mostNumbers - longestStart} ` +
        'numbers of parameters and as many of history. Use fewer or smaller parts.',
    );
  }
  return grown;
}

/** Keeps each table of the parts once. */
class Tables {
  readonly numbers: number[] = [];
  private readonly starts = new Map<string, number>();

  readonly find: Meeting['table'] = (key, make) => {
    const text = JSON.stringify(key);
    if (!this.starts.has(text)) {
      this.starts.set(text, this.numbers.length);
      for (const number of Array.from(make())) this.numbers.push(number);
    }
    return this.starts.get(text) ?? 0;
  };
}

/** `start` is the length of the history before the slots. */
export function layOut(slots: Slots, start: number, pairs: MaterialPair[]): [Composition, Float64Array] {
  const ends = [pairParameters, start];
  const placed = slots.map((slot, bit) => {
    const [parameters, history] = ends;
    sizesOf(slot).forEach((size, which) => (ends[which] += size));
    return { slot, bit, parameters, history };
  });
  const byName = new Map(placed.map((place) => [nameOf(place.slot), place]));
  const [parameterStride, historyStride] = ends.map(inRows);
  const parameters = new Float64Array(pairs.length * parameterStride);
  const tables = new Tables();
  let [range, mostSwelling, holds] = [0, 0, false];

  const described = new Map(
    [...new Set(pairs.map(({ law }) => law))].map((law) => [
      law,
      [...partsOf(law), rolling].map((part) => ({ ...behaviourOf(part), name: nameOf(part) })),
    ]),
  );
  for (const [index, { first, second, pair, law }] of pairs.entries()) {
    const row = parameters.subarray(index * parameterStride);
    row[1] = pair.friction;
    for (const part of described.get(law) ?? []) {
      const place = byName.get(part.name);
      if (!place || (part.role === 'rolling' && pair.rollingFriction + pair.twistingFriction === 0)) continue;
      row[0] += 2 ** place.bit;
      if (part.role === 'bond') row[2] = Number(part.covers ?? false);
      if (part.role === 'joint') row[3] = Number(part.covers ?? false);
      row.set(part.numbers({ first, second, pair, table: tables.find } as Meeting), place.parameters);
      [range, mostSwelling] = [Math.max(range, part.range ?? 0), Math.max(mostSwelling, part.swelling ?? 0)];
      holds ||= part.holds ?? false;
    }
  }

  const stages = placed
    .flatMap(({ slot, ...place }) =>
      slot === 'frame' ? [] : [{ part: slot, ...behaviourOf(slot), ...place }],
    )
    .sort((a, b) => roles.indexOf(a.role) - roles.indexOf(b.role));
  const composition = {
    parts: stages.map(({ part }) => (part.kind === 'own' ? sourceOf(part) : part.kind)),
    layout: Uint32Array.from(
      stages.flatMap(({ role, bit, sizes, ...at }) => [
        scopes[role] ?? 3,
        bit,
        at.parameters,
        sizes[0],
        at.history,
        sizes[1],
      ]),
    ),
    tables: Float64Array.from(tables.numbers),
    parameterStride,
    historyStride,
    frameOffset: byName.get('frame')?.history ?? 0,
    // 2 R* is at most half the sum of the radii, and at a wall twice the radius.
    reach: 1 + range / 2 + mostSwelling,
    wallReach: 1 + Math.max(Number(holds), 2 * range) + mostSwelling,
    mostSwelling,
    coated: stages.some(({ swelling }) => swelling !== undefined),
  };
  return [composition, parameters];
}
