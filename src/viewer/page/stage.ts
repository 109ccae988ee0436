// Spheres, rods and triangles in vtk.js. Its units are the scene's size, about the scene's middle.

import '@kitware/vtk.js/Rendering/OpenGL/Profiles/Geometry.js';
import '@kitware/vtk.js/Rendering/OpenGL/Profiles/Molecule.js';
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray.js';
import vtkPlane from '@kitware/vtk.js/Common/DataModel/Plane.js';
import vtkPolyData from '@kitware/vtk.js/Common/DataModel/PolyData.js';
import vtkActor from '@kitware/vtk.js/Rendering/Core/Actor.js';
import vtkMapper from '@kitware/vtk.js/Rendering/Core/Mapper.js';
import vtkSphereMapper from '@kitware/vtk.js/Rendering/Core/SphereMapper.js';
import vtkStickMapper from '@kitware/vtk.js/Rendering/Core/StickMapper.js';
import vtkGenericRenderWindow from '@kitware/vtk.js/Rendering/Misc/GenericRenderWindow.js';
import type { Point } from '../../pictures/picture.js';

/** `colours` has four bytes for each point. */
export type Drawing = { points: Float32Array; colours: Uint8Array } & (
  | { kind: 'spheres'; radii: Float32Array }
  /** Points are the middles. `sizes` has each length and radius. */
  | { kind: 'rods'; directions: Float32Array; sizes: Float32Array }
  | {
      kind: 'triangles';
      corners?: Uint32Array;
      opacity?: number;
      isUnlit?: boolean;
      keeps?: { origin: Point; normal: Point };
    }
);

function mapperFor(drawing: Drawing): vtkMapper {
  const data = vtkPolyData.newInstance();
  const add = (name: string, numberOfComponents: number, values: Float32Array): unknown =>
    data.getPointData().addArray(vtkDataArray.newInstance({ name, numberOfComponents, values }));
  data.getPoints().setData(drawing.points, 3);
  data
    .getPointData()
    .setScalars(
      vtkDataArray.newInstance({ name: 'colours', numberOfComponents: 4, values: drawing.colours }),
    );
  let mapper: vtkMapper;
  if (drawing.kind === 'spheres') {
    add('radii', 1, drawing.radii);
    mapper = vtkSphereMapper.newInstance({ scaleArray: 'radii' } as object);
  } else if (drawing.kind === 'rods') {
    add('directions', 3, drawing.directions);
    add('sizes', 2, drawing.sizes);
    mapper = vtkStickMapper.newInstance({ scaleArray: 'sizes', orientationArray: 'directions' } as object);
  } else {
    const { corners, points, keeps } = drawing;
    const cells = new Uint32Array((4 * (corners?.length ?? points.length / 3)) / 3).map((_, at) => {
      const corner = at - (at >> 2) - 1;
      return at % 4 === 0 ? 3 : (corners?.[corner] ?? corner);
    });
    data.getPolys().setData(cells);
    mapper = vtkMapper.newInstance();
    if (keeps) mapper.addClippingPlane(vtkPlane.newInstance(keeps));
  }
  mapper.setInputData(data);
  return mapper;
}

export class Stage {
  private readonly window: vtkGenericRenderWindow;
  /** They are used again, which keeps their shaders. */
  private readonly actors = new Map<string, vtkActor>();

  constructor(
    private readonly container: HTMLElement,
    background: Point,
  ) {
    if (!document.createElement('canvas').getContext('webgl2'))
      throw new Error('This browser has no WebGL 2. Turn it on, or use scree render.');
    this.window = vtkGenericRenderWindow.newInstance({ background, listenWindowResize: false });
    this.window.setContainer(container);
    this.window.resize();
    new ResizeObserver(() => this.window.resize()).observe(container);
  }

  show(drawings: Map<string, Drawing>): void {
    const renderer = this.window.getRenderer();
    for (const actor of this.actors.values()) actor.setVisibility(false);
    for (const [name, drawing] of drawings) {
      if (drawing.points.length === 0) continue;
      const actor = this.actors.get(name) ?? vtkActor.newInstance();
      if (!this.actors.has(name)) renderer.addActor(actor);
      this.actors.set(name, actor);
      const [fresh, old] = [mapperFor(drawing), actor.getMapper() as vtkMapper | null];
      if (!old) actor.setMapper(fresh);
      old?.setInputData(fresh.getInputData());
      old?.setClippingPlanes(fresh.getClippingPlanes());
      const { opacity = 1, isUnlit = false } = drawing.kind === 'triangles' ? drawing : {};
      actor.getProperty().set({
        opacity,
        ambient: isUnlit ? 1 : 0.3,
        diffuse: isUnlit ? 0 : 0.75,
        specular: isUnlit ? 0 : 0.08,
        specularPower: 20,
      });
      actor.setVisibility(true);
    }
    this.render();
  }

  /** Fits a box of this size about the origin into the view. */
  lookFrom(from: Point, size: Point, zoom: number = 1): void {
    const camera = this.window.getRenderer().getActiveCamera();
    const { clientWidth, clientHeight } = this.container;
    const up: Point = from[0] === 0 && from[1] === 0 ? [0, 1, 0] : [0, 0, 1];
    camera.setFocalPoint(0, 0, 0);
    camera.setPosition(...(from.map((part) => part / Math.hypot(...from)) as Point));
    camera.setViewUp(up);
    const view = camera.getViewMatrix();
    const slope = Math.tan((10 * Math.PI) / 180) / 1.08;
    const distances = Array.from({ length: 8 }, (_, corner) => {
      const seen = (row: number): number =>
        size.reduce(
          (sum, side, axis) => sum + view[4 * row + axis] * side * (((corner >> axis) & 1) - 0.5),
          0,
        );
      return seen(2) + Math.max((Math.abs(seen(0)) * clientHeight) / clientWidth, Math.abs(seen(1))) / slope;
    });
    camera.setPosition(
      ...(from.map((part) => (Math.max(...distances) * part) / Math.hypot(...from)) as Point),
    );
    camera.setViewAngle(20 / zoom);
  }

  /** The line of sight through a pixel. */
  rayThrough(x: number, y: number): { start: Point; direction: Point } {
    const camera = this.window.getRenderer().getActiveCamera();
    const { clientWidth, clientHeight } = this.container;
    const [view, scale] = [
      camera.getViewMatrix(),
      (2 * Math.tan((camera.getViewAngle() * Math.PI) / 360)) / clientHeight,
    ];
    const [right, up] = [(x - clientWidth / 2) * scale, (clientHeight / 2 - y) * scale];
    const direction = [0, 1, 2].map((axis) => right * view[axis] + up * view[4 + axis] - view[8 + axis]);
    return {
      start: camera.getPosition(),
      direction: direction.map((part) => part / Math.hypot(...direction)) as Point,
    };
  }

  private render(): void {
    const renderer = this.window.getRenderer();
    // The bounds of spheres are those of their centres.
    const bounds = renderer
      .computeVisiblePropBounds()
      .map((end, at) => (at % 2 === 0 ? Math.min(end, 0) - 0.5 : Math.max(end, 0) + 0.5));
    renderer.resetCameraClippingRange(bounds as [...Point, ...Point]);
    this.window.getRenderWindow().render();
    // Reading a pixel waits for the drawing, whose time sets how often a run is followed.
    const context = this.container.querySelector('canvas')?.getContext('webgl2');
    context?.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
  }
}
