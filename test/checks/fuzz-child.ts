// Runs cases FIRST to END of a target, in FOLDER. It prints each number before its case, and each fault that is no refusal.
import { writeSync } from 'node:fs';
import { randomNumbers } from '../engine/scenes.js';
import { targets } from './fuzz-targets.js';

const [target, first, end, folder] = process.argv.slice(2);
let results = 0;
for (let index = Number(first); index < Number(end); index++) {
  writeSync(1, `${index}\n`);
  const random = randomNumbers(index);
  random();
  const error = await targets[target](random, folder).then(
    () => void results++,
    (thrown) => thrown,
  );
  if (error && error.name !== 'ScreeError')
    writeSync(1, `fault ${index}: ${String(error.stack).split('\n').slice(0, 3).join()}\n`);
  if (process.resourceUsage().maxRSS > 2 ** 20) throw new Error('It took over 1 GiB.');
}
if (results === 0 && Number(end) - Number(first) >= 100) writeSync(1, 'fault: every case was refused\n');
process.exit();
