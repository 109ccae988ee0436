// Fetches a frame, and puts it on the stage with its legends.

import type { Layer, Picture, Point, Settings } from '../../pictures/picture.js';
import { compose, levelOf, unitOf, type Box, type Composition } from './compose.js';
import { element } from './elements.js';
import { describeGrain, grainOn } from './inspect.js';
import { get } from './requests.js';
import { Stage } from './stage.js';

export class View {
  picture: Picture | undefined;
  /** What the camera was last fitted to. */
  box: Box | undefined;
  private key: number | undefined;
  private composition: Composition | undefined;
  private drawn = '';
  private inspected: number | undefined;
  private readonly stage: Stage;

  constructor(background: Point) {
    this.stage = new Stage(element('stage'), background);
  }

  async load(key: number): Promise<void> {
    const picture = key === this.key ? undefined : await get<Picture>('picture', { key });
    if (picture) [this.key, this.picture] = [key, picture];
  }

  async draw(settings: Settings): Promise<void> {
    const { picture, key = 0, inspected } = this;
    if (!picture) return;
    const wanted = JSON.stringify([key, settings, inspected]);
    if (wanted === this.drawn) return;
    const [box, { slice }] = [this.box ?? picture, settings];
    const layer =
      slice &&
      (await get<Layer>('slice', { key, grid: slice.grid, axis: slice.axis, level: levelOf(box, slice) }));
    this.composition = compose(picture, layer, settings, box, inspected);
    this.stage.show(this.composition.drawings);
    element('legends').replaceChildren(...this.composition.legends);
    describeGrain(inspected, picture);
    this.drawn = wanted;
  }

  /** It takes effect with the next drawing. */
  lookFrom(from: Point, box: Box | undefined = this.picture, zoom?: number): void {
    if (!box?.size.some((side) => side > 0)) return;
    this.box = { origin: box.origin, size: box.size };
    this.drawn = '';
    this.stage.lookFrom(from, box.size.map((side) => side / unitOf(box)) as Point, zoom);
  }

  inspectAt(x: number, y: number): void {
    if (this.composition && this.picture)
      this.inspected = grainOn(this.stage.rayThrough(x, y), this.composition, this.picture);
  }
}
