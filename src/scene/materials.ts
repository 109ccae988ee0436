import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { check, nonNegative, numberThat, options, positive, show, text } from './check.js';
import { ScreeError } from './errors.js';
import { thermalNumbers } from './heat.js';
import { lawParameters } from './law-parameters.js';
import type { Law } from './laws.js';
import { lawSchema } from './parts/compose.js';
import {
  layOut,
  slotsSchema,
  withSlotsFor,
  type Composition,
  type MaterialPair,
  type Slots,
} from './parts/layout.js';
import {
  behaviourOf,
  type Coefficients,
  type Meeting,
  type Part,
  type Role,
  type TimeScale,
} from './parts/part.js';
import { behavioursOf, partsOf, propertiesOf } from './parts/plain.js';

/** Properties of a contact. Between two materials, each is the smaller of their two values. */
export interface ContactProperties {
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

export interface PairProperties extends ContactProperties {
  /** Default: that of the simulation. */
  law?: Law;
}

/** A law asks only for the properties that it reads. */
export interface MaterialProperties extends ContactProperties {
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
  /** The film on a sphere over its volume, up to 0.15, for bridges whose liquid migrates. Default: 0. */
  liquidContent?: number;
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
  liquidContent: Float64Array;
  composition?: Composition;
}

export interface MaterialsState {
  all: Material[];
  /** By the two indices, the lower first. */
  overrides: [string, PairProperties][];
  rolling: boolean;
  /** Only once the laws are composed. */
  law?: Law;
  slots?: Slots;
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
const pairOptions = options({ ...pairEntries, law: v.optional(lawSchema) });
const materialOptions = options({
  name: v.optional(text),
  density: v.optional(positive('kg/m3')),
  young: v.optional(positive('Pa')),
  poisson: v.optional(numberThat((value) => value > -1 && value <= 0.5, 'a number above -1, up to 0.5')),
  shearRatio: v.optional(nonNegative('ks/kn')),
  normalStiffness: v.optional(positive('N/m')),
  normalViscosity: v.optional(nonNegative('N s/m')),
  shearViscosity: v.optional(nonNegative('N s/m')),
  liquidContent: v.optional(numberThat((value) => value >= 0 && value <= 0.15, 'a number from 0 to 0.15')),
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
  overrides: v.array(v.strictTuple([v.string(), pairOptions])),
  rolling: v.boolean(),
  law: v.optional(lawSchema),
  slots: v.optional(slotsSchema),
});

function checkDynamicFriction(where: string, { friction, dynamicFriction }: PairProperties): void {
  if (dynamicFriction !== undefined && friction !== undefined && dynamicFriction > friction) {
    throw new ScreeError(
      `${where}: dynamicFriction is ${dynamicFriction}; it must not be above friction, ${friction}.`,
    );
  }
}

function requireProperties(where: string, law: Law, material: MaterialProperties): void {
  const required = propertiesOf(law);
  const missing = required.filter((property) => material[property] === undefined);
  if (missing.length === 0) return;
  const name = law.parts ? `of ${law.parts.map(({ kind }) => kind).join(', ')}` : law.kind;
  throw new ScreeError(
    `${where}: give ${missing.join(' and ')}; the law ${name} reads ${required.join(', ')}.`,
  );
}

function requireRead(where: string, laws: Law[], given: ContactProperties): void {
  const unread = [
    given.restitution !== undefined && !laws.flatMap(propertiesOf).includes('restitution') && 'restitution',
    given.dynamicFriction !== undefined &&
      !laws.flatMap(partsOf).some(({ options }) => options.dynamic === true) &&
      'dynamicFriction',
  ].find(Boolean);
  if (unread) throw new ScreeError(`${where}: the law in use does not read ${unread}. Leave it out.`);
}

function plainParameters(pairs: MaterialPair[]): Float64Array {
  const parameters = new Float64Array(pairs.length * parameterStride);
  for (const [index, { first, second, pair, law }] of pairs.entries()) {
    parameters.set(lawParameters(law, first, second, pair), index * parameterStride);
    parameters.set(
      [pair.rollingFriction, pair.twistingFriction],
      index * parameterStride + rollingParameters,
    );
  }
  return parameters;
}

/** The materials of one simulation, and what holds between each two of them. */
export class Materials {
  readonly all: Material[] = [];
  private readonly overrides = new Map<string, PairProperties>();
  /** Once on, it stays on: whether contacts keep their rolling history must not depend on when tables are sent. */
  private rolling = false;
  /** Those that an update or a restored state has displaced. Each still stands for the one in its place, if that is alike. */
  private readonly displaced = new WeakSet<Material>();

  private law: Law;
  private slots: Slots = [];

  /** The first law and the ledger say where the history of parts starts. */
  constructor(
    private readonly firstLaw: Law,
    private readonly hasLedger: boolean = false,
  ) {
    this.law = firstLaw;
    this.admit('new Simulation', firstLaw, {});
  }

  get isComposed(): boolean {
    return this.slots.length > 0;
  }

  add(input: MaterialProperties): Material {
    const given = check('addMaterial', materialOptions, input);
    const index = this.all.length;
    const name = given.name ?? `material ${index}`;
    const where = `addMaterial (${show(name)})`;
    requireProperties(where, this.law, given);
    checkDynamicFriction(where, given);
    if (index === mostMaterials) {
      throw new ScreeError(`${where}: a simulation holds at most ${mostMaterials} materials. Reuse one.`);
    }
    const material: Material = Object.freeze({ ...given, name, index });
    for (const other of [...this.all, material]) this.tryNumbers(this.law, other, material);
    this.admit(where, this.law, material);
    this.all.push(material);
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
    const given = check('setPair', pairOptions, input);
    const changes = Object.entries<unknown>(given).filter(([, value]) => value !== undefined);
    const override: PairProperties = { ...this.overrides.get(key), ...Object.fromEntries(changes) };
    const law = override.law ?? this.law;
    requireRead('setPair', [law], given);
    for (const material of [first, second])
      requireProperties(`setPair (${show(material.name)})`, law, material);
    this.tryNumbers(law, first, second);
    checkDynamicFriction('setPair', {
      friction: override.friction ?? this.between(first, second).friction,
      dynamicFriction: override.dynamicFriction,
    });
    this.admit('setPair', law, override);
    this.overrides.set(key, override);
  }

  setLaw(input: Law): void {
    const law = check('setLaw', lawSchema, input);
    for (const { first, second } of this.pairs()) {
      if (this.overrides.get(keyOf(first, second))?.law) continue;
      requireProperties(`setLaw (${show(first.name)})`, law, first);
      this.tryNumbers(law, first, second);
    }
    this.admit('setLaw', law, {});
    this.law = law;
  }

  /** Whether the law between the materials of these two indices, or else any law, has a part in that role. */
  hasRole(role: Role, between?: [number, number]): boolean {
    const laws = between ? [this.lawBetween(this.all[between[0]], this.all[between[1]])] : this.laws();
    return laws.flatMap(behavioursOf).some((part) => part.role === role);
  }

  timeScales(): TimeScale[] {
    return this.laws()
      .flatMap(behavioursOf)
      .flatMap(({ role, timeScale }) => (role === 'normal' && timeScale ? [timeScale] : []));
  }

  /** What is beyond the theory of the laws, given the smallest radius of each material. */
  cautions(radii: Float64Array): string[] {
    return (this.isComposed ? this.pairs() : []).flatMap(({ first, second, law }) => {
      const radius = 2 / (1 / radii[first.index] + 1 / radii[second.index]);
      return radius < Infinity ? behavioursOf(law).flatMap(({ caution }) => caution?.(radius) ?? []) : [];
    });
  }

  /** Gives the material that takes the place of this one. */
  update(material: Material, input: ContactProperties): Material {
    const present = this.own('updateMaterial', material);
    const given = check('updateMaterial', options(pairEntries), input);
    requireRead('updateMaterial', this.laws(), given);
    const changes = Object.entries<number | undefined>(given).filter(([, value]) => value !== undefined);
    const updated: Material = Object.freeze({ ...present, ...Object.fromEntries(changes) });
    checkDynamicFriction('updateMaterial', updated);
    this.admit('updateMaterial', this.law, updated);
    this.displaced.add(present);
    this.all[present.index] = updated;
    return updated;
  }

  describe(): MaterialsState {
    const { law, slots, rolling } = this;
    return {
      all: [...this.all],
      overrides: [...this.overrides],
      rolling,
      ...(this.isComposed ? { law, slots } : {}),
    };
  }

  adopt({ all, overrides, rolling, law = this.firstLaw, slots = [] }: MaterialsState): void {
    const before = this.all.splice(0);
    for (const material of before) this.displaced.add(material);
    for (const [index, material] of all.entries())
      this.all.push(isDeepStrictEqual(before[index], material) ? before[index] : Object.freeze(material));
    this.overrides.clear();
    for (const [key, override] of overrides) this.overrides.set(key, override);
    [this.rolling, this.law, this.slots] = [rolling, law, slots];
  }

  table(): MaterialTable {
    const start = (this.firstLaw.kind === 'cundallStrack' ? 8 : 4) + (this.hasLedger ? 16 : 0);
    const [composition, parameters] = this.isComposed
      ? layOut(this.slots, start, this.pairs())
      : [undefined, plainParameters(this.pairs())];
    return {
      density: Float64Array.from(this.all, ({ density }) => density ?? 0),
      parameters,
      rolling: this.rolling,
      thermal: Float64Array.from(this.all.flatMap(thermalNumbers)),
      liquidContent: Float64Array.from(this.all, ({ liquidContent }) => liquidContent ?? 0),
      composition,
    };
  }

  /** Makes room in the contacts' history for a law, and for rolling if these properties resist it. */
  private admit(where: string, law: Law, properties: ContactProperties): void {
    const rolling = this.rolling || resistsRolling(properties);
    if (this.isComposed || law.kind === 'composed' || !isDeepStrictEqual(law, this.firstLaw)) {
      // Rolling that is already on has its history before any part's.
      const before = withSlotsFor(where, this.slots, this.law, this.rolling);
      this.slots = withSlotsFor(where, before, law, rolling);
    }
    this.rolling = rolling;
  }

  /** A part may refuse two materials, and must do so before anything has changed. */
  private tryNumbers(law: Law, first: Material, second: Material): void {
    const meeting = {
      first,
      second,
      pair: this.between(first, second),
      table: () => 0,
    } as unknown as Meeting;
    for (const part of law.parts ?? []) behaviourOf(part).numbers(meeting);
  }

  /** With a law of each part that the histories still have room for. */
  everyLaw(): Law[] {
    const kept = this.slots.filter(
      (slot) => slot !== 'frame' && behaviourOf(slot).swelling !== undefined,
    ) as Part[];
    return [
      ...this.laws(),
      ...(kept.length > 0 ? [{ kind: 'composed', tension: false, parts: kept } as Law] : []),
    ];
  }

  private laws(): Law[] {
    return [this.law, ...[...this.overrides.values()].flatMap(({ law }) => law ?? [])];
  }

  private lawBetween(first: Material, second: Material): Law {
    return this.overrides.get(keyOf(first, second))?.law ?? this.law;
  }

  /** In the order of the engine's table. */
  private pairs(): MaterialPair[] {
    return this.all.flatMap((first) =>
      this.all.map((second) => ({
        first,
        second,
        pair: this.between(first, second),
        law: this.lawBetween(first, second),
      })),
    );
  }

  private between(first: Material, second: Material): Coefficients {
    const override = this.overrides.get(keyOf(first, second)) ?? {};
    const mixed = (property: keyof ContactProperties, absent: number): number =>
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
