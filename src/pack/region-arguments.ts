// A region as the `RegionPlan` of native/regions/region.hpp.

import type { Arguments } from '../engine/addon.js';
import type { Mesh } from '../scene/mesh.js';
import { joined } from '../scene/joined.js';
import { regionBounds } from './region-extent.js';
import type { Region } from './regions.js';

function numbersOf(part: Region): number[] {
  switch (part.kind) {
    case 'box':
      return [...part.min, ...part.max];
    case 'sphere':
      return [...part.center, part.radius];
    case 'ellipsoid':
      return [...part.center, ...part.radii];
    case 'cylinder':
      return [...part.from, ...part.to, part.radius];
    case 'hyperboloid':
      return [...part.from, ...part.to, part.waistRadius, part.endRadius];
    case 'notch':
      return [...part.tip, ...part.direction, ...part.normal, part.aperture];
    case 'inside':
      return [part.mesh.vertices.length, part.mesh.triangles.length];
    default:
      return [part.parts.length];
  }
}

function flatten(region: Region): Region[] {
  return 'parts' in region ? [region, ...region.parts.flatMap(flatten)] : [region];
}

export function regionArguments(region: Region): Arguments {
  const parts = flatten(region);
  const meshes = parts.flatMap((part): Mesh[] => (part.kind === 'inside' ? [part.mesh] : []));
  const { min, max } = regionBounds(region);
  return {
    kinds: parts.map(({ kind }) => kind),
    numbers: Float64Array.from(parts.flatMap(numbersOf)),
    vertices: joined(
      Float64Array,
      meshes.map(({ vertices }) => vertices),
    ),
    triangles: joined(
      Uint32Array,
      meshes.map(({ triangles }) => triangles),
    ),
    lower: Float64Array.from(min),
    upper: Float64Array.from(max),
  };
}
