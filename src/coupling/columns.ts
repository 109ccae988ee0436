// Columns whose rows belong to spheres, by ascending ids.

/** The row in `among` of each of `ids`, or -1. */
export function rowsOf(ids: Uint32Array, among: Uint32Array): Int32Array {
  const rows = new Int32Array(ids.length);
  for (let at = 0, row = 0; at < ids.length; at++) {
    while (row < among.length && among[row] < ids[at]) row++;
    rows[at] = among[row] === ids[at] ? row : -1;
  }
  return rows;
}

/** The rows of `values`, which are those of `ids`, for the spheres `wanted`. One that has no row gets zeros. */
export function alignRows(
  values: Float64Array,
  width: number,
  ids: Uint32Array,
  wanted: Uint32Array,
): Float64Array {
  if (ids === wanted) return values;
  const [rows, aligned] = [rowsOf(wanted, ids), new Float64Array(width * wanted.length)];
  for (let at = 0; at < wanted.length; at++) {
    for (let entry = 0; entry < width && rows[at] >= 0; entry++)
      aligned[width * at + entry] = values[width * rows[at] + entry];
  }
  return aligned;
}

/** A column that a coupler has added. */
export interface AddedField {
  name: string;
  width: number;
  id: Uint32Array;
  values: Float64Array;
}

export function alignFields(
  fields: readonly AddedField[],
  wanted: Uint32Array,
): Record<string, Float64Array> {
  return Object.fromEntries(
    fields.map(({ name, width, id, values }) => [name, alignRows(values, width, id, wanted)]),
  );
}
