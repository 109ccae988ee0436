import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';

/** Gives the first answer of `test` that is true. */
export async function until(test, show = () => test) {
  for (const end = Date.now() + 30_000; Date.now() < end; await setTimeout(30)) {
    const answer = await test();
    if (answer) return answer;
  }
  assert.fail(`It never came true: ${show()}`);
}
