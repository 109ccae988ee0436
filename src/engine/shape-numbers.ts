// Shapes and structures, as the `archive` functions of native/grains/ and native/structures/ read them.

import { equivalentRadius, pieceKinds, type GrainShape, type Piece } from '../scene/grain-shapes.js';
import { joined } from '../scene/joined.js';
import { structureKinds, type StructureDescription } from '../scene/structures.js';
import { dot, planeOf } from '../scene/vectors.js';

type Run = ArrayLike<number>;

function counted(values: Run, width: number = 1): Run[] {
  return [[values.length / width], values];
}

function pieceNumbers(piece: Piece): Run[] {
  const { kind, bound, vertices = [], faces = [], field } = piece;
  const lawRadius = kind === 'sphere' ? bound : equivalentRadius(piece.volume);
  return [
    [pieceKinds.indexOf(kind), Number(piece.byVolume ?? false), ...piece.centroid, ...piece.axes.flat()],
    [bound, lawRadius, piece.rounding ?? 0, ...(piece.half ?? [0, 0, 0]), ...(piece.exponents ?? [2, 2])],
    ...counted(vertices.flat(), 3),
    [faces.length],
    ...faces.map((face) => {
      const { normal, point } = planeOf(face.map((corner) => vertices[corner]));
      return [...normal, dot(normal, point), face.length, ...face];
    }),
    ...(field
      ? [
          [...field.origin, field.spacing, ...field.counts],
          ...[
            ...counted(field.values),
            ...counted(field.nodes, 3),
            ...counted(field.weights),
            ...counted(field.triangles),
          ],
        ]
      : []),
  ];
}

export function shapeNumbers({
  radius,
  volume,
  area,
  inertia,
  leastInertia,
  pieces,
}: GrainShape): Float64Array {
  const equivalent = equivalentRadius(volume);
  const sphericity = (4 * Math.PI * equivalent ** 2) / area;
  const springs = Math.max(...pieces.map((piece) => piece.springs));
  return joined(Float64Array, [
    [
      radius,
      volume,
      equivalent,
      sphericity > 0.995 ? 1 : sphericity,
      springs,
      1 / leastInertia,
      ...inertia.flat(),
      pieces.length,
    ],
    ...pieces.flatMap(pieceNumbers),
  ]);
}

export function structureNumbers({
  plan,
  firstId,
  young,
  poisson,
  pressure,
}: StructureDescription): Float64Array {
  const { thickness, lawRadius, gyration, strength, relaxationTime, reach, component, skin } = plan.details;
  return joined(Float64Array, [
    [
      structureKinds.indexOf(plan.kind),
      firstId,
      young,
      poisson,
      thickness,
      lawRadius,
      gyration,
      strength,
      relaxationTime,
      pressure,
    ],
    ...[
      ...counted(plan.nodes, 3),
      ...counted(reach),
      ...counted(component),
      ...counted(plan.cells),
      ...counted(skin),
    ],
  ]);
}
