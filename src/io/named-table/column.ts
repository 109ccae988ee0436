import { show } from '../../scene/check.js';
import { warn, type ScreeError } from '../../scene/errors.js';
import type { InputFile } from '../input-file.js';
import { NumberList } from '../number-list.js';
import { parseNumber, type NumberReader } from '../number-reader.js';
import { anyUnitFactor } from '../units.js';
import { withoutPercent } from './cells.js';
import { parseLabel } from './header.js';

const standardGravity = 9.80665;

/** One column as it is read. A cell that is no number is a fault only once the column is asked for. */
export class Column {
  readonly name: string;
  private readonly unit?: string;
  private readonly factor?: number;
  private readonly list: NumberList = new NumberList();
  private values?: Float64Array;
  private fault?: ScreeError;
  private percentSigns?: boolean;

  constructor(
    private readonly file: InputFile,
    readonly label: string,
    private readonly index: number,
  ) {
    ({ name: this.name, unit: this.unit } = parseLabel(label));
    const isAcceleration = this.unit === 'g' && /^a[ _]?[xyz]?$|(^|[^a-z])acc(el|$|[^a-z])/i.test(this.name);
    this.factor = this.unit === undefined ? 1 : isAcceleration ? standardGravity : anyUnitFactor(this.unit);
  }

  private get title(): string {
    return this.label === '' ? `column ${this.index} (counting from 0)` : show(this.label);
  }

  add(cell: string, line: number, numbers: NumberReader): void {
    if (this.fault) return;
    const text = withoutPercent(cell);
    const hasSign = text !== cell;
    if (!Number.isFinite(parseNumber(text) * (this.factor ?? 1))) {
      const found = cell === '' ? 'empty' : show(cell);
      this.fault = this.file.error(
        `${this.title} is ${found}; it must be a finite number, without a unit or thousands separators.`,
        line,
      );
    } else if (hasSign !== (this.percentSigns ??= hasSign) && this.factor !== 0.01) {
      this.fault = this.file.error(`${this.title} has cells with and without %; make them alike.`, line);
    } else {
      const value = numbers.read(text, this.title, line);
      // Dividing gives 0.35 for 35%, where multiplying does not.
      this.list.push(hasSign || this.factor === 0.01 ? value / 100 : value * (this.factor ?? 1));
    }
  }

  private warnOfUnit(): void {
    const suffix = this.unit === undefined ? /[\s_](min|h|g|in)$/i.exec(this.label)?.[1] : undefined;
    if (this.factor !== undefined && suffix === undefined) return;
    warn(
      'SCREE_UNKNOWN_UNIT',
      `${this.file.name}: the numbers of ${this.title} were not converted, because ` +
        (suffix
          ? `${show(suffix)} may be part of the name. If it is a unit, put it in brackets.`
          : `${show(this.unit)} is not a known unit.`),
    );
  }

  read(): Float64Array {
    if (this.fault) throw this.fault;
    if (!this.values) this.warnOfUnit();
    return (this.values ??= this.list.take()).slice();
  }
}
