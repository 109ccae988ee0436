import { SphereTable, type SphereColumns } from '../scene/sphere-table.js';
import { askRegion } from './commands.js';
import type { Region } from './regions.js';

/** The spheres that lie wholly inside, in their order. */
export async function keepInside(region: Region, spheres: SphereColumns): Promise<SphereTable> {
  const { position, radius, velocity, angularVelocity } = spheres;
  const { rows } = await askRegion(region, 'spheresInside', { position, radius });
  const pick = (column: Float64Array, width: number): Float64Array =>
    new Float64Array(width * rows.length).map(
      (_, at) => column[width * rows[Math.floor(at / width)] + (at % width)],
    );
  return new SphereTable({
    count: rows.length,
    position: pick(position, 3),
    radius: pick(radius, 1),
    velocity: velocity && pick(velocity, 3),
    angularVelocity: angularVelocity && pick(angularVelocity, 3),
  });
}
