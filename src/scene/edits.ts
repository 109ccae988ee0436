import type { Vector } from './check.js';
import type { Faces } from './faces.js';
import type { GrainShape } from './grain-shapes.js';
import type { HeatChanges, HeatModel } from './heat.js';
import type { Joints } from './joints.js';
import type { Loading } from './loading.js';
import type { MaterialTable } from './materials.js';
import type { Stroke } from './motions.js';
import type { SphereBatch, SphereChanges } from './spheres.js';
import type { StructureDescription } from './structures.js';
import type { WallDescription } from './walls.js';

/** A change to the scene, as checked plain data that can be sent to any rank. */
export type Edit =
  | { kind: 'setMaterials'; table: MaterialTable }
  | { kind: 'setConditions'; gravity?: Vector; damping?: number; timeStep?: number }
  | { kind: 'addSpheres'; firstId: number; material: number; batch: SphereBatch }
  | { kind: 'changeSpheres'; ids: Uint32Array; changes: SphereChanges }
  | { kind: 'removeSpheres'; ids: Uint32Array }
  | { kind: 'addWall'; wall: WallDescription }
  | { kind: 'setWallMotion'; wall: number; motions: Stroke[] }
  | { kind: 'removeWall'; wall: number }
  | { kind: 'setFaces'; faces: Faces }
  | { kind: 'setLoading'; loading: Loading }
  | { kind: 'setJoints'; joints: Joints }
  | { kind: 'setShape'; index: number; shape: GrainShape | undefined }
  | { kind: 'addStructure'; structure: StructureDescription }
  | { kind: 'setPressure'; index: number; pressure: number }
  | { kind: 'resetStrain' }
  | { kind: 'setImmersion'; isOn: boolean }
  | { kind: 'setHeat'; model: HeatModel | undefined }
  | { kind: 'changeHeat'; ids: Uint32Array; changes: HeatChanges };
