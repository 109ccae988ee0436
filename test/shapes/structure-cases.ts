// Flexible structures against closed forms. Each gives its relative errors.

import { row, withSimulation } from './catalogue.js';

export const rubber = { density: 1000, young: 1e7, poisson: 0.3, shearRatio: 0.4, friction: 0.5 };

/** A clamped round beam under a load and a torque at its tip, and then let go. */
export function cantilever(api, count) {
  const [span, radius, force, torque] = [1, 0.01, 1e-4, 1e-4];
  const [area, inertia] = [Math.PI * radius ** 2, (Math.PI * radius ** 4) / 4];
  const frequency =
    (1.875104 ** 2 * Math.sqrt((rubber.young * inertia) / (rubber.density * area))) /
    (2 * Math.PI * span ** 2);
  return withSimulation(api, { law: api.cundallStrack(), damping: 0.5 }, async (sim) => {
    const nodes = Array.from({ length: count + 1 }, (_, node) => [(span * node) / count, 0, 0]);
    const { ids } = sim.addStructure(api.structure.beams({ nodes, radius }), {
      material: sim.addMaterial(rubber),
    });
    sim.updateSpheres(ids[0], { fixed: true });
    sim.updateSpheres(ids[count], { force: [0, 0, -force], torque: [torque, 0, 0] });
    await sim.run({ time: 6 / frequency });
    const { position, orientation } = await sim.particles();
    sim.setDamping(0);
    sim.updateSpheres(ids[count], { force: [0, 0, 0], torque: [0, 0, 0] });
    // The first mode alone, by its shape.
    const shape = (x) => Math.cosh(x) - Math.cos(x) - 0.7340955 * (Math.sinh(x) - Math.sin(x));
    const crossings = [];
    for (let last = [-1, 0]; crossings.length < 3;) {
      await sim.run({ time: 0.02 / frequency });
      const now = (await sim.particles()).position;
      const mode = nodes.reduce(
        (sum, [x], node) =>
          sum + shape((1.875104 * x) / span) * now[3 * node + 2] * (node === count ? 0.5 : 1),
        0,
      );
      if (mode * last[0] < 0) crossings.push(last[1] + ((sim.time - last[1]) * last[0]) / (last[0] - mode));
      last = [mode, sim.time];
    }
    return {
      deflection: -position[3 * count + 2] / ((force * span ** 3) / (3 * rubber.young * inertia)) - 1,
      twist:
        (2 * orientation[4 * count]) / ((torque * span * (1 + rubber.poisson)) / (rubber.young * inertia)) -
        1,
      frequency: 1 / (crossings[2] - crossings[0]) / frequency - 1,
    };
  });
}

/** Rings of 6, 12, 18 ... vertices round a centre. */
export function disc({ mesh }, radius, rings) {
  const first = (ring) => (ring === 0 ? 0 : 1 + 3 * ring * (ring - 1));
  const at = (ring, place) => first(ring) + (ring === 0 ? 0 : place % (6 * ring));
  const [vertices, triangles] = [[[0, 0, 0]], []];
  for (let ring = 1; ring <= rings; ring++) {
    for (let place = 0; place < 6 * ring; place++) {
      const [angle, inner] = [(Math.PI * place) / (3 * ring), place - Math.floor(place / ring)];
      vertices.push([Math.cos(angle), Math.sin(angle), 0].map((part) => (part * radius * ring) / rings));
      triangles.push([at(ring, place), at(ring, place + 1), at(ring - 1, inner)]);
      if (place % ring < ring - 1)
        triangles.push([at(ring, place + 1), at(ring - 1, inner + 1), at(ring - 1, inner)]);
    }
  }
  return mesh({ vertices, triangles });
}

/** Hencky's clamped disc: the centre rises by 0.653 a (p a / E t)^(1/3) at Poisson's ratio 0.3. */
export function bulge(api, rings) {
  const [radius, thickness, pressure] = [0.1, 1e-3, 20];
  return withSimulation(api, { law: api.cundallStrack(), damping: 0.3 }, async (sim) => {
    const sheet = sim.addStructure(api.structure.membrane({ mesh: disc(api, radius, rings), thickness }), {
      material: sim.addMaterial(rubber),
    });
    sim.updateSpheres(sheet.ids.slice(-6 * rings), { fixed: true });
    sheet.setPressure(pressure);
    await sim.run({ time: 0.4 });
    const rise = (await sim.particles()).position[2];
    return rise / (0.653 * radius * Math.cbrt((pressure * radius) / (rubber.young * thickness))) - 1;
  });
}

/** A column on rollers, under its own weight and a pressure all round. */
export function column(api) {
  const [height, gravity, pressure] = [0.4, 9.81, 2000];
  return withSimulation(api, { law: api.cundallStrack(), damping: 0.3 }, async (sim) => {
    const plan = api.structure.block({ min: [0, 0, 0], max: [0.05, 0.05, height], cells: [2, 2, 16] });
    const solid = sim.addStructure(plan, { material: sim.addMaterial(rubber) });
    sim.updateSpheres(solid.ids.slice(0, 9), { blocked: ['z'] });
    const settle = async () => {
      await sim.run({ time: 0.3 });
      return height - row((await sim.particles()).position, solid.ids.length - 5)[2];
    };
    solid.setPressure(-pressure);
    const squeezed = await settle();
    sim.setGravity([0, 0, -gravity]);
    return {
      pressure: squeezed / ((height * pressure * (1 - 2 * rubber.poisson)) / rubber.young) - 1,
      weight:
        ((await settle()) - squeezed) / ((rubber.density * gravity * height ** 2) / (2 * rubber.young)) - 1,
    };
  });
}
