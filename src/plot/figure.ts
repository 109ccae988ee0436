// A plot as plain data. The viewer's page uses it too, so it imports nothing.

export interface Axis {
  name: string;
  unit?: string;
  log?: boolean;
}

/** A value that is not finite leaves a gap. */
export interface Curve {
  name: string;
  x: number[];
  y: number[];
  isReference?: boolean;
}

export interface Panel {
  y: Axis;
  curves: Curve[];
}

/** Panels above each other, which share their x. A rose has one curve, of sectors whose x is in degrees. */
export interface Figure {
  title?: string;
  x: Axis;
  panels: Panel[];
  isRose?: boolean;
}

const namesByUnit: Record<string, string> = {
  s: 'time timeStep',
  m: 'radius diameter position cell overlap swelling thickness displacement',
  m2: 'area permeability',
  m3: 'volume solidVolume film liquid',
  kg: 'mass',
  'kg/m3': 'density',
  'm/s': 'velocity',
  'rad/s': 'angularVelocity',
  '1/s': 'velocityGradient',
  'm2/s2': 'granularTemperature',
  'kg m2/s': 'angularMomentum',
  N: 'contactForce fluidForce normalForce shearForce',
  'N m': 'contactTorque',
  Pa: 'stress kineticStress pressure deviator',
  K: 'temperature',
  J:
    'kineticEnergy translationalEnergy rotationalEnergy elasticEnergy kinetic gravitational elastic wallWork ' +
    'appliedWork imbalance',
};

const units = new Map(
  Object.entries(namesByUnit).flatMap(([unit, names]) => names.split(' ').map((name) => [name, unit])),
);

/** 'stress.z.z' becomes 'Stress zz', and 'kineticEnergy' 'Kinetic energy'. */
export function inWords(column: string): string {
  const words = column
    .replace(/\.([xyz])(?:\.([xyz]))?$/, ' $1$2')
    .replace(/(?<=[a-z])[A-Z](?![A-Z])/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** With a unit if the name is one of scree's own. */
export function axisOfColumn(column: string): Axis {
  return { name: inWords(column), unit: units.get(column.replace(/(\.[xyz])+$/, '')) };
}

/** From a label such as 'Settlement (m)'. */
export function axisOfLabel(label: string): Axis {
  const found = /^(.+) \(([^()]+)\)$/s.exec(label);
  return found ? { name: found[1], unit: found[2] } : { name: label };
}

const prefixes: Partial<Record<number, string>> = { [-9]: 'n', [-6]: 'µ', [-3]: 'm', 3: 'k', 6: 'M', 9: 'G' };

function raised(text: string): string {
  return text.replace(/[-\d]/g, (sign) => '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'['-0123456789'.indexOf(sign)]);
}

export function unitText(unit: string): string {
  return unit.replace(/(?<=[a-z])[23]\b/g, raised);
}

/** The label of an axis whose numbers are in units of 10^power. */
export function labelOf({ name, unit = '' }: Axis, power: number = 0): string {
  const prefix =
    /^(s|m|m\/s|N|N m|Pa|J|W)$/.test(unit) && !(power > 0 && /^[sm]/.test(unit)) && prefixes[power];
  const factor = power === 0 ? '' : prefix || `10${raised(String(power))} `;
  const whole = (factor + unitText(unit)).trim();
  return whole ? `${name} (${whole})` : name;
}

export function numberText(value: number, digits: number = 6): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e6) return String(value);
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e5 || size < 1e-3 ? rounded.toExponential().replace('e+', 'e') : String(rounded);
}

/** The rows to draw: of each of `most` / 2 stretches its lowest and highest, so that no peak is lost. */
export function outstandingRows(y: ArrayLike<number>, most: number): number[] {
  if (y.length <= most) return Array.from(y, (_, row) => row);
  const rows = new Set([0]);
  const stretch = Math.ceil((2 * y.length) / most);
  for (let start = 0; start < y.length; start += stretch) {
    let [low, high] = [start, start];
    for (let row = start; row < Math.min(start + stretch, y.length); row++) {
      if (y[row] < y[low]) low = row;
      if (y[row] > y[high]) high = row;
    }
    rows.add(Math.min(low, high)).add(Math.max(low, high));
  }
  return [...rows.add(y.length - 1)];
}
