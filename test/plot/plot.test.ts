import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseXml } from '@rgrove/parse-xml';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { PNG } from 'pngjs';
import { Simulation, csvSeries, cubicLattice, hertzMindlin, region } from '../../src/index.js';
import { outstandingRows } from '../../src/plot/figure.js';
import {
  plot,
  plotEnergy,
  plotProfile,
  plotRose,
  plotSizes,
  plotStressStrain,
} from '../../src/plot/index.js';
import { assertNear, grain, times } from '../engine/scenes.js';
import { assertRefused, scratchFolder } from '../io/scratch-files.js';

describe('Plots', () => {
  const path = scratchFolder();
  const elements = (name) => {
    const all = (node) => [node, ...(node.children ?? []).flatMap(all)];
    return all(parseXml(readFileSync(path(`${name}.svg`), 'utf8')).root).filter(
      (node) => node.type === 'element',
    );
  };
  const texts = (name) => elements(name).flatMap((node) => (node.name === 'text' ? node.text : []));
  const rows = (name) => parse(readFileSync(path(`${name}.plot.csv`)), { cast: true }).slice(1);

  it('put a curve where its axes say, with units, a reference and its numbers', async () => {
    const time = times(50, (at) => at / 49);
    await plot(
      path('line'),
      { time, pressure: time.map((each) => 4e5 * each ** 2) },
      { y: 'pressure', reference: { Chord: (at) => 4e5 * at } },
    );
    for (const label of ['Time (s)', 'Pressure (kPa)', 'Chord', '400'])
      assert.ok(texts('line').includes(label), label);
    const curve = elements('line').find(
      ({ attributes }) => attributes.stroke === '#0072b2' && attributes.d.split('L').length === 50,
    );
    const points = curve.attributes.d
      .slice(1)
      .split('L')
      .map((pair) => pair.split(' ').map(Number));
    const heightOf = (tick) =>
      Number(
        / ([\d.]+)\)/.exec(
          elements('line').find((node) => node.name === 'text' && node.text === tick).attributes.transform,
        )[1],
      );
    points.forEach(([, height], at) =>
      assertNear(
        height,
        heightOf('100') + (4 * time[at] ** 2 - 1) * (heightOf('200') - heightOf('100')),
        0.2,
      ),
    );
    const { width, data } = PNG.sync.read(readFileSync(path('line.png')));
    const pixel = 4 * (Math.round(2 * points[25][1]) * width + Math.round(2 * points[25][0]));
    assert.deepEqual([...data.subarray(pixel, pixel + 3)], [0, 0x72, 0xb2]);
    assert.deepEqual(rows('line')[49], ['Pressure (Pa)', 'Pressure', 1, 4e5]);
  });

  it('keep text as text, and write only the format that is named', async () => {
    const name = '=</text><script>&"{a|b}';
    await plot(
      path('odd'),
      { time: [0, 1], [name]: [1e-17, 2e-17] },
      { y: { [`${name} (m2)`]: name }, title: `${name}\u0001`, reference: { [name]: 0 } },
    );
    assert.ok(elements('odd').every((node) => node.name !== 'script'));
    for (const label of [name, `${name} `, `${name} (10⁻¹⁸ m²)`])
      assert.ok(texts('odd').includes(label), label);
    assert.equal(rows('odd')[0][1], `'${name}`);
    await plot(path('only.png'), { time: [0], mass: [1] }, { y: 'mass' });
    assert.deepEqual(
      ['only.png', 'only.svg'].map((file) => existsSync(path(file))),
      [true, false],
    );
  });

  it('keep the peaks of a long series', () => {
    fc.assert(
      fc.property(fc.array(fc.integer(), { minLength: 1, maxLength: 500, size: 'max' }), (values) => {
        const kept = outstandingRows(values, 20).map((row) => values[row]);
        assert.ok(kept.length <= 22);
        assert.deepEqual(
          [Math.min(...kept), Math.max(...kept), kept.at(-1)],
          [Math.min(...values), Math.max(...values), values.at(-1)],
        );
      }),
      { seed: 1 },
    );
  });

  it('come ready-made for a compressed lattice', async () => {
    const sim = new Simulation({ law: hertzMindlin(), energyLedger: true, threads: 1 });
    const [material, box] = [sim.addMaterial(grain), { min: [0, 0, 0], max: [0.06, 0.06, 0.06] }];
    sim.addFaces(box, { material });
    sim.addSpheres(await cubicLattice({ region: region.box(box), radius: 0.01 }), { material });
    sim.deform({ zz: { strainRate: -1 } });
    const [whole, ledger] = [csvSeries(path('whole.csv')), csvSeries(path('ledger.csv'), () => sim.energy())];
    await assertRefused(plotEnergy(path('energy'), ledger), /nothing has been recorded/);
    for (const table of [whole, ledger]) sim.every({ time: 0.002 }, table);
    await sim.run({ time: 0.01 });
    await plotEnergy(path('energy'), ledger);
    await plotStressStrain(path('stress'), whole);
    await plotSizes(path('sizes'), await sim.sizeDistribution({ diameters: [0.01, 0.03] }));
    await plotProfile(path('profile'), await sim.profile({ axis: 'z', bins: 3 }));
    await plotRose(path('rose'), await sim.contacts(), { of: 'force', bins: 4 });
    const last = (name, curve) =>
      rows(name)
        .findLast((row) => row[1] === curve)
        .slice(2);
    const { deviator, strain, stress } = await sim.measure();
    assert.deepEqual(last('energy', 'Wall work'), [sim.time, (await sim.energy()).wallWork]);
    assert.deepEqual(last('stress', 'Deviator q'), [-strain[2][2], deviator]);
    assert.deepEqual(last('sizes', 'By mass'), [0.03, 1]);
    assertNear(
      rows('profile').reduce((sum, row) => sum + (row[1] === 'Stress zz' ? row[3] / 3 : 0), 0) / stress[2][2],
      1,
      1e-3,
    );
    assert.deepEqual(
      rows('rose')
        .filter((row) => row[3] > 1e-3)
        .map((row) => row[2]),
      [90, 270],
    );
    await assertRefused(plotEnergy(path('energy'), whole), /has no ledger/);
    await assertRefused(plot(whole.path, whole, { y: 'pressure' }), /would replace its source/);
    await sim.close();
  });

  it('read a table in its units, warn of gaps, and refuse what they cannot draw', async () => {
    writeFileSync(path('lab.csv'), 'Strain (%);Deviator (kPa)\n0,5;20\n1,5;30\n');
    await plot(path('lab'), path('lab.csv'), { x: 'strain', y: 'deviator' });
    assert.deepEqual(rows('lab')[1], ['Deviator (Pa)', 'Deviator', 0.015, 30000]);
    const [[warning]] = await Promise.all([
      once(process, 'warning'),
      plot(path('gap.svg'), { time: [0, 1], mass: [1, NaN] }, { y: 'mass' }),
    ]);
    assert.match(warning.message, /point 1 of 'Mass' is \(1, NaN\)/);
    await assertRefused(plot(path('no'), { time: [0] }, { y: 'mass' }), /named 'mass'. The columns are time/);
    await assertRefused(plot(path('no'), { time: [0], mass: [1, 2] }, { y: 'mass' }), /2 values for 1 of x/);
    await assertRefused(plot(path('no'), Promise.resolve(), { y: 'mass' }), /await it/);
    await assertRefused(plot(path('no'), {}, { y: [] }), /y is \[\]/);
  });
});
