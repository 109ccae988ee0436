// Flexible structures, as checked plain data. src/structures/ makes them, and native/structures/structure.hpp reads them.

import * as v from 'valibot';
import { numberThat, show, wholeNumber } from './check.js';
import { ScreeError } from './errors.js';
import type { Material } from './materials.js';

export const structureKinds = ['beams', 'membrane', 'solid'] as const;

/** Nodes and the cells that join them, from `scree/shapes`. */
export interface StructurePlan {
  readonly kind: (typeof structureKinds)[number];
  /** x, y, z of each node at rest (m). */
  readonly nodes: Float64Array;
  /** The nodes of each beam, triangle or tetrahedron, from 0. */
  readonly cells: Uint32Array;
  /** @internal */
  readonly details: {
    young?: number;
    poisson?: number;
    thickness: number;
    lawRadius: number;
    gyration: number;
    strength: number;
    relaxationTime: number;
    /** By node. */
    volume: Float64Array;
    reach: Float64Array;
    component: Uint32Array;
    /** A solid's outer triangles. */
    skin: Uint32Array;
  };
}

export interface StructureDescription {
  index: number;
  plan: StructurePlan;
  firstId: number;
  young: number;
  poisson: number;
  pressure: number;
}

const finite = numberThat(() => true, 'finite');
const [reals, wholes] = [v.instance(Float64Array), v.instance(Uint32Array)];

export const planSchema: v.GenericSchema<unknown, StructurePlan> = v.strictObject({
  kind: v.picklist(structureKinds),
  nodes: reals,
  cells: wholes,
  details: v.strictObject({
    young: v.optional(finite),
    poisson: v.optional(finite),
    thickness: finite,
    lawRadius: finite,
    gyration: finite,
    strength: v.number(),
    relaxationTime: finite,
    volume: reals,
    reach: reals,
    component: wholes,
    skin: wholes,
  }),
});

export const savedStructureSchema: v.GenericSchema<unknown, StructureDescription> = v.strictObject({
  index: wholeNumber(0),
  plan: planSchema,
  firstId: wholeNumber(0),
  young: finite,
  poisson: finite,
  pressure: finite,
});

export function cellSizeOf({ kind }: Pick<StructurePlan, 'kind'>): number {
  return 2 + structureKinds.indexOf(kind);
}

export function elasticityOf(
  { kind, details }: StructurePlan,
  material: Material,
): { young: number; poisson: number } {
  const [young, poisson] = [details.young ?? material.young, details.poisson ?? material.poisson];
  if (young === undefined || poisson === undefined) {
    throw new ScreeError(
      `addStructure: neither the structure nor the material ${show(material.name)} has ` +
        `${young === undefined ? 'young' : 'poisson'}. Give it to one of them.`,
    );
  }
  if (kind === 'solid' && poisson > 0.49)
    throw new ScreeError(`addStructure: poisson is ${poisson}; linear tetrahedra lock above 0.49. Use less.`);
  return { young, poisson };
}
