// Two soft, sticky spheres are pressed together, sheared, and pulled until their neck breaks.
// scree law law-path.ts > jkr.csv
import { adhesion, compose, type TraceOptions } from 'scree/laws';

export default {
  law: compose(adhesion.jkr({ surfaceEnergy: 0.02 })),
  material: { density: 1000, young: 1e6, poisson: 0.45, friction: 0.5, restitution: 1 },
  radius: 0.001,
  path: [{ overlap: 2e-6 }, { shear: 4e-6 }, { overlap: -2.5e-6, rows: 100 }],
} satisfies TraceOptions;
