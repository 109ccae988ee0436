import { availableParallelism } from 'node:os';
import type { Vector } from '../scene/check.js';
import type { Edit } from '../scene/edits.js';
import { ScreeError } from '../scene/errors.js';
import type { Motion } from '../scene/motions.js';
import type { Settings } from '../scene/settings.js';
import type { WallDescription } from '../scene/walls.js';
import { describeBuild, loadAddon, type Arguments, type Column, type Engine } from './addon.js';

/** Stands for "no sphere" among ids. */
export const noBody: number = 2 ** 32 - 1;

/** With fewer spheres than this for each, threads spend more time waiting than they save. */
const spheresPerThread = 500;

/** The fields of native/measure/fields.cpp. */
export type SphereField =
  | 'id'
  | 'material'
  | 'fixed'
  | 'radius'
  | 'mass'
  | 'position'
  | 'velocity'
  | 'angularVelocity'
  | 'orientation'
  | 'contactForce'
  | 'contactTorque';
export type ContactField =
  | 'first'
  | 'second'
  | 'againstWall'
  | 'overlap'
  | 'normal'
  | 'force'
  | 'couple'
  | 'normalForce'
  | 'shearForce'
  | 'point'
  | 'branch';

type Arrays<Name extends string> = Record<Name, Float64Array>;

function triple(vector: Vector | undefined): Float64Array | undefined {
  return vector && Float64Array.from(vector);
}

function wallArguments({ shape, material, featureAngle }: WallDescription): Arguments {
  const common = { kind: shape.kind, material, featureCosine: Math.cos(featureAngle) };
  if (shape.kind === 'plane') return { ...common, point: triple(shape.point), normal: triple(shape.normal) };
  if (shape.kind === 'mesh') return { ...common, vertices: shape.vertices, triangles: shape.triangles };
  const [capFrom, capTo] = [!shape.open.includes('from'), !shape.open.includes('to')];
  return { ...common, from: triple(shape.from), to: triple(shape.to), radius: shape.radius, capFrom, capTo };
}

function motionArguments(motions: Motion[]): Arguments {
  const belt = new Float64Array(3);
  const strokes: number[] = [];
  for (const { kind, axis, center, rate, amplitude, frequency, phase } of motions) {
    if (kind === 'surface') axis.forEach((part, index) => (belt[index] += part * rate));
    else
      strokes.push(
        Number(kind === 'about'),
        ...axis,
        ...center,
        rate,
        amplitude,
        frequency,
        phase / (2 * Math.PI),
      );
  }
  return { belt, strokes: Float64Array.from(strokes) };
}

function editArguments(edit: Edit): Arguments {
  switch (edit.kind) {
    case 'setMaterials':
      return { ...edit.table };
    case 'setConditions':
      return { gravity: triple(edit.gravity), damping: edit.damping, timeStep: edit.timeStep };
    case 'addSpheres':
      return { firstId: edit.firstId, material: edit.material, ...edit.batch };
    case 'changeSpheres': {
      const { blocked, ...vectors } = edit.changes;
      const triples = Object.entries(vectors).map(([name, vector]) => [name, triple(vector)] as const);
      return { ids: edit.ids, blocked, ...Object.fromEntries(triples) };
    }
    case 'addWall':
      return wallArguments(edit.wall);
    case 'setWallMotion':
      return { wall: edit.wall, ...motionArguments(edit.motions) };
    case 'removeSpheres':
    case 'removeWall':
      return edit;
  }
}

/** This rank's bodies, in the addon. Nothing here talks to another rank. */
export class Subdomain {
  /** By index, for output; a removed wall leaves a gap. */
  readonly walls: (WallDescription | undefined)[] = [];

  private constructor(private readonly engine: Engine) {}

  static async create(settings: Settings): Promise<Subdomain> {
    const build = await describeBuild();
    const instructionSet = settings.instructionSet ?? build.instructionSet;
    if (!build.instructionSets.includes(instructionSet)) {
      throw new ScreeError(
        `new Simulation: instructionSet is '${instructionSet}', which this processor lacks. ` +
          `Use one of ${build.instructionSets.join(', ')}, or leave it out.`,
      );
    }
    const subdomain = new Subdomain(new (await loadAddon()).Engine());
    await subdomain.call('create', {
      instructionSet,
      law: settings.law.kind,
      tension: settings.law.tension,
      ledger: settings.energyLedger,
      period: triple(settings.period),
      threads: settings.threads ?? availableParallelism(),
      threadShare: settings.threads === undefined ? spheresPerThread : 0,
      margin: settings.listMargin ?? 0,
    });
    return subdomain;
  }

  async apply(edit: Edit): Promise<void> {
    await this.call(edit.kind, editArguments(edit));
    if (edit.kind === 'addWall') this.walls[edit.wall.index] = edit.wall;
    if (edit.kind === 'removeWall') this.walls[edit.wall] = undefined;
  }

  /**
   * `clock`: step, time. `lost`: the id of a sphere whose state is not finite. `breach`: a sphere deep
   * in a wall, and that wall. `lists`: rebuilds so far, margin, threads.
   */
  advance(steps: number): Promise<Arrays<'clock' | 'lost' | 'breach' | 'lists'>> {
    return this.call('advance', { steps });
  }

  /** `counts`, and the exact `sums` and `ledger`, in the order of native/measure/totals.cpp. */
  totals(): Promise<Arrays<'counts' | 'sums' | 'ledger' | 'lower' | 'upper'>> {
    return this.call('totals', {});
  }

  /** For each wall, six exact `loads`, and a pose: the images of the three axes, then the shift. */
  wallStates(): Promise<Arrays<'loads' | 'poses' | 'lower' | 'upper'>> {
    return this.call('walls', {});
  }

  /** In order of id. */
  spheres<Field extends SphereField>(fields: readonly Field[]): Promise<Record<Field, Column>> {
    return this.call('spheres', { fields });
  }

  contacts<Field extends ContactField>(
    fields: readonly Field[],
    singlePrecision: boolean,
  ): Promise<Record<Field, Column>> {
    return this.call('contacts', { fields, singlePrecision });
  }

  /** By material. */
  smallestRadii(): Promise<Arrays<'movable' | 'all'>> {
    return this.call('smallestRadii', {});
  }

  /** `limits`: the critical time step, and the duration of an undamped contact. */
  packingLimit(contact: {
    material: number;
    radius: number;
    partner: number;
    wall: boolean;
  }): Promise<Arrays<'limits'>> {
    return this.call('packingLimit', contact);
  }

  /** A value and two bodies for each of the findings in native/measure/stability.cpp. */
  inspect(): Promise<Arrays<'extremes'>> {
    return this.call('inspect', {});
  }

  /** The high and low 32 bits. */
  hash(): Promise<Arrays<'words'>> {
    return this.call('hash', {});
  }

  async close(): Promise<void> {
    await this.call('destroy', {});
  }

  private async call<Report>(command: string, parameters: Arguments): Promise<Report> {
    try {
      return (await this.engine.call(command, parameters)) as Report;
    } catch (cause) {
      throw new ScreeError(`The simulation cannot go on: ${(cause as Error).message}`, { cause });
    }
  }
}
