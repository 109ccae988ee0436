import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

/** For each target, the cases of a quick run. */
export const quickCounts = {
  meshes: 1500,
  openfoam: 300,
  packings: 1000,
  tables: 500,
  jobs: 500,
  frames: 300,
  messages: 3000,
  checkpoints: 150,
};
const secondsForCase = 15;

/** Gives the cases that end in neither a result nor a ScreeError, within 1 GiB and that time. */
export async function fuzz(target, first, end) {
  const [folder, faults] = [mkdtempSync(join(tmpdir(), 'scree-fuzz-')), []];
  const script = fileURLToPath(new URL('fuzz-child.ts', import.meta.url));
  for (let next = first; next < end && faults.length < 20; next++) {
    const child = spawn(process.execPath, [
      '--import',
      'tsx',
      '--no-warnings',
      '--max-old-space-size=768',
      script,
      target,
      next,
      end,
      folder,
    ]);
    let errors = '';
    child.stderr.on('data', (text) => (errors += text));
    const watch = setTimeout(
      () => ((errors += 'It did not end.'), child.kill('SIGKILL')),
      1000 * secondsForCase,
    );
    createInterface(child.stdout).on('line', (line) =>
      /^\d+$/.test(line) ? ((next = Number(line)), watch.refresh()) : faults.push(line),
    );
    const [code, signal] = await once(child, 'close');
    clearTimeout(watch);
    if (code !== 0)
      faults.push(
        `fault ${next}: ${signal ?? ''} ${/.*(Error|ERROR|error|did not end).*/.exec(errors)?.[0] ?? errors.slice(0, 300)}`,
      );
  }
  rmSync(folder, { recursive: true });
  return faults;
}
