import { numberText } from '../../plot/figure.js';
import type { Shot } from '../../pictures/picture.js';
import { element } from './elements.js';
import { Player } from './player.js';
import { View } from './view.js';

function report(error?: unknown): void {
  element('fault').hidden = error === undefined;
  element('fault').textContent = error instanceof Error ? error.message : '';
}

if (location.hash === '#still') {
  document.body.className = 'still';
  let view: View | undefined;
  Reflect.set(globalThis, 'shoot', async ({ key, settings, box, from, zoom }: Shot) => {
    view ??= new View([1, 1, 1]);
    await view.load(key);
    view.lookFrom(from, box, zoom);
    await view.draw(settings);
    element('stamp').textContent = `t = ${numberText(view.picture?.time ?? 0, 4)} s`;
  });
} else {
  try {
    new Player(report);
  } catch (error) {
    report(error);
  }
}
