import { show } from '../scene/check.js';
import type { ScreeError } from '../scene/errors.js';
import { isUnit, unitExamples, unitFactor, type Dimension } from './units.js';

/** Something that a column can hold. */
export interface Quantity {
  readonly name: string;
  /** Absent for a number that labels a row, such as a type. */
  readonly dimension?: Dimension;
  /** Its name alone does not make a line a header. */
  readonly incidental?: boolean;
  /** Matches its column names, reduced to lower-case letters and digits. */
  readonly spellings: RegExp;
}

export interface Column {
  readonly quantity: Quantity;
  /** The name as written, with its unit. */
  readonly label: string;
  /** Its place in a row, from 0. */
  readonly index: number;
  /** Turns its values into SI units. */
  readonly factor: number;
}

/** Makes the error for a fault in the column names, wherever they came from. */
export type Refuse = (message: string) => ScreeError;

/** Splits "x [mm]", "x (mm)", "x_mm", "x/mm" or "x in mm". */
export function splitLabel(
  label: string,
  isSuffix: (text: string) => boolean = isUnit,
): { name: string; unit?: string } {
  const bracketed = /^(.+?)\s*[[({](.*)[\])}]$/.exec(label);
  if (bracketed) return { name: bracketed[1], unit: bracketed[2].trim() || undefined };
  for (const gap of label.matchAll(/ in |[\s_/]+/gi)) {
    const unit = label.slice(gap.index + gap[0].length);
    if (isSuffix(unit)) return { name: label.slice(0, gap.index), unit };
  }
  return { name: label };
}

export function quantityOf(label: string, quantities: readonly Quantity[]): Quantity | undefined {
  const name = splitLabel(label)
    .name.toLowerCase()
    .replace(/[^\p{L}\d]/gu, '');
  return quantities.find((quantity) => quantity.spellings.test(name));
}

function statedFactor(label: string, { dimension }: Quantity, refuse: Refuse): number | undefined {
  const { unit } = splitLabel(label);
  if (unit === undefined || dimension === undefined) return undefined;
  const factor = unitFactor(unit, dimension);
  if (factor !== undefined) return factor;
  throw refuse(
    `${show(unit)} in ${show(label)} is not a known unit of ${dimension}; use ${unitExamples[dimension]}, ` +
      'or pass the options columns and scale.',
  );
}

function isScaled({ dimension }: Quantity): boolean {
  return dimension === 'length' || dimension === 'velocity';
}

/** Finds the known columns among `labels` and settles their units. */
export function resolveColumns(
  labels: readonly string[],
  quantities: readonly Quantity[],
  scale: number | undefined,
  refuse: Refuse,
): { columns: Column[]; statesLengthUnit: boolean } {
  const known = labels.flatMap((label, index) => {
    const quantity = quantityOf(label, quantities);
    return quantity ? [{ quantity, label, index, stated: statedFactor(label, quantity, refuse) }] : [];
  });
  for (const column of known) {
    const twin = known.find((other) => other.quantity === column.quantity && other !== column);
    if (twin) {
      throw refuse(
        `${show(column.label)} and ${show(twin.label)} both give ${column.quantity.name}; remove one, ` +
          "or name it '-' in the option columns.",
      );
    }
  }

  const scaled = known.filter((column) => isScaled(column.quantity));
  const bare = scaled.find((column) => column.stated === undefined);
  const unusual = scaled.find((column) => column.stated !== undefined && column.stated !== (scale ?? 1));
  if (unusual && scale !== undefined) {
    throw refuse(
      `${show(unusual.label)} states a unit that is not the option scale, ${scale} m. Leave scale out, ` +
        'or replace the names and their units with the option columns.',
    );
  }
  if (unusual && bare) {
    throw refuse(
      `${show(unusual.label)} has a unit and ${show(bare.label)} has none. If the unit holds for all, pass ` +
        `{ scale: ${unusual.stated} }; otherwise give each column its unit.`,
    );
  }
  return {
    columns: known.map(({ stated, ...column }) => ({
      ...column,
      factor: stated ?? (isScaled(column.quantity) ? (scale ?? 1) : 1),
    })),
    statesLengthUnit: scaled.some((column) => column.stated !== undefined),
  };
}

/** The column of each of `wanted`, in that order. */
export function requireColumns(columns: Column[], wanted: readonly Quantity[], refuse: Refuse): Column[] {
  return wanted.map((quantity) => {
    const column = columns.find((candidate) => candidate.quantity === quantity);
    if (column) return column;
    const names = wanted.map(({ name }) => name).join(', ');
    throw refuse(
      `no column gives ${quantity.name}; name all of ${names}, in the header or the option columns.`,
    );
  });
}
