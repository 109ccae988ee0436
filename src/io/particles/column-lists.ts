import { NumberList } from '../number-list.js';
import { columnWidths, type ColumnName, type FileColumns } from './loaded-spheres.js';

/** The columns of spheres as they grow. */
export class ColumnLists {
  private readonly lists: Map<ColumnName, NumberList>;
  /** The list for each value of a row. */
  private readonly targets: NumberList[];
  count: number = 0;

  /** A row has the entries of the columns `names`, in that order. */
  constructor(names: readonly ColumnName[]) {
    this.lists = new Map(names.map((name) => [name, new NumberList()]));
    this.targets = [...this.lists].flatMap(([name, list]) =>
      Array<NumberList>(columnWidths[name]).fill(list),
    );
  }

  add(row: ArrayLike<number>): void {
    for (let at = 0; at < this.targets.length; at++) this.targets[at].push(row[at]);
    this.count++;
  }

  /** The rows since the last call. */
  take(): FileColumns {
    const { count } = this;
    this.count = 0;
    const columns = Object.fromEntries([...this.lists].map(([name, list]) => [name, list.take()]));
    return { count, position: new Float64Array(0), radius: new Float64Array(0), ...columns };
  }
}
