import { drivenContact } from './driven-contact.js';
import { assertWithin, closeAll, laws } from './helpers.js';

describe('pressing, turning, easing and turning back', () => {
  afterEach(closeAll);

  for (const [name, law] of laws) {
    it(`leaves no shear force: ${name}`, async () => {
      const [overlap, angle] = [1e-4, 1e-3];
      for (const target of ['wall', 'fixed sphere'] as const) {
        const { move, force } = drivenContact(law, target, overlap);
        await move([0, 0, -overlap]);
        await move([0, 0, 0], [0, angle, 0]);
        const [peak] = await force();
        await move([0, 0, overlap]);
        await move([0, 0, 0], [0, -angle, 0]);
        assertWithin((await force())[0] / peak, 0, 1e-5, `the share of the force left on the ${target}`);
      }
    });
  }
});
