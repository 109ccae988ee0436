import assert from 'node:assert/strict';
import { readFileSync, readdirSync, truncateSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { PNG } from 'pngjs';
import { launchBrowser } from '../../src/viewer/browser.js';
import { bin, Project } from '../cli/project.js';
import { assertNear } from '../engine/scenes.js';
import { until } from './waiting.js';

const nasty = '<script>document.title=1</script><img src=x>';
// A small sphere falls beside a large one that is fixed, and a cube.
const scene = `
  import { Simulation, csvSeries, hertzMindlin, plane, vtkSeries } from 'scree';
  import { shape } from 'scree/shapes';
  const sim = new Simulation({ law: hertzMindlin(), gravity: [0, 0, -10], timeStep: 1e-4, threads: 1 });
  const contact = { density: 2500, young: 1e6, poisson: 0.25, friction: 0.5, restitution: 0.5 };
  const [odd, sand] = [${JSON.stringify(nasty)}, 'sand'].map((name) => sim.addMaterial({ ...contact, name }));
  sim.addWall(plane({ point: [0, 0, -0.5], normal: [0, 0, 1] }), { material: sand });
  sim.addSpheres([{ position: [0, 0, 0], radius: 0.5, fixed: true }], { material: odd });
  sim.addSpheres([{ position: [0.8, 0, 0.3], radius: 0.2 }], { material: sand });
  sim.addGrains([{ position: [-0.8, 0, -0.3] }], { material: sand, shape: shape.box({ size: [0.4, 0.4, 0.4] }) });`;
const fluid = `
  import { Simulation, hertzMindlin, vtkSeries } from 'scree';
  import { darcyFlow } from 'scree/cfd';
  const sim = new Simulation({ law: hertzMindlin(), threads: 1 });
  const material = sim.addMaterial({ density: 2500, young: 1e6, poisson: 0.25, friction: 0.5, restitution: 0.5 });
  const place = (at) => [at % 10, Math.floor(at / 10) % 10, Math.floor(at / 100)].map((cell) => 0.01 * cell + 0.005);
  sim.addSpheres(Array.from({ length: 1000 }, (_, at) => ({ position: place(at), radius: 0.005 + 1e-7 * at })), { material });
  const box = { min: [0, 0, 0], max: [0.1, 0.1, 0.1] };
  sim.couple(darcyFlow({ box, cells: [3, 3, 5], density: 1000, viscosity: 1e-3, pressure: { 'z-': 100, 'z+': 0 } }));
  await sim.run({ steps: 1 });
  await sim.record(vtkSeries('wet'));
  await sim.close();`;

const hues = {
  yellow: (r, g, b) => r > 130 && g > 120 && b < 0.4 * g,
  purple: (r, g, b) => r > 30 && b > r && g < 0.3 * b,

  red: (r, g, b) => r > 150 && g < 0.4 * r && b < 0.4 * r,
  blue: (r, g, b) => b > 70 && r < 0.6 * b && g < 0.8 * b,
};

/** The number of pixels of a hue, and their middle. */
function find(png, hue) {
  const { width, data } = PNG.sync.read(png);
  const found = { count: 0, x: 0, y: 0 };
  for (let at = 0; at < data.length; at += 4) {
    if (!hues[hue](data[at], data[at + 1], data[at + 2])) continue;
    found.count++;
    found.x += (((at / 4) % width) - found.x) / found.count;
    found.y += (Math.floor(at / 4 / width) - found.y) / found.count;
  }
  return found;
}

describe('The viewer', () => {
  let project, browser, page, faults;
  before(async () => {
    project = new Project();
    project.write({
      'saved.ts': `${scene}
        sim.every({ time: 0.1 }, vtkSeries('out/fall'));
        sim.every({ time: 0.01 }, csvSeries('out/fall.csv'));
        await sim.run({ time: 0.3 });
        await sim.save('fall.scree');
        await sim.close();`,
      'live.ts': `${scene}
        import { existsSync } from 'node:fs';
        import { setTimeout } from 'node:timers/promises';
        await sim.run({ until: async () => (await setTimeout(20), existsSync('stop')) });
        console.log(sim.step, await sim.stateHash());
        await sim.close();`,
      'wet.ts': fluid,
    });
    const made = Promise.all(
      ['saved.ts', 'wet.ts'].map((name) => project.scree('run', name, '--ranks', '2')),
    );
    browser = await launchBrowser();
    for (const { code, stderr } of await made) assert.equal(code, 0, stderr);
  });
  afterEach(async () => {
    await page?.close();
    assert.deepEqual(faults ?? [], []);
  });
  after(async () => {
    await browser.close();
    project.remove();
  });

  async function start(...words) {
    const started = project.start(process.execPath, [bin, ...words]);
    return { ...started, address: (await until(() => /View it at (\S+)/.exec(started.output.stderr)))[1] };
  }
  async function open(...words) {
    const started = await start(...words);
    [page, faults] = [await browser.newPage({ viewport: { width: 1100, height: 560 } }), []];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    page.on('request', (made) => made.url().startsWith(started.address) || faults.push(made.url()));
    await page.goto(started.address);
    await shows('#count', /grains/);
    await page.click('#views button:text-is("y")');
    return started;
  }
  const shows = (selector, pattern) => until(async () => pattern.test(await page.textContent(selector)));
  const seen = (hue, test = ({ count }) => count > 500) =>
    until(async () => {
      const picture = await page.locator('#stage').screenshot({ style: '#legends { display: none }' });
      const found = find(picture, hue);
      return test(found) && found;
    });
  const click = ({ x, y }) => page.click('#stage', { position: { x, y } });

  it('draws a saved series from 2 ranks to scale, colours it, clips it and goes through its frames', async () => {
    await open('view', 'out/fall');
    await shows('#legends', /Velocity, size \(m\/s\)01\.53/);
    const [falling, fixed] = [await seen('yellow'), await seen('purple')];
    assert.ok(falling.x > fixed.x + 100);
    await page.locator('#slider').fill('1');
    await shows('#clock', /t = 0\.1 s/);
    const earlier = await seen('yellow', ({ y }) => y < falling.y - 20);
    // It falls by 0.4 m between the two, which is twice its radius.
    assertNear((falling.y - earlier.y) / Math.sqrt(falling.count / Math.PI), 2, 0.3);

    await page.selectOption('#colour', 'radius');
    await seen('yellow', ({ count }) => count > 4 * falling.count);
    await page.selectOption('#clip', 'x+');
    await page.locator('#clip-at').fill('0.3');
    await seen('yellow', ({ count }) => count === 0);
    await click(await seen('purple'));
    await shows('#inspected', /Grain 2/);
    await shows('#plots', /Kinetic energy \(J\)/);
  });

  it('shows a checkpoint, with a material named <script> as text', async () => {
    await open('view', 'fall.scree');
    await page.selectOption('#colour', 'material');
    await click(await seen('blue'));
    await shows('#inspected', /Grain 0/);
    for (const part of ['#legends', '#details']) assert.ok((await page.textContent(part)).includes(nasty));
    assert.deepEqual(
      [await page.locator('script, img').count(), await page.title()],
      [1, 'fall.scree · scree'],
    );
  });

  it('thins a large scene, and draws its force chains and a slice of its fluid', async () => {
    await open('view', 'wet.pvd', '--most-grains', '300');
    await shows('#count', /^(2[6-9]|3[0-3])\d of 1,000 grains shown/);
    await page.check('#chains');
    await shows('#legends', /^Normal force \(N\)/);
    await seen('yellow', ({ count }) => count > 20);
    await page.uncheck('#chains');
    await page.uncheck('#grains');
    await page.selectOption('#slice', { label: 'Pressure (Pa) · fluid' });
    assert.ok((await seen('red')).y > (await seen('blue')).y + 100);
  });

  it('pauses, steps and resumes a run on 2 ranks, and leaves its bits alone', async () => {
    const { ended, output } = await open('run', 'live.ts', '--paused', '--ranks', '2');
    await shows('#state', /paused/);
    await page.fill('#steps', '1234');
    await page.click('#step');
    await shows('#clock', /step 1,234/);
    await seen('yellow');
    await page.click('#pause:text-is("Resume")');
    await shows('#clock', /step (?!1,234)/);
    await page.click('#pause:text-is("Pause")');
    await shows('#state', /paused/);
    await setTimeout(400);
    const held = await page.textContent('#clock');
    await setTimeout(400);
    assert.equal(await page.textContent('#clock'), held);
    await shows('#plots', /Kinetic energy/);
    project.write({ stop: '' });
    assert.equal(output.stdout, '');
    await page.click('#pause');
    await shows('#state', /ended/);
    await page.close();
    const { code, stdout } = await ended;
    project.write({
      'plain.ts': `${scene} await sim.run({ steps: ${parseInt(stdout)} }); console.log(sim.step, await sim.stateHash());`,
    });
    assert.deepEqual([code, stdout], [0, (await project.scree('run', 'plain.ts')).stdout]);
  });

  it('refuses a request without the token, from another origin or to another name, and heeds Ctrl-C while paused', async () => {
    const { address, child, ended } = await start('run', 'live.ts', '--paused');
    const status = (url, headers = {}, method = 'GET') =>
      new Promise((resolve, reject) =>
        request(url, { method, headers, agent: false }, (response) => resolve(response.resume().statusCode))
          .on('error', reject)
          .end(),
      );
    const { origin, port } = new URL(address);
    assert.match(origin, /127\.0\.0\.1/);
    for (const url of [`${origin}/`, `${origin}/series`, `${origin}/${'0'.repeat(32)}/series`])
      assert.equal(await status(url), 403);
    for (const headers of [
      { origin: 'http://example.org' },
      { origin: 'null' },
      { host: `example.org:${port}` },
      { 'sec-fetch-site': 'same-site' },
    ])
      assert.equal(await status(`${address}resume`, headers, 'POST'), 403);
    assert.equal(await status(`${address}step?steps=-1`, { origin }, 'POST'), 400);
    assert.equal(
      await status(`${address}series`, { host: 'localhost:9', origin: 'http://localhost:9' }),
      200,
    );
    await until(async () => (await status(`${address}picture?key=0`)) === 200);

    // The browser's own rules are not all that stops a page of another origin.
    const other = await start('view', 'out/fall');
    const stranger = await browser.newPage();
    await stranger.goto(new URL(other.address).origin);
    await stranger.evaluate(`fetch('${address}resume', { method: 'POST', mode: 'no-cors' }).catch(() => {})`);
    await stranger.close();
    child.kill('SIGINT');
    assert.match((await ended).stderr, /Stopped by Ctrl-C at step 0 /);
  });

  it('renders frames and a video, with one range of colours', async () => {
    const { code, stderr } = await project.scree(
      'render',
      'out/fall.pvd',
      '--frames',
      '1:3:2',
      '--size',
      '601x400',
      '--from',
      '0,-1,0',
      '--video',
      'a b:c.mp4',
    );
    assert.equal(code, 0, stderr);
    const frames = readdirSync(project.path('out/fall-frames')).map((name) =>
      readFileSync(project.path(`out/fall-frames/${name}`)),
    );
    assert.deepEqual(
      frames.map((png) => find(png, 'yellow').count > 1000),
      [false, true],
    );
    const probe = await project.run('ffprobe', [
      '-v',
      'error',
      '-show_entries',
      'stream=width,nb_frames',
      '-of',
      'csv',
      'file:a b:c.mp4',
    ]);
    assert.equal(probe.stdout, 'stream,602,2\n');
  });

  it('says what it cannot show', async () => {
    truncateSync(project.path('wet/particles-000000-1.vtp'), 3000);
    project.write({ 'ascii.vtp': '<VTKFile type="PolyData"><PolyData/></VTKFile>', 'odd.pvd': '<VTKFile' });
    const cases = [
      [['view', 'none.pvd'], /there is no file/],
      [['view', 'wet.ts'], /not a scree checkpoint/],
      [['view', 'ascii.vtp'], /not appended raw/],
      [['view', 'odd.pvd'], /not whole XML/],
      [['render', 'wet.pvd'], /particles-000000-1.vtp: it is cut short/],
      [
        ['render', 'out/fall', '--colour', 'speed'],
        /--colour is 'speed', but these frames have .*velocity.z/,
      ],
      [['render', 'out/fall', '--frames', '2:9'], /from 0 to 3/],
    ];
    await Promise.all(
      cases.map(async ([words, message]) =>
        assert.match((await project.scree(...words)).stderr, new RegExp(`^error: .*${message.source}`)),
      ),
    );
  });
});
