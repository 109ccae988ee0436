import { mat3 } from 'gl-matrix';
import { check, options, show, type Matrix } from '../scene/check.js';
import { ScreeError, warn } from '../scene/errors.js';
import { byAxis, inverse, length, minus, product, transposed, vectorAt, zero } from '../scene/vectors.js';
import type { Simulation } from '../simulation.js';
import { Domain } from './domain.js';
import { faceSize } from './power-diagram.js';
import { readSample, sampleEntries, type Positions, type SampleOptions } from './sample.js';
import { diagrams, type GrainTable, type Tessellation } from './tessellate.js';

/** For the grains that are in both states, at their later places. Tensors take nine entries a grain, row by row. */
export interface MicroStrain extends GrainTable {
  /** Entry [i][j] is du_i/dX_j, where X is the earlier position. */
  displacementGradient: Float64Array;
  /** Green and Lagrange's, which a rigid rotation leaves at 0. Extension is positive. */
  strain: Float64Array;
  /** V / V0 - 1 */
  volumeChange: Float64Array;
  /** sqrt(2/3 e:e), where e is the deviator of `strain`. */
  deviatoricStrain: Float64Array;
}

/**
 * The displacement gradient G that best fits each grain's neighbours in a tessellation: the least sum of
 * (A / |l|) |du - G l|^2 over the faces of its cell, of area A and branch l.
 */
export async function microStrain(
  before: Tessellation,
  after: Simulation | Positions,
  settings: Pick<SampleOptions, 'cell'> = {},
): Promise<MicroStrain> {
  const diagram = diagrams.get(before);
  if (!diagram)
    throw new ScreeError(
      `microStrain: the first state is ${show(before)}; it must be what await tessellate() returned.`,
    );
  const later = await readSample(
    'microStrain',
    after,
    check('microStrain', options({ cell: sampleEntries.cell }), settings),
  );
  if (!('boundaries' in after || after.id) && later.id.length !== before.count)
    throw new ScreeError(
      `microStrain: the states have ${before.count} and ${later.id.length} grains. Give each grain an id in both.`,
    );
  const domain = new Domain('microStrain', { ...later, lower: [0, 0, 0], upper: [1, 1, 1] });
  if (diagram.isPeriodic && !domain.periodic.includes(true))
    throw new ScreeError(
      'microStrain: the first state is periodic. Give the cell of the second, as the option cell.',
    );
  const rowsById = new Map(Array.from(later.id, (id, row) => [id, row]));
  const partners = Int32Array.from(before.id, (id) => rowsById.get(id) ?? -1);
  const { starts, faces } = diagram;

  /** With `isWide`, the neighbours' neighbours count too, for a grain in a corner. */
  const fit = (row: number, isWide: boolean): Matrix | undefined => {
    const [moment, spread] = [byAxis(zero), byAxis(zero)];
    const visit = (from: number, offset: number[], goesOn: boolean): void => {
      for (let at = faceSize * starts[from]; at < faceSize * starts[from + 1]; at += faceSize) {
        const [other, branch] = [faces[at], byAxis((axis) => offset[axis] + faces[at + 2 + axis])];
        if (goesOn) visit(other, branch, false);
        if (partners[other] < 0) continue;
        const now = minus(vectorAt(later.position, partners[other]), vectorAt(later.position, partners[row]));
        const stretch = minus(domain.imageOf(now, branch), branch);
        const weight = faces[at + 1] / length(byAxis((axis) => faces[at + 2 + axis]));
        for (let i = 0; i < 3; i++) {
          for (let j = 0; j < 3; j++) {
            moment[j][i] += weight * stretch[i] * branch[j];
            spread[j][i] += weight * branch[i] * branch[j];
          }
        }
      }
    };
    visit(row, zero(), isWide);
    const size = (spread[0][0] + spread[1][1] + spread[2][2]) / 3;
    const isSolid = mat3.determinant(spread.flat()) > (isWide ? 1e-6 : 1e-3) * size ** 3;
    return isSolid ? product(moment, inverse(spread)) : undefined;
  };

  const fitted = Array.from(partners).flatMap((partner, row) => {
    const gradient = partner < 0 ? undefined : (fit(row, false) ?? fit(row, true));
    return gradient ? [{ partner, gradient }] : [];
  });
  const [count, shared] = [fitted.length, partners.filter((partner) => partner >= 0).length];
  if (count === 0) {
    throw new ScreeError(
      `microStrain: ${shared === 0 ? 'no id is in both states' : 'the grains lie in one plane or line, which gives no strain across it'}.`,
    );
  }
  if (count < shared)
    warn(
      'SCREE_NO_STRAIN',
      `microStrain: ${shared - count} of ${shared} grains have too few neighbours, and are left out.`,
    );

  const column = (width: number): Float64Array => new Float64Array(width * count);
  const result = {
    ...{ time: later.time, count, id: new Uint32Array(count), position: column(3), radius: column(1) },
    ...{
      displacementGradient: column(9),
      strain: column(9),
      volumeChange: column(1),
      deviatoricStrain: column(1),
    },
  };
  fitted.forEach(({ partner, gradient }, row) => {
    const square = product(transposed(gradient), gradient);
    const strain = byAxis((i) => byAxis((j) => (gradient[i][j] + gradient[j][i] + square[i][j]) / 2)).flat();
    const mean = (strain[0] + strain[4] + strain[8]) / 3;
    const lessMean = strain.map((entry, at) => (at % 4 === 0 ? entry - mean : entry));
    [result.id[row], result.radius[row]] = [later.id[partner], later.radius[partner]];
    result.position.set(vectorAt(later.position, partner), 3 * row);
    result.displacementGradient.set(transposed(gradient).flat(), 9 * row);
    result.strain.set(strain, 9 * row);
    result.volumeChange[row] =
      mat3.determinant(gradient.flat().map((entry, at) => entry + Number(at % 4 === 0))) - 1;
    result.deviatoricStrain[row] = Math.sqrt(2 / 3) * Math.hypot(...lessMean);
  });
  return result;
}
