import { requireColumns, type Quantity } from '../table-columns.js';
import type { TableFormat } from '../table-reader.js';
import { yadeHeader } from '../yade-header.js';
import type { TriangleList } from './triangle-list.js';

const cornerCoordinates: Quantity[] = [1, 2, 3].flatMap((corner) =>
  ['x', 'y', 'z'].map((axis) => ({
    name: `${axis}${corner}`,
    dimension: 'length',
    spellings: new RegExp(`^(${axis}${corner}|(v|vertex|p|point|corner)${corner}${axis})$`),
  })),
);

/** A table with the nine coordinates of a triangle on each row. */
export function triangleTable(triangles: TriangleList): TableFormat {
  return {
    quantities: cornerCoordinates,
    defaultLabels: cornerCoordinates.map(({ name }) => name),
    statedHeader: yadeHeader,
    select: (columns, refuse) => requireColumns(columns, cornerCoordinates, refuse),
    addRow: (values) => triangles.add(values),
  };
}
