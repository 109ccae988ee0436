import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { check, nonNegative, numberThat, options, positive, show, text } from './check.js';
import { ScreeError } from './errors.js';
import { thermalNumbers } from './heat.js';
import { lawParameters, requiredProperties } from './law-parameters.js';
import type { Law } from './laws.js';

/** Properties of a contact. Between two materials, each is the smaller of their two values. */
export interface PairProperties {
  /** Coulomb's coefficient, the tangent of the friction angle. */
  friction?: number;
  /** The coefficient while a contact slides, for `springDashpot`. Default: `friction`. */
  dynamicFriction?: number;
  /** The ratio of the normal speeds after and before a collision, from 0.01 to 1. */
  restitution?: number;
  /** The largest rolling couple, over effective radius times normal force. Default: 0. */
  rollingFriction?: number;
  /** The same for twisting about the normal. Default: 0. */
  twistingFriction?: number;
}

/** A law asks only for the properties that it reads. */
export interface MaterialProperties extends PairProperties {
  /** Shown in messages. */
  name?: string;
  /** kg/m3. A material that is only used for walls needs none. */
  density?: number;
  /** Young's modulus (Pa). */
  young?: number;
  /** Poisson's ratio. */
  poisson?: number;
  /** Shear stiffness over normal stiffness. Default for `springDashpot`: 2/7. */
  shearRatio?: number;
  /** N/m, for `springDashpot`. */
  normalStiffness?: number;
  /** N s/m, for `springDashpot({ dashpot: 'viscosity' })`. */
  normalViscosity?: number;
  /** N s/m, likewise. Default: 0. */
  shearViscosity?: number;
  /** W/(m K), for `thermal`. A wall's counts only in Hertzian conduction. Default for a wall: infinite. */
  conductivity?: number;
  /** J/(kg K), for `thermal`. */
  heatCapacity?: number;
  /** Of length (1/K), for `thermal`. Default: 0. */
  thermalExpansion?: number;
  /** Young's modulus before it was softened (Pa), for Hertzian conduction. Default: `young`. */
  realYoung?: number;
  /** Of its spheres (K). Default: that of `thermal`. */
  initialTemperature?: number;
}

/** A material of one simulation. Its `index` is what `particles().material` and the output hold. */
export interface Material extends Readonly<MaterialProperties> {
  readonly index: number;
  readonly name: string;
}

/** What the engine knows of the materials. The layout is that of native/step/block.hpp. */
export interface MaterialTable {
  density: Float64Array;
  parameters: Float64Array;
  rolling: boolean;
  thermal: Float64Array;
}

export interface MaterialsState {
  all: Material[];
  /** By the two indices, the lower first. */
  overrides: [string, PairProperties][];
  rolling: boolean;
}

const mostMaterials = 256;
const parameterStride = 16;
const rollingParameters = 12;

const coefficient = v.optional(nonNegative('a coefficient, not an angle'));
const pairEntries = {
  friction: coefficient,
  dynamicFriction: coefficient,
  restitution: v.optional(numberThat((value) => value >= 0.01 && value <= 1, 'a number from 0.01 to 1')),
  rollingFriction: coefficient,
  twistingFriction: coefficient,
};
const materialOptions = options({
  name: v.optional(text),
  density: v.optional(positive('kg/m3')),
  young: v.optional(positive('Pa')),
  poisson: v.optional(numberThat((value) => value > -1 && value <= 0.5, 'a number above -1, up to 0.5')),
  shearRatio: v.optional(nonNegative('ks/kn')),
  normalStiffness: v.optional(positive('N/m')),
  normalViscosity: v.optional(nonNegative('N s/m')),
  shearViscosity: v.optional(nonNegative('N s/m')),
  conductivity: v.optional(positive('W/(m K)')),
  heatCapacity: v.optional(positive('J/(kg K)')),
  thermalExpansion: v.optional(
    numberThat((value) => Math.abs(value) <= 0.1, 'a number from -0.1 to 0.1 (1/K)'),
  ),
  realYoung: v.optional(positive('Pa')),
  initialTemperature: v.optional(nonNegative('K, not degrees Celsius')),
  ...pairEntries,
});

export const materialsStateSchema: v.GenericSchema<unknown, MaterialsState> = v.strictObject({
  all: v.pipe(
    v.array(v.strictObject({ ...materialOptions.entries, name: text, index: v.number() })),
    v.check((all) => all.length <= mostMaterials && all.every(({ index }, place) => index === place)),
  ),
  overrides: v.array(v.strictTuple([v.string(), options(pairEntries)])),
  rolling: v.boolean(),
});

function checkDynamicFriction(where: string, { friction, dynamicFriction }: PairProperties): void {
  if (dynamicFriction !== undefined && friction !== undefined && dynamicFriction > friction) {
    throw new ScreeError(
      `${where}: dynamicFriction is ${dynamicFriction}; it must not be above friction, ${friction}.`,
    );
  }
}

/** The materials of one simulation, and what holds between each two of them. */
export class Materials {
  readonly all: Material[] = [];
  private readonly overrides = new Map<string, PairProperties>();
  /** Once on, it stays on: whether contacts keep their rolling history must not depend on when tables are sent. */
  private rolling = false;
  /** Those that an update or a restored state has displaced. Each still stands for the one in its place, if that is alike. */
  private readonly displaced = new WeakSet<Material>();

  constructor(private readonly law: Law) {}

  add(input: MaterialProperties): Material {
    const given = check('addMaterial', materialOptions, input);
    const index = this.all.length;
    const name = given.name ?? `material ${index}`;
    const where = `addMaterial (${show(name)})`;
    const required = requiredProperties(this.law);
    const missing = required.filter((property) => given[property] === undefined);
    if (missing.length > 0) {
      throw new ScreeError(
        `${where}: give ${missing.join(' and ')}; the law ${this.law.kind} reads ${required.join(', ')}.`,
      );
    }
    checkDynamicFriction(where, given);
    if (index === mostMaterials) {
      throw new ScreeError(`${where}: a simulation holds at most ${mostMaterials} materials. Reuse one.`);
    }
    const material: Material = Object.freeze({ ...given, name, index });
    this.all.push(material);
    this.rolling ||= resistsRolling(material);
    return material;
  }

  /** Returns `material` if it is one of these. */
  own(where: string, material: unknown): Material {
    if (this.all.includes(material as Material)) return material as Material;
    if (this.displaced.has(material as Material)) {
      const { index, name } = material as Material;
      if (
        index < this.all.length &&
        isDeepStrictEqual(lasting(this.all[index]), lasting(material as Material))
      )
        return this.all[index];
      throw new ScreeError(
        `${where}: the material ${show(name)} was added after the restored snapshot. Add it again.`,
      );
    }
    throw new ScreeError(
      `${where}: material is ${show(material)}; it must be what addMaterial of this simulation returned.`,
    );
  }

  setPair(first: Material, second: Material, input: PairProperties): void {
    const key = keyOf(this.own('setPair', first), this.own('setPair', second));
    const given = check('setPair', options(pairEntries), input);
    this.requireRead('setPair', given);
    const override = { ...this.overrides.get(key) };
    for (const [property, value] of Object.entries<number | undefined>(given)) {
      if (value !== undefined) override[property as keyof PairProperties] = value;
    }
    checkDynamicFriction('setPair', {
      friction: override.friction ?? this.between(first, second).friction,
      dynamicFriction: override.dynamicFriction,
    });
    this.overrides.set(key, override);
    this.rolling ||= resistsRolling(override);
  }

  /** Gives the material that takes the place of this one. */
  update(material: Material, input: PairProperties): Material {
    const present = this.own('updateMaterial', material);
    const given = check('updateMaterial', options(pairEntries), input);
    this.requireRead('updateMaterial', given);
    const changes = Object.entries<number | undefined>(given).filter(([, value]) => value !== undefined);
    const updated: Material = Object.freeze({ ...present, ...Object.fromEntries(changes) });
    checkDynamicFriction('updateMaterial', updated);
    this.displaced.add(present);
    this.all[present.index] = updated;
    this.rolling ||= resistsRolling(updated);
    return updated;
  }

  describe(): MaterialsState {
    return { all: [...this.all], overrides: [...this.overrides], rolling: this.rolling };
  }

  adopt({ all, overrides, rolling }: MaterialsState): void {
    const before = this.all.splice(0);
    for (const material of before) this.displaced.add(material);
    for (const [index, material] of all.entries())
      this.all.push(isDeepStrictEqual(before[index], material) ? before[index] : Object.freeze(material));
    this.overrides.clear();
    for (const [key, override] of overrides) this.overrides.set(key, override);
    this.rolling = rolling;
  }

  table(): MaterialTable {
    const count = this.all.length;
    const parameters = new Float64Array(count * count * parameterStride);
    for (const first of this.all) {
      for (const second of this.all) {
        const pair = this.between(first, second);
        const offset = (first.index * count + second.index) * parameterStride;
        parameters.set(lawParameters(this.law, first, second, pair), offset);
        parameters.set([pair.rollingFriction, pair.twistingFriction], offset + rollingParameters);
      }
    }
    return {
      density: Float64Array.from(this.all, ({ density }) => density ?? 0),
      parameters,
      rolling: this.rolling,
      thermal: Float64Array.from(this.all.flatMap(thermalNumbers)),
    };
  }

  private requireRead(where: string, given: PairProperties): void {
    const unread = [
      given.restitution !== undefined &&
        !requiredProperties(this.law).includes('restitution') &&
        'restitution',
      given.dynamicFriction !== undefined && this.law.kind !== 'springDashpot' && 'dynamicFriction',
    ].find(Boolean);
    if (unread) throw new ScreeError(`${where}: the law in use does not read ${unread}. Leave it out.`);
  }

  private between(first: Material, second: Material): Required<PairProperties> {
    const override = this.overrides.get(keyOf(first, second)) ?? {};
    const mixed = (property: keyof PairProperties, absent: number): number =>
      override[property] ?? Math.min(first[property] ?? absent, second[property] ?? absent);
    const friction = mixed('friction', 0);
    return {
      friction,
      dynamicFriction: Math.min(friction, mixed('dynamicFriction', Infinity)),
      restitution: mixed('restitution', 1),
      rollingFriction: mixed('rollingFriction', 0),
      twistingFriction: mixed('twistingFriction', 0),
    };
  }
}

/** The properties that no update changes. */
function lasting(material: Material): unknown {
  return Object.fromEntries(Object.entries(material).filter(([name]) => !(name in pairEntries)));
}

function resistsRolling({ rollingFriction = 0, twistingFriction = 0 }: PairProperties): boolean {
  return rollingFriction > 0 || twistingFriction > 0;
}

function keyOf(first: Material, second: Material): string {
  return `${Math.min(first.index, second.index)} ${Math.max(first.index, second.index)}`;
}
