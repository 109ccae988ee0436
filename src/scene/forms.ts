// The shapes and structures that a scene has, and what they do not go with.

import { ScreeError } from './errors.js';
import type { GrainShape } from './grain-shapes.js';
import type { Law } from './laws.js';
import { behaviourOf } from './parts/part.js';
import { partsOf } from './parts/plain.js';
import type { StructureDescription } from './structures.js';

/** Both are absent from a scene of spheres. A shape that no grain can have any more leaves a gap. */
export interface FormsState {
  shapes?: (GrainShape | undefined)[];
  structures?: StructureDescription[];
}

export class Forms {
  shapes: (GrainShape | undefined)[] = [];
  structures: StructureDescription[] = [];
  private byDigest = new Map<string | undefined, number>();

  get isEmpty(): boolean {
    return this.shapes.length === 0 && this.structures.length === 0;
  }

  describe(): FormsState {
    return this.isEmpty ? {} : { shapes: [...this.shapes], structures: [...this.structures] };
  }

  adopt({ shapes = [], structures = [] }: FormsState): void {
    [this.shapes, this.structures] = [[...shapes], [...structures]];
    this.byDigest = new Map(shapes.map((shape, index) => [shape?.digest, index]));
  }

  /** The index of a shape, and whether it is new. */
  admit(shape: GrainShape): [number, boolean] {
    const known = shape.digest === undefined ? undefined : this.byDigest.get(shape.digest);
    if (known !== undefined) return [known, false];
    this.byDigest.set(shape.digest, this.shapes.length);
    return [this.shapes.push(shape) - 1, true];
  }
}

/** For laws in a scene that has structures, or these shapes. */
export function requireFit(
  where: string,
  laws: readonly Law[],
  shapes: readonly (GrainShape | undefined)[],
): void {
  const parts = laws.flatMap(partsOf);
  if (parts.some((part) => behaviourOf(part).swelling !== undefined)) {
    throw new ScreeError(
      `${where}: deformable spheres and liquid that migrates need a scene of spheres alone. ` +
        'Leave out normal.deformable, and give bridges a volume or a suction.',
    );
  }
  const curved = parts.find(
    (part) => behaviourOf(part).role === 'normal' && !['cundallStrack', 'springDashpot'].includes(part.kind),
  );
  if (curved && shapes.some((shape) => shape?.pieces.some(({ byVolume }) => byVolume))) {
    throw new ScreeError(
      `${where}: contact by volume needs a linear law, and ${curved.kind} is not. ` +
        "Use cundallStrack() or springDashpot(), or leave out contact: 'volume'.",
    );
  }
}
